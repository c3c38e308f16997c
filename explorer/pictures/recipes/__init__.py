"""The pictures of the recipes scene."""
