"""Frames from the Pd patch, live or from a file."""
