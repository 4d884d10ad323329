"""Section marks, from whichever program made them."""
