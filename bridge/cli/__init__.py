"""The `stagebridge` command."""
