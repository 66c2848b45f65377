"""The kinds of case: combinations, moving loads and earthquakes."""
