"""Gear profiles: a device's own words, as data."""
