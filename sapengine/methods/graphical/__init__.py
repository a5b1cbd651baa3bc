"""Graphical multiple-testing procedures. Nothing is imported here, so that checking a plan does not load NumPy."""
