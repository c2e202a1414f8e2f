"""What a table's columns and header lines hold, and in which unit."""
