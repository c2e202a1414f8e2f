"""Records from pandas objects, such as those that the readers of pvlib return."""
