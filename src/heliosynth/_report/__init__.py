"""Titles, captions, findings, figures and pages. All of it is made from stored tables and facts."""
