"""The tables and compiled loops that make the textbook methods fast."""
