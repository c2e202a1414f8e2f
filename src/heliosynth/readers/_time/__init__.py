"""When each row was measured: dates, stamps, zones, clocks and steps."""
