"""The algorithms of Diedrich, Jansen, Pascual and Trystram, one a file."""
