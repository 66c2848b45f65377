"""Tells the look-ahead what it needs of the members' laws, which may serve several states of loading."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from frameplug.analysis.parts.cyclic import Laws
from frameplug.mechanics.member.beam import Beams
from frameplug.mechanics.member.lookahead import look_ahead
from frameplug.mechanics.section.law import BETA, cracked_share_for
from frameplug.mechanics.section.response import Memory, Response, Softening
from frameplug.model.arrays import Array
from frameplug.model.named import Flexibility, Forces

SWAYING = 1.5
"""The power of the loop's caution in a seismic case, where softening lengthens the periods and sheds less."""


class Anticipation:
    def __init__(self, beams: Beams, laws: Laws, duration: str, memory: Memory) -> None:
        self.beams, self._zeta, self._onset = beams, cracked_share_for(duration), math.sqrt(BETA[duration])
        self._remembered = memory.bending.max(axis=0)
        self._tensile, self._pace = np.full(len(self._remembered), np.inf), np.ones(len(self._remembered))
        for law, at in laws:
            self._tensile[at], self._pace[at] = law.material.fct * law.section.shape.area, law.pace
        self._last: tuple[Array, Array] | None = None
        """State II of the axial and the bending flexibility."""

    def heading(
        self,
        states: Sequence[Forces],
        responses: Sequence[Response],
        worst: Response,
        used: Flexibility,
        caution: float,
    ) -> Flexibility:
        """`responses` go with the `states`, and `worst` is the worst of them."""
        forces, response = _governing(states, responses), self._with_closed_cracks(worst)
        # As the look-ahead reads it, `at_station` is how much of `over_cracking` goes with each force.
        pull = (forces.N / self._tensile).clip(1e-6)
        bend = np.maximum(response.bending.worst * (1 - pull), 0.05) * self._onset
        axial = self._seen(response.axial, response.bending.worst * pull / np.maximum(pull, bend))
        bending = self._seen(response.bending, response.bending.at_station * bend / np.maximum(pull, bend))
        cautions = np.where(self._pace < 1, 1.0, caution)  # a wall holds the ends of a member that lies in it
        return look_ahead(
            self.beams, forces, used, replace(response, axial=axial, bending=bending), cautions, self._zeta
        )

    def _with_closed_cracks(self, now: Response) -> Response:
        """A station that has just uncracked would crack again if its force rose: it keeps its last State
        II."""
        axial, bending = self._last or (now.axial.state_two, now.bending.state_two)
        cracked = now.bending.cracked
        self._last = (
            np.where(cracked, now.axial.state_two, axial),
            np.where(cracked, now.bending.state_two, bending),
        )
        own = now.axial
        return replace(
            now,
            axial=replace(
                now.bending, flexibility=own.flexibility, state_one=own.state_one, state_two=self._last[0]
            ),
            bending=replace(now.bending, state_two=self._last[1]),
        )

    def _seen(self, law: Softening, at_station: Array) -> Softening:
        # The reversed half of a cycle counts as `earlier`, but falls with the present forces.
        present = np.where(law.earlier > self._remembered, law.worst, law.over_cracking)
        present, earlier = (
            1 + self._pace * (one - 1) for one in (present, np.minimum(law.earlier, self._remembered))
        )
        return replace(law, over_cracking=present, earlier=earlier, at_station=self._pace * at_station)


def _governing(states: Sequence[Forces], responses: Sequence[Response]) -> Forces:
    """The sizes of the moments that crack each station most, with its greatest tension and torque."""
    if len(states) == 1:
        return states[0]
    every = np.array([forces.array for forces in states])
    worst = np.argmax([response.bending.at_station for response in responses], axis=0)
    forces = Forces(np.abs(np.take_along_axis(every, worst[None, None], axis=0)[0]))
    return forces.changed(N=Forces(every.max(axis=0)).N, T=Forces(np.abs(every).max(axis=0)).T)
