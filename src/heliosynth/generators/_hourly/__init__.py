"""Hours from the days of any generator, and a year of weather to go with them."""
