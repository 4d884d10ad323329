"""Takes and labels to song databases."""
