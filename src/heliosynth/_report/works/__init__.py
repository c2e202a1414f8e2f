"""Every table and figure of the five works, by its own number.

A work's module defines ``WORK``, which lists its items with the names of ``items``. An item lays
out tables that the stages have stored, and computes nothing of its own.
"""
