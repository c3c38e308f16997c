"""The rejection scene."""
