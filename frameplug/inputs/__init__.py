"""Files in, a checked model out. Quantities become SI here."""
