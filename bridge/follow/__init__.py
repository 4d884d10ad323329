"""Frames in; ranked matches, position, tempo and confidence out. No clocks, sockets or devices."""
