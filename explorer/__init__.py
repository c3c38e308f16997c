"""Sampling Explorer, the desktop app. Its modules are not a public interface."""
