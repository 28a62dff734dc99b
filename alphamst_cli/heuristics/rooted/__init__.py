"""The heuristic for plans, whose forest has a direction, depths and loads."""
