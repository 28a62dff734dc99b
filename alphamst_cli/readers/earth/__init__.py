"""Places on the Earth: coordinate systems, and the projection to a plane."""
