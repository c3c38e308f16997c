"""The envelopes scene."""
