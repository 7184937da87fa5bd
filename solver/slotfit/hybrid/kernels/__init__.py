"""Hot loops, in the plain Python that Numba compiles. Each gives the same result when interpreted."""
