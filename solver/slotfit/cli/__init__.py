"""The command line. It parses options and prints; the work happens below it."""
