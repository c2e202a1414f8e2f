"""Fillers that learn from the station itself: small networks, and a linear regression."""
