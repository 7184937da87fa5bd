"""Exact cover for lengths of many digits, after Schreiber and Korf (2014), with bins of any sizes."""
