"""What acts on a structure: loads, traffic and earthquakes."""
