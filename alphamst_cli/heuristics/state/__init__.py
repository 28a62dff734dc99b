"""What a search works on: a forest, its sites' antennas, and the candidate edges at each point."""
