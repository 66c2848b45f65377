"""Bars that were not given: chosen for a ratio, or designed for forces."""
