"""Observations as people bring them: typed, pasted, or in text, spreadsheet and NumPy files."""
