"""Scores the follower on folders of gigs, from cached frames."""
