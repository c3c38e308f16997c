"""What exists only to be shown."""
