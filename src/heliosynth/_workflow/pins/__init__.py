"""Pins: a study's numbers in a small form, and the comparison of a later build with them."""
