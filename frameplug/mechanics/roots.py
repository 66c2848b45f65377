"""Roots of many rising functions at once."""

from collections.abc import Callable

import numpy as np

from frameplug.model.arrays import Array

PRECISION, MOST_STEPS = 1e-6, 40


def first_reach(excess: Callable[[Array, Array], Array], count: int, most: float = 1.0) -> Array:
    """For each of `count` items, the x from 0 to `most` at which `excess(x, which items)` reaches zero.

    By false position, in Anderson and Björck's form. An item that never does gets `most`.
    """
    found = np.full(count, most)
    at = np.arange(count)
    new = excess(found, at) if count else found
    at, new = at[new > 0], new[new > 0]
    if not len(at):
        return found
    old = excess(np.zeros(len(at)), at)
    found[at[old >= 0]] = 0.0
    at, new, old, other = at[old < 0], new[old < 0], old[old < 0], np.zeros((old < 0).sum())
    for _ in range(MOST_STEPS):
        if not len(at):
            break
        last, before = found[at], new
        found[at] = (other * new - last * old) / (new - old)
        new = excess(found[at], at)
        crossed, shrink = new * before < 0, 1 - new / before
        other, old = (
            np.where(crossed, last, other),
            np.where(crossed, before, old * np.where(shrink > 0.01, shrink, 0.5)),
        )
        going = np.abs(new) > PRECISION
        at, new, old, other = at[going], new[going], old[going], other[going]
    return found


def bisected(
    short: Callable[[Array, Array], Array], low: Array, high: Array, rounds: int, halvings: int
) -> Array:
    """For each item, the greatest x that bisection finds to be `short(x, which items)` of its root.

    For a few items, where a call costs more than its arithmetic: each of the `rounds` asks at once for
    every x that so many `halvings` could come to.
    """
    items, parts = np.arange(len(low)), 2**halvings
    for _ in range(rounds):
        step = (high - low) / parts
        tried = low + step * np.arange(1, parts)[:, None]
        verdicts = short(tried.ravel(), np.tile(items, parts - 1)).reshape(tried.shape)
        passed = np.zeros(len(low), int)
        for stride in 2 ** np.arange(halvings)[::-1]:
            passed += stride * verdicts[passed + stride - 1, items]
        low, high = low + step * passed, low + step * (passed + 1)
    return low


def kept_force(softening: Callable[[Array], Array], count: int, caution: Array | float) -> Array:
    """The share of its force that each part keeps against its surroundings, once it has softened.

    `softening` gives, for that share, its flexibility over the one that it now has. At a `caution`
    of 1 its deformation is held, and towards 0 its force.
    """
    low, high = np.full(count, -5.0), np.full(count, 5.0)
    for _ in range(30):
        kept = np.exp((low + high) / 2)
        over = kept * (caution * softening(kept) + 1 - caution) > 1
        low, high = np.where(over, low, (low + high) / 2), np.where(over, (low + high) / 2, high)
    return kept
