"""Getting a show ready: a first setlist, the pedal, the soundcheck and the effects patch."""
