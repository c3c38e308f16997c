"""The ziggurat: its layers with the draws in them, and how it is built."""
