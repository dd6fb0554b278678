"""Keeps a frame or a state the same class when it is declared again, and trims signatures."""
