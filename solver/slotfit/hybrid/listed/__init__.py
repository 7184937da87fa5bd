"""Branch and price on listed patterns. It branches on how many long items a bin takes."""
