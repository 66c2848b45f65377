"""Each kind of ETABS object, as keys of a model file."""
