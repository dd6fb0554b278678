"""Jacobians of any function, by central differences."""
