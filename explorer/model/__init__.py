"""The state of the app, with no Qt in it."""
