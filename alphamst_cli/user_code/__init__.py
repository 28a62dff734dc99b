"""Users' own functions: find them, tell their versions apart, load them, and say where they failed."""
