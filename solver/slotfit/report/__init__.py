"""Results as people read them: text, charts and pages."""
