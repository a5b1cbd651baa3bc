"""From a plan and its data to plain arrays."""
