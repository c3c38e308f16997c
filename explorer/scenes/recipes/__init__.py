"""The recipes scene: a page for each kind of picture."""
