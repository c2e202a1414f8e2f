"""Faults of a sensor or its clock, most of which pass the BSRN limits."""
