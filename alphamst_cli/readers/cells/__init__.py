"""What one cell says: a number, degrees, a heading, or the value of an attribute."""
