"""One command a file. Each file has a function called `command`, and is found by its name."""
