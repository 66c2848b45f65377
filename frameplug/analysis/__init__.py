"""The cracking loop, and the kinds of analysis that are built on it."""
