"""What io and interop share: optional dependencies, names of frames, and columns of tables."""
