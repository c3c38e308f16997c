"""What each plot shows, as axes and named elements that any canvas can draw. No Qt is here."""
