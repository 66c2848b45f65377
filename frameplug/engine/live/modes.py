"""A live model's modes, by OpenSees's own `eigen` and with the script's own masses."""

from contextlib import suppress
from typing import Any

import numpy as np

from frameplug.engine import opensees
from frameplug.engine.live.readout import fixed_directions, in_space
from frameplug.errors import UnstableError
from frameplug.model.arrays import Array, record, share

NO_MODE = 1e12
"""Times the first eigenvalue. The full solver pads its list with such numbers, and with zeros."""


@record
class LiveModes:
    periods: Array
    shapes: Array
    """[mode, node, 6], of unit modal mass in the script's units."""
    participation: Array
    """[mode, (X, Y, Z)]"""
    movable: Array
    """The mass that can move along X, Y and Z."""
    total: float


class ModeFinder:
    def __init__(self, nodes: list[int], plane: bool, own: tuple[Any, ...], wanted: int) -> None:
        """`own` are the script's arguments to `eigen`, used if the `wanted` number cannot be had."""
        self.ops, self.nodes, self.plane = opensees.commands(), nodes, plane
        masses = in_space([self.ops.nodeMass(node) for node in nodes], plane)
        moving = int(((masses > 0) & ~fixed_directions(nodes, plane)).sum())
        # ARPACK finds only about half the modes that there are.
        count, asked = min(wanted, moving // 2) or wanted, int(own[-1]) if own else 0
        counts = [(fewer,) for fewer in (count, count // 2) if fewer > asked]
        self._calls = [*counts, own] if own and moving > 3 else [("-fullGenLapack", max(moving, 1))]
        if not moving:  # the elements hold it
            self._calls = [*counts, own or (1,)]
        elif not own and moving > 3:
            self._calls = [*counts, (1,)]

    def _eigenvalues(self) -> Array:
        while self._calls:
            with opensees.quiet(), suppress(self.ops.OpenSeesError):
                values = np.atleast_1d(self.ops.eigen(*self._calls[0]))
                if 0 < values[0] < 1e300:
                    return values
            self._calls.pop(0)
        raise UnstableError(
            "OpenSees finds no modes for the spectrum. Look for missing mass, or a mechanism."
        )

    def find(self) -> LiveModes:
        values = self._eigenvalues()
        real = np.nonzero((values > 0) & (values < NO_MODE * values[0]))[0]
        with opensees.quiet():
            found = self.ops.modalProperties("-return")
        ways = "XY" if self.plane else "XYZ"
        factors, masses = np.zeros((2, len(real), 3))
        for table, name in ((factors, "partiFactorM"), (masses, "partiMassM")):
            table[:, : len(ways)] = np.array([np.atleast_1d(found[name + way]) for way in ways]).T[real]
        # A mode that moves no mass as a whole takes no part, so its size does not matter.
        sizes = np.sqrt(share(masses.sum(axis=1), (factors**2).sum(axis=1), 1.0)).clip(1e-150)
        shapes = np.array(
            [
                in_space([self.ops.nodeEigenvector(node, int(mode) + 1) for node in self.nodes], self.plane)
                for mode in real
            ]
        )
        return LiveModes(
            2 * np.pi / np.sqrt(values[real]),
            shapes / sizes[:, None, None],
            factors * sizes[:, None],
            np.r_[found["totalFreeMass"][: len(ways)], 0.0][:3],
            max(found["totalMass"][: len(ways)]),
        )
