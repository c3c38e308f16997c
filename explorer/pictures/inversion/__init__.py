"""The pictures of inversion."""
