"""The live show: sockets, the clock, and the loop that joins ear, follower, show and devices."""
