"""One command a file: a function called `command`, and the `EPILOG` that ends its help."""
