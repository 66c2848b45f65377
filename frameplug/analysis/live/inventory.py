"""Looks at a script's model without solving it."""

import os
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import count
from pathlib import Path
from typing import Any, Generic, TypeVar

import numpy as np

from frameplug.analysis.live.selection import inertia_names, lie, section_turn
from frameplug.engine import opensees
from frameplug.engine.live.elements import (
    BEAMS,
    IN_A_PLANE,
    Beam,
    is_plane,
    list_elements,
    place_of,
    read_beams,
    section_tags,
)
from frameplug.engine.live.fibres import Patches, Strengths, try_material
from frameplug.engine.live.hooks import Hook, chained, hooked
from frameplug.engine.live.readout import net_load
from frameplug.engine.live.script import ScriptError, guards, run_script, uncatchable
from frameplug.engine.live.setup import CRASH_UNUSED
from frameplug.errors import FrameplugError, InputError
from frameplug.findings.inventory import ElementGroup, FibreGroup, FibreMaterial, Inventory
from frameplug.model.arrays import Array

T = TypeVar("T")
NEVER_BUILT = (
    "It builds no OpenSees model as it runs. If that is done in a function, call the function at the end of "
    "the file, or name the file that does."
)
MOST_STEEL = 0.12
"""Of a section's area. With more it is a composite section, not a reinforced one."""


class _Built(BaseException):
    """Not an Exception, so that the script does not catch it."""


class Preview(Generic[T]):
    """Runs a script up to its first `analyze` of a frame or a wall, and looks at the model then."""

    def __init__(self, look: Callable[[], T]) -> None:
        self._look = look
        self._found: list[T] = []
        self._error: FrameplugError | None = None
        self._stopped = self._unrecorded = False
        self.shaken = self.static = self.finished = False
        self._arm: Callable[[], None] = lambda: None

    def _wanted(self) -> bool:
        """Before that the script runs as it is: it may study one section before it builds its frame."""
        ops = opensees.commands()
        return any(
            ops.getEleClassTags(tag)[0] in (*BEAMS, *IN_A_PLANE) or len(ops.eleNodes(tag)) > 2
            for tag in ops.getEleTags()
        )

    def _take_look(self) -> None:
        try:
            self._found.append(self._look())
        except FrameplugError as error:
            self._error = error

    def _hooks(self) -> dict[str, Hook]:
        tags, kinds = count(), [""]

        def analysis(command: Any, kind: str, *arguments: Any) -> Any:
            kinds.append(kind)
            return command(kind, *arguments)

        def analyze(command: Any, *arguments: Any) -> Any:
            if not self._stopped:
                if not self._wanted():
                    return command(*arguments)
                self._stopped, self.static = True, kinds[-1] == "Static"
                self.shaken |= not self.static
                self._take_look()
            # Any other exception in a thread would print its traceback.
            if threading.current_thread() is not threading.main_thread():
                raise SystemExit
            self._arm()
            raise _Built

        def eigen(command: Any, *arguments: Any) -> Any:
            self.shaken = True
            return command(*arguments)

        def wipe(command: Any) -> Any:
            if not self._stopped and self._wanted():
                self._take_look()
            return command()

        def recorder(command: Any, *arguments: Any) -> Any:
            if not self._wanted():
                return command(*arguments)
            self._unrecorded = True  # it would empty the file that holds the script's last real results
            return next(tags)

        def system(command: Any, *arguments: Any) -> Any:
            return command(*(("BandGeneral",) if arguments[:1] in CRASH_UNUSED else arguments))

        return {hook.__name__: hook for hook in (analysis, analyze, eigen, wipe, recorder, system)}

    def run(self, script: Path, arguments: Sequence[str], hooks: dict[str, Hook]) -> T:
        os.environ.setdefault("MPLBACKEND", "Agg")  # a plot's window would wait to be closed
        try:
            with (
                suppress(_Built),
                hooked(chained(self._hooks(), guards(), hooks)),
                uncatchable(_Built) as self._arm,
            ):
                run_script(script, arguments)
                self.finished = not self._stopped
        except ScriptError:
            # It may be missing the results that we kept it from making.
            if not (self._stopped or self._unrecorded or (self.shaken and self._wanted())):
                raise
            self.shaken &= self._stopped
        if not self._stopped and (self._wanted() or not self._found and not self._error):
            if not opensees.commands().getEleTags():
                raise InputError(f"{script}: {NEVER_BUILT}")
            self._take_look()
        if self._error:
            raise self._error
        return self._found[-1]


def script_inventory(script: Path, arguments: Sequence[str]) -> Inventory:
    patches = Patches()
    preview = Preview(lambda: _inventory(patches))
    found = preview.run(script, arguments, patches.hooks())
    return replace(
        found,
        only_shaken=preview.shaken and not preview.static,
        unanalysed=preview.finished and not preview.shaken,
    )


def _inventory(patches: Patches) -> Inventory:
    """The live model's beams, grouped by their properties, in the script's own units."""
    elements = list_elements()
    places = np.concatenate([element.places for element in elements])
    beams, refused = read_beams(elements)
    up = 1 if is_plane() else _guess_up(places, net_load({beam.element.tag: beam for beam in beams}))
    groups: dict[tuple[str, ...], list[int]] = {}
    fibrous: dict[tuple[int, ...], list[Beam]] = {}
    for beam in beams:
        if beam.fibres:
            tags = tuple(dict.fromkeys([beam.fibres.section, *section_tags(beam.element)]))
            fibrous.setdefault(tags, []).append(beam)
        else:
            names = ("E", "G", "A", *inertia_names(section_turn(beam, up)), "J")
            key = (lie(beam.element, up), *(f"{beam.properties[name]:.5g}" for name in names))
            groups.setdefault(key, []).append(beam.element.tag)
    others: dict[str, list[int]] = {}
    for element, reason in refused:
        others.setdefault(reason, []).append(element.tag)
    fibre_groups, strengths = [], cache(try_material)
    for tags, alike in fibrous.items():
        if group := _fibre_group(tags, alike, up, patches, strengths):
            fibre_groups.append(group)
        else:
            reason = "has fibres that are not those of reinforced concrete"
            others.setdefault(reason, []).extend(beam.element.tag for beam in alike)
    listed = []
    for (how, *numbers), members in groups.items():
        E, G, A, Iy, Iz, J = map(float, numbers)
        listed.append(ElementGroup(how, E, G, A, Iy, Iz, J, members))
    return Inventory("xyz"[up], float(np.ptp(places, axis=0).max()), listed, fibre_groups, others)


def _fibre_group(
    tags: tuple[int, ...], beams: list[Beam], up: int, patches: Patches, strengths: Callable[[int], Strengths]
) -> FibreGroup | None:
    fibres, turn = beams[0].fibres, section_turn(beams[0], up)[1:, 1:]
    assert fibres
    materials = {tag: strengths(tag) for tag in np.unique(fibres.materials).tolist()}
    concretes = [tag for tag, material in materials.items() if material.brittle and material.E > 0]
    brittle, rows = np.isin(fibres.materials, concretes), np.c_[fibres.places @ turn.T, fibres.areas]
    if not concretes or fibres.areas[~brittle].sum() > MOST_STEEL * fibres.areas.sum():
        return None
    # The weakest is the cover's, which is unconfined.
    concrete = min((materials[tag] for tag in concretes), key=lambda material: material.compression)
    steels = sorted(materials.keys() - concretes, key=lambda tag: fibres.areas[fibres.materials == tag].sum())
    axis = int(np.abs(turn[1]).argmax())
    return FibreGroup(
        tags,
        "-" * int(turn[1, axis] < 0) + "yz"[axis],
        beams[0].GJ,
        _material(concrete),
        _material(materials[steels[-1]]) if steels else None,
        rows[brittle & (fibres.areas > 0)],
        rows[~brittle & (fibres.areas > 0)],
        [corners @ turn.T for corners in patches.of(fibres.section)],
        [beam.element.tag for beam in beams],
    )


def _material(found: Strengths) -> FibreMaterial:
    return FibreMaterial(found.E, found.compression, found.tension)


def _guess_up(places: Array, load: Array) -> int:
    """Against the load on a flat model. Else Y if it lies square to that, or its supports are at its foot."""
    ops = opensees.commands()
    extent = np.ptp(places, axis=0)
    flat = extent <= 1e-6 * extent.max()
    if flat[1:].any() and load[1:].min() < 0:
        return 1 + int(load[1:].argmin())
    pinned = [
        place_of(node) for node in ops.getFixedNodes() if len({1, 2, 3} & set(ops.getFixedDOFs(node))) > 1
    ]
    footed = (
        np.abs(np.reshape(pinned, (-1, 3)) - places.min(axis=0)).max(axis=0, initial=0.0)
        <= 1e-6 * extent.max()
    )
    if flat[1] != flat[2] and not (footed & ~flat)[1:].any():
        return 1 if flat[1] else 2
    return 1 if footed[1] and not flat[1] and (flat[2] or not footed[2]) else 2
