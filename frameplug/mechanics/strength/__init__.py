"""Design strength of a section."""
