"""Alvarez's (2018) PageRank estimate of a missing hour, as a filler and as his experiment."""
