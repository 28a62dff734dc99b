"""The four branch-and-cut variants of the paper and its LP bounds, on SCIP."""
