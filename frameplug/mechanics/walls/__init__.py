"""Cracked walls, in their own plane. Coordinates are (along the wall, z)."""
