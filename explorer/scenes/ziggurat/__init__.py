"""The ziggurat scene."""
