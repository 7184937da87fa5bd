"""Items into bins, on plain integers."""
