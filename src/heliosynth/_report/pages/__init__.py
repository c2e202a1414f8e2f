"""The parts of the report's pages: headings, tables as text, and the map."""
