"""The default daily generator: right in each month's distribution, in spells and between years."""
