"""Anderson's acceleration of the loop, with a safe fallback."""

import numpy as np
from scipy.linalg.blas import daxpy

from frameplug.model.arrays import Array

DEPTH = 8
"""How many earlier steps are mixed."""
AT_ONCE = 8000
CAUTION = 0.55
"""The usual one: members are taken to be about as stiff as their surroundings."""
LARGEST_LEAP = 0.5
"""How far, in ln(stiffness), extrapolation may go beyond what the parts propose."""
PATIENCE, PROGRESS = 12, 0.7
"""The loop has stalled if so many solves do not bring the residual down to this share."""
SAFE_STEPS = 6
"""With no extrapolation, after a stall."""
SETBACK = 1.5
"""A step that grows by more than this factor shows that the older ones no longer describe the laws."""
ONWARD, DRIFTING = 0.5, 0.7
"""Cosines between two changes: past the first they go the same way, and past the second they are a drift."""

LAST_CHANCE, LEAST_PROGRESS = 25, 0.9
"""A case is given up if so many solves, which include the fallback's, do not bring its best residual to
this share."""


def hopeless(history: list[float]) -> bool:
    before = history[1:-LAST_CHANCE]
    return bool(before) and min(history[-LAST_CHANCE:]) > LEAST_PROGRESS * min(before)


def _mixture(changes: list[Array], live: Array, last: Array) -> Array:
    """How much of each step from one of the `changes` to the next best cancels the `last`, among the `live`
    unknowns. They are taken a few at a time, so that the steps never leave the processor's cache."""
    products, pull = np.zeros((len(changes) - 1,) * 2), np.zeros(len(changes) - 1)
    for some in np.array_split(live, len(live) // AT_ONCE + 1):
        steps = np.diff([change.take(some) for change in changes], axis=0).astype(float)
        products += steps @ steps.T
        pull += steps @ last.take(some)
    scale = np.sqrt(products.diagonal())
    scale[scale == 0] = 1
    return (
        np.linalg.solve(products / np.outer(scale, scale) + 1e-8 * np.eye(len(scale)), pull / scale) / scale
    )


class Accelerator:
    def __init__(self) -> None:
        self._points: list[tuple[Array, Array]] = []
        self._safe_until = 1
        self._caution = CAUTION
        self._mixing = False
        self._stride = 1.0
        """How much further than proposed the next step goes, if cracks still feed themselves."""
        self._drifts = 0
        """How many changes in a row have followed the one before."""

    def caution(self, history: list[float]) -> float:
        """When the residual stalls: full caution from then on, and no extrapolation for a while.

        A steady drift is no stall, and caution would only slow it.
        """
        recent = history[self._safe_until :]
        stalled = len(recent) > PATIENCE and min(recent[-PATIENCE:]) > PROGRESS * min(recent[:-PATIENCE])
        if stalled and self._drifts < 2:
            self._safe_until = len(history) + SAFE_STEPS
            self._caution = 1.0
        self._mixing = len(history) > self._safe_until
        return self._caution

    def step(self, used: Array, proposed: Array) -> Array:
        if not self._mixing:
            self._points = []
            return proposed
        change, stride, cosine = proposed - used, self._stride, 0.0
        if self._points:
            size, before = (float(np.linalg.norm(one)) for one in (change, self._points[-1][1]))
            cosine = float(change @ self._points[-1][1]) / (size * before + 1e-300)
            self._points = self._points[-1:] if size > SETBACK * before else self._points
        self._stride, self._drifts = 1.0, (self._drifts + 1) * (cosine > DRIFTING)
        self._points = [*self._points[-DEPTH:], (proposed, change.astype(np.float32))]
        # A station that the laws leave where it is, as most uncracked ones are, stays exactly there.
        live = np.nonzero(np.abs(change) > 1e-12)[0]
        if len(self._points) < 2 or not len(live):
            return proposed
        following = proposed.copy()
        mix = -np.diff(_mixture([point[1] for point in self._points], live, change), prepend=0, append=0)
        leap = -mix[:-1].sum() * proposed
        for part, (point, _) in zip(mix[:-1], self._points, strict=False):
            daxpy(point, leap, a=part)
        following[live] -= np.clip(leap.take(live), -LARGEST_LEAP, LARGEST_LEAP)
        if (following - used) @ change < 0:
            # Cracks are feeding themselves. Extrapolation then heads back, for a balance that is unstable or
            # is not there at all, so the step goes on instead, and twice as far each time.
            self._points = self._points[-1:]
            if cosine < ONWARD:
                return proposed
            self._stride = 2 * stride + 1
            return proposed + np.clip(stride * change, -LARGEST_LEAP, LARGEST_LEAP)
        return following
