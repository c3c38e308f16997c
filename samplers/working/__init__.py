"""The steps that a marker wants."""
