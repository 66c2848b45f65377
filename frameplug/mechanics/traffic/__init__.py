"""How road traffic reaches a deck's members, and its worst arrangement on given influence lines."""
