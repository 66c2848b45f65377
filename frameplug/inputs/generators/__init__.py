"""Decks and floors from a few keys."""
