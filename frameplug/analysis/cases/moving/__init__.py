"""Moving loads, on influence lines."""
