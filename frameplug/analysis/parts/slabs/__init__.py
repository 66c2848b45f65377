"""Slabs in the loop, and what is reported of them."""
