"""The dual of the pattern LP, smoothed by entropy. It needs no master, so it suits thousands of bins."""
