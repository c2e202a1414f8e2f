"""What the five works' tables and figures need beyond the tables of the other stages."""
