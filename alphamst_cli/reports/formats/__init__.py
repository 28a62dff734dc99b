"""One module for each way to print a report."""
