"""Nearest points, cones and spanning trees in the plane, which the heuristics and the solvers share."""
