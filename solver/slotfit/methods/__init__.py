"""The table of methods, and the function that runs one."""
