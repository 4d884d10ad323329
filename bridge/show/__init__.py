"""When a cue fires, and the state that the stage should be in."""
