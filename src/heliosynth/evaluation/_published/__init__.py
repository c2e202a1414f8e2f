"""The published numbers of the five works, each rebuilt and compared."""
