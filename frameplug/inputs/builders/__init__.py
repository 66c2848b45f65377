"""From keys that are valid one by one to the parts of a structure."""
