"""Data that providers serve over the web."""
