"""Walls as parts of the loop."""
