"""What a frame is: spectrum planes, the notes in them, their context, the vectors that are matched, and activity."""
