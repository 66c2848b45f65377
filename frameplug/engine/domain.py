"""Our own model in OpenSees: built once, then updated in place and solved again.

A member is one ModElasticBeam3d, whose three end stiffnesses in each plane can be set one by one. Three
are all that a member has, so they reproduce exactly any variation of EI along it, with its shear
deformation and its end releases. Span loads reach OpenSees as their exact nodal equivalents, because its
own element loads are inexact or ignored for points, trapezoids and torques.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, repeat

import numpy as np

from frameplug.engine import opensees
from frameplug.engine.solver import Solver
from frameplug.errors import UnstableError
from frameplug.model.arrays import Array
from frameplug.model.layout import Members, Nodes
from frameplug.model.named import Basic

_PARAMETERS = ("A", "J", "K11y", "K44y", "K33y", "K11z", "K44z", "K33z")
"""In each plane: the start's stiffness, that from one end to the other, and the end's."""
_LOADS, _SUPPORTS = 1, 2
"""Tags of load patterns."""
IDLE, LOADED = 1e-13, 1e-8
"""Shares of the largest force. They are far apart, so that round-off does not carry one across both."""


class Domain:
    def __init__(self, nodes: Nodes, members: Members, tuned: bool) -> None:
        self.ops = ops = opensees.commands()
        self.nodes, self.members = nodes, members
        self.solver = Solver() if tuned and opensees.has_python_solvers() else None
        self.node_tags = range(1, len(nodes.names) + 1)
        self.member_tags = range(1, len(members) + 1)
        self._values = np.zeros((len(members), len(_PARAMETERS)))
        """What OpenSees holds."""
        self._wanted = self._values.copy()
        self._carried = np.ones(self._values.shape)
        """The force on each of them in the last solve, over the largest."""
        self._forces = Basic.zeros(len(members))
        self._last_tag = max(len(nodes.names), len(members), 1)
        self._ready = self._factorised = False
        with opensees.quiet():
            ops.wipe()
            ops.model("basic", "-ndm", 3, "-ndf", 6)
            ops.timeSeries("Constant", 1)
            self._build_nodes()

    def new_tag(self) -> int:
        """One that no node, element, material or section has."""
        self._last_tag += 1
        return self._last_tag

    def _build_nodes(self) -> None:
        ops, nodes = self.ops, self.nodes
        for tag, place in zip(self.node_tags, nodes.coordinates.tolist(), strict=True):
            ops.node(tag, *place)
        # `fix` searches all the earlier supports each time, and `sp` does not.
        ops.pattern("Plain", _SUPPORTS, 1)
        _for_each(ops.sp, *(np.argwhere(nodes.fixed) + 1).T.tolist(), repeat(0.0))
        for centre, followers in nodes.diaphragms:
            ops.rigidDiaphragm(3, centre + 1, *(followers + 1).tolist())
        for node, direction in np.argwhere(nodes.springs > 0).tolist():
            ground = self._ground(nodes.coordinates[node].tolist())
            self._spring(ground, node + 1, direction, float(nodes.springs[node, direction]))
        if nodes.fixed.all():
            # With no equation at all, some of OpenSees's solvers end the process.
            spare = self.new_tag()
            ops.node(spare, 0.0, 0.0, 0.0)
            ops.fix(spare, 0, 1, 1, 1, 1, 1)
            self._spring(self._ground([0.0] * 3), spare, 0, 1.0)

    def _ground(self, place: list[float]) -> int:
        tag = self.new_tag()
        self.ops.node(tag, *place)
        _for_each(self.ops.sp, repeat(tag), range(1, 7), repeat(0.0))
        return tag

    def _spring(self, first: int, second: int, direction: int, stiffness: float) -> None:
        tag = self.new_tag()
        self.ops.uniaxialMaterial("Elastic", tag, stiffness)
        self.ops.element("zeroLength", tag, first, second, "-mat", tag, "-dir", direction + 1)

    def _build_members(self) -> None:
        """At the first solve, when their stiffness is known."""
        ops, members = self.ops, self.members
        self._values = self._wanted.copy()
        A, J, K11y, K44y, K33y, K11z, K44z, K33z = self._values.T
        # With E, G, Iy and Iz at 1, each parameter is a stiffness times the length.
        one = np.ones(len(members))
        properties = np.c_[A, one, one, J, one, one, K11y, K33y, K44y, K11z, K33z, K44z].tolist()
        transformations: dict[tuple[float, ...], int] = {}
        placings = np.c_[members.axes[:, 2], members.arms.reshape(-1, 6)].tolist()
        for tag, ends, placing, own in zip(
            self.member_tags, (members.ends + 1).tolist(), placings, properties, strict=True
        ):
            key = tuple(placing)
            if key not in transformations:
                transformations[key] = len(transformations) + 1
                offsets = ["-jntOffset", *key[3:]] if any(key[3:]) else []
                ops.geomTransf("Linear", transformations[key], *key[:3], *offsets)
            ops.element("ModElasticBeam3d", tag, *ends, *own, transformations[key])

    def set_members(self, axial: Array, torsion: Array, bending: Array) -> None:
        """Gives each member the terms of an `EndFlexibility`."""
        start, coupled, end = bending
        # OpenSees takes both end moments to turn the same way, and we take both to sag.
        inverse = np.array([end, coupled, start]) / (start * end - coupled**2)
        about_y, about_z = inverse.transpose(1, 0, 2)
        self._wanted = (self.members.lengths * np.array([1 / axial, 1 / torsion, *about_y, *about_z])).T

    def _send(self, marked: Array) -> bool:
        """Gives OpenSees the wanted values that are marked [member, parameter]. Says if any was new."""
        changed = marked & (self._wanted != self._values)
        for column, name in enumerate(_PARAMETERS):
            which = np.nonzero(changed[:, column])[0]
            values, tags = self._wanted[which, column].tolist(), (which + 1).tolist()
            _for_each(self.ops.setParameter, repeat("-val"), values, repeat("-ele"), tags, repeat(name))
        self._values[changed] = self._wanted[changed]
        if changed.any():
            self.stiffness_changed()
        return bool(changed.any())

    def begin_case(self) -> None:
        if self.solver:
            self.solver.restart()
        self._carried[:] = 1.0

    def stiffness_changed(self) -> None:
        self._factorised = False

    def solve(self, loads: Array) -> None:
        """One linear solve under nodal `loads` [node, 6], on the last factorisation if it holds.

        A stiffness that carries no force at all, such as a grillage's in its own plane, cannot change the
        answer. So it is not sent until it does.
        """
        if not self._ready:
            with opensees.quiet():
                self._build_members()
        self._send(self._carried > IDLE)
        self._solve(loads)
        if self._send(self._carried > LOADED):
            self._send(self._carried >= 0)
            self._solve(loads)

    def _solve(self, loads: Array) -> None:
        ops = self.ops
        with opensees.quiet() as said:
            if not self._ready:
                ops.constraints("Transformation" if self.nodes.diaphragms else "Plain")
                ops.numberer("RCM")
                if self.solver:
                    ops.system("PythonSparse", {"solver": self.solver, "scheme": "CSC"})
                else:
                    opensees.use_own_solver()
                ops.algorithm("Linear", "-factorOnce")
                ops.integrator("LoadControl", 0.0)
                ops.analysis("Static")
                self._ready = True
            else:
                ops.remove("loadPattern", _LOADS)
            # From rest, so that not even round-off depends on what was solved before.
            ops.reset()
            if not self._factorised:
                ops.algorithm("Linear", "-factorOnce")
                self._factorised = True
            ops.pattern("Plain", _LOADS, 1)
            loaded = np.nonzero(loads.any(axis=1))[0]
            _for_each(ops.load, (loaded + 1).tolist(), *loads[loaded].T.tolist())
            if ops.analyze(1) != 0:
                reason = next(iter(said.getvalue().strip().splitlines()), "no reason given")
                raise UnstableError(
                    f"The stiffness matrix is singular ({reason.strip()}). Look for a missing "
                    "support, or for stiffnesses that differ by many orders of magnitude."
                )

        N, Mz_start, Mz_end, My_start, My_end, T = _table(map(ops.basicForce, self.member_tags)).T
        self._forces = Basic.of(
            axial=N, start_y=My_start, start_z=-Mz_start, end_y=-My_end, end_z=Mz_end, torsion=T
        )
        about_y, about_z = np.abs(self._forces.start) + np.abs(self._forces.end)
        carried = np.abs([N, T, *[about_y] * 3, *[about_z] * 3]).T
        self._carried = carried / carried.max(initial=1e-300)

    def basic_forces(self) -> Basic:
        return self._forces

    def displacements(self) -> Array:
        return _table(map(self.ops.nodeDisp, self.node_tags))

    def unbalanced(self) -> Array:
        """[node, 6]: the reactions at fixed directions, and what is out of balance elsewhere."""
        self.ops.reactions()
        return _table(map(self.ops.nodeReaction, self.node_tags))


def _for_each(command: Callable[..., object], *arguments: Iterable[object]) -> None:
    """A fifth quicker than a loop."""
    deque(map(command, *arguments), maxlen=0)


def _table(rows: Iterator[list[float]]) -> Array:
    values = np.fromiter(chain.from_iterable(rows), float).reshape(-1, 6)
    if not np.isfinite(values).all():
        raise UnstableError(
            "The solve gave infinite results. Look for a missing support or an absurd stiffness."
        )
    return values
