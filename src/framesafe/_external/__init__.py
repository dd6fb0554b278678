"""For data from outside: optional dependencies, names of frames, and columns of tables."""
