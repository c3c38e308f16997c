"""How each mode of the recipes scene tells of a draw: its lines, numbers and histograms."""
