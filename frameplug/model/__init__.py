"""Immutable descriptions of a structure and its results, in SI units."""
