"""Each result, described once as a section of plain data."""
