"""Instances, angles, the tree check and file readers. Knows no solver."""
