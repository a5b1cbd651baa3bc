"""Results become one document model, and that becomes HTML, PDF or Word. Reports compute nothing."""
