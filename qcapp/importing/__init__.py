"""Files and pasted text to life data."""
