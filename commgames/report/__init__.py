"""Results as people see them: text, plots and documents."""
