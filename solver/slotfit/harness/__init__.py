"""Checks methods against each other, against stored results and against their promises."""
