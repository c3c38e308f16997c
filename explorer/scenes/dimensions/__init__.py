"""The dimensions scene."""
