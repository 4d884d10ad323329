"""The forward filter over position, tempo, key and style of playing, and its transitions."""
