"""A file's bytes to rows of cells and numbers, in the same way for every format."""
