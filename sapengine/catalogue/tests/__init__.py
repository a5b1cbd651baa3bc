"""One file for each test of the language."""
