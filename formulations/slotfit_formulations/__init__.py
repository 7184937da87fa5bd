"""Models for outside engines. They take and return plain numbers."""
