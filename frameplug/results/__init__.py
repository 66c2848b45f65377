"""Findings out: `result.json`, the tables and their folder, in the user's units."""
