"""The gear, one file per protocol."""
