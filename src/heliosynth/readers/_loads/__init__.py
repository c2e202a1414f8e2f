"""What a load's file needs beyond a station's: its units, rows without dates, and whole days."""
