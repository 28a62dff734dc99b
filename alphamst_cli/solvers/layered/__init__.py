"""The layered branch-and-cut on HiGHS; docs/layered.md gives the model."""
