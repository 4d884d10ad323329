"""YAML, labels and takes, turned into checked, frozen data and song databases."""
