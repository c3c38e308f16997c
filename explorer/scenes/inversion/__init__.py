"""The inversion scene."""
