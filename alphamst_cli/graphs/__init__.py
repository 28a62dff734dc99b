"""Compiled graph algorithms. Knows no angles."""
