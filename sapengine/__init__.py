"""Statistical analysis plans that are checked, locked, executed and reported."""
