"""The one loop: set stiffnesses, solve, ask the laws, and repeat until they agree."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Generic, Protocol, TypeVar

import numpy as np

from frameplug.analysis.accelerator import Accelerator, hopeless
from frameplug.findings.cases import Convergence
from frameplug.mechanics.slabs.body import SlabForces
from frameplug.mechanics.sway import Sway
from frameplug.model.arrays import Array, record
from frameplug.model.named import Forces
from frameplug.model.settings import Settings

AT_FAULT = 0.3
"""A part is named if its own residual is over this share of the case's."""
Progress = Callable[[str, int, float], None]
"""Called after each solve with the case's name, its number of solves and its residual."""


@record
class Solved:
    """What the parts need of a solve. One stiffness must serve every state of loading in it."""

    states: Sequence[Forces]
    displacements: Array
    """[node, 6] under the steady load. Only walls need them."""
    sway: Sway | None = None
    slabs: Mapping[str, SlabForces] = field(default_factory=dict)
    """Under the steady load."""

    @property
    def periods(self) -> Array:
        return self.sway.periods if self.sway else np.zeros(0)


Solution = TypeVar("Solution", bound=Solved)


class Part(Protocol):
    """Something whose stiffness depends on its forces. Stiffnesses are flat arrays of logarithms."""

    mixes: bool
    """Whether its unknowns are continuous, and may be extrapolated."""

    def gross(self) -> Array:
        """Its stiffness in the ordinary elastic analysis."""

    def apply(self, stiffness: Array) -> None: ...

    def implied(self, solution: Solved) -> Array:
        """The stiffness that the laws give under these forces."""

    def proposed(self, caution: float) -> Array:
        """The stiffness to try next. Full caution, 1, solves the laws at fixed deformation."""

    def names(self, unsettled: Array) -> list[str]:
        """Of what the unknowns with these numbers belong to, such as "member B3"."""


@dataclass(frozen=True)
class Outcome(Generic[Solution]):
    solution: Solution
    """Of the last solve, whose stiffnesses the parts still hold."""
    convergence: Convergence


def converge(
    name: str,
    elastic: Solution,
    solve: Callable[[], Solution],
    parts: Sequence[Part],
    settings: Settings,
    progress: Progress,
    start: Array | None = None,
) -> Outcome[Solution]:
    """Iterates from the `elastic` solution. Periods, where there are any, must settle too.

    If the parts hold a better `start` than gross, such as an earlier load's, the solution is for that.
    """
    starts = [part.gross() for part in parts]
    used, cuts = np.concatenate(starts), np.cumsum([len(start) for start in starts])[:-1]
    used = used if start is None else start
    mixed = np.repeat([part.mixes for part in parts], [len(start) for start in starts])
    accelerator = Accelerator()
    history: list[float] = []
    solution = before = elastic
    while True:
        gap = np.concatenate([part.implied(solution) for part in parts]) - used
        modes = min(len(solution.periods), len(before.periods))
        drift = np.log(solution.periods[:modes] / before.periods[:modes])
        history.append(float(np.abs(np.r_[gap, drift]).max(initial=0.0)))
        progress(name, len(history), history[-1])
        converged = history[-1] < settings.tolerance
        tried = len(history) > 1 or start is not None
        if tried and (converged or len(history) >= settings.max_solves or hopeless(history)):
            unsettled = (
                None if converged else _unsettled(parts, np.split(np.abs(gap), cuts), settings.tolerance)
            )
            return Outcome(solution, Convergence(converged, len(history), history[-1], history, unsettled))
        caution = accelerator.caution(history)
        previous, used = used, np.concatenate([part.proposed(caution) for part in parts])
        used[mixed] = accelerator.step(previous[mixed], used[mixed])
        for part, stiffness in zip(parts, np.split(used, cuts), strict=True):
            part.apply(stiffness)
        before, solution = solution, solve()


def _unsettled(parts: Sequence[Part], gaps: Sequence[Array], tolerance: float) -> list[str]:
    least = max(tolerance, AT_FAULT * max(gap.max(initial=0.0) for gap in gaps))
    names: list[str] = []
    for part, gap in sorted(zip(parts, gaps, strict=True), key=lambda pair: -pair[1].max(initial=0.0)):
        worst = np.argsort(-gap, kind="stable")[: (gap > least).sum()]
        names += part.names(worst) if len(worst) else []
    return list(dict.fromkeys(names))
