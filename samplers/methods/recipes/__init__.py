"""The textbook transformations from uniforms to each named family."""
