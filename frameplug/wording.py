"""Small helpers for messages."""

import re
from collections.abc import Iterable
from difflib import get_close_matches


def some(names: Iterable[object], most: int = 5) -> str:
    """ "a, b, c and 7 more" """
    listed = [str(name) for name in names]
    rest = f" and {len(listed) - most} more" if len(listed) > most else ""
    return ", ".join(listed[:most]) + rest


def said_once(text: str) -> str:
    """A generated floor's slab is named "slab" or "slab-2", and needs no "slab" before that."""
    return re.sub(r"\bslab (?=slab\b)", "", text)


def suggest(word: str, choices: Iterable[str]) -> str:
    """The remedy for a name that is not among the choices."""
    known = {choice.casefold(): choice for choice in choices}
    near = get_close_matches(word.casefold(), list(known)[:5000], n=1)
    if near:
        return f'Did you mean "{known[near[0]]}"?'
    return f"Use one of: {some(known.values(), 12)}." if known else "None is defined."


def printable(text: str) -> str:
    """With control characters spelled out, so that a name cannot steer a terminal or break a row."""
    if text.isprintable():
        return text
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)
