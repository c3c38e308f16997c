"""Summaries of draws that arrive in parts, in constant memory."""
