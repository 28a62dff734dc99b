"""A file as the user gives it: its name, selectors, bytes and text, and messages that point into it."""
