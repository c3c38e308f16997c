"""The pictures of choosing an envelope."""
