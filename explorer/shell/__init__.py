"""What the window does for every scene: lessons, files and export."""
