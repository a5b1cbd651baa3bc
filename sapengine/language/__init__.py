"""Text to syntax tree, and the kinds of value that a setting can hold."""
