"""Sections files to fill in, drafted from a script or from an ETABS model."""
