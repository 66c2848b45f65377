"""A user's own model in OpenSees: running its script, reading it and changing it."""
