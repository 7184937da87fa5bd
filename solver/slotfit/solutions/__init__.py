"""Checked answers in ticks, which the reports draw and the public results wrap."""
