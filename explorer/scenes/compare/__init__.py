"""The compare scene."""
