"""Every daily generator scored against measured records."""
