"""The default filler: small networks that learn from the station itself."""
