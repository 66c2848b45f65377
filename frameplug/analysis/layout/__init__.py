"""From a structure's description to arrays: its geometry, its joins and its stability."""
