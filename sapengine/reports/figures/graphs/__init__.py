"""Pictures of hypothesis graphs: `arrangement`, `layout`, `routes` and `labels` are geometry, and `drawing` draws."""
