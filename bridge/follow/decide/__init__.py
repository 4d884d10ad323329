"""When a section has begun, with the reason. It reads the tracker and the ranked list, and changes neither."""
