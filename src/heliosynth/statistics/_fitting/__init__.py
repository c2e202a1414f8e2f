"""Fit and rank distributions of irradiance and wind speed, after Souza and others."""
