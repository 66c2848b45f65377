"""Looks at a script's model without solving it."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from frameplug.analysis.live.survey import inertia_names, lie, require_3d, section_turn
from frameplug.engine import opensees
from frameplug.engine.live.elements import list_elements, read_beams
from frameplug.engine.live.hooks import Hook, hooked
from frameplug.engine.live.script import guards, run_script
from frameplug.findings.inventory import ElementGroup, Inventory

T = TypeVar("T")


class _Built(BaseException):
    """Not an Exception, so that the script does not catch it."""


def chained(outer: dict[str, Hook], inner: dict[str, Hook]) -> dict[str, Hook]:
    def both(name: str) -> Hook:
        return lambda command, *arguments: outer[name](
            lambda *passed: inner[name](command, *passed), *arguments
        )

    return outer | inner | {name: both(name) for name in outer.keys() & inner.keys()}


def when_built(script: Path, arguments: Sequence[str], look: Callable[[], T], hooks: dict[str, Hook]) -> T:
    """Runs a script up to its first analysis, and looks at the model then."""
    ops = opensees.commands()

    def stop(command: Any, *_: Any) -> None:
        raise _Built

    def skip(command: Any, *_: Any) -> None:
        """A recorder would empty the file that holds the script's last real results."""

    def wipe(command: Any) -> Any:
        return stop(command) if ops.getEleTags() else command()

    ours: dict[str, Hook] = {"analyze": stop, "wipe": wipe, "recorder": skip}
    with suppress(_Built), hooked(chained(ours | guards(), hooks)):
        run_script(script, arguments)
    return look()


def inventory() -> Inventory:
    """The live model's beams, grouped by their properties, in the script's own units."""
    require_3d()
    elements = list_elements()
    up = _guess_up(np.concatenate([element.places for element in elements]))
    beams, refused = read_beams(elements)
    groups: dict[tuple[Any, ...], list[int]] = {}
    for beam in beams:
        names = ("E", "G", "A", *inertia_names(section_turn(beam, up)), "J")
        key = (lie(beam.element, up), *(float(f"{beam.properties[name]:.5g}") for name in names))
        groups.setdefault(key, []).append(beam.element.tag)
    others: dict[str, list[int]] = {}
    for element, _ in refused:
        others.setdefault(element.type_name, []).append(element.tag)
    listed = [
        ElementGroup(lie, E, G, A, Iy, Iz, J, tags) for (lie, E, G, A, Iy, Iz, J), tags in groups.items()
    ]
    return Inventory("xyz"[up], listed, others)


def _guess_up(places: Any) -> int:
    """Y, if a flat model lies square to it or the supports all stand at its foot; otherwise Z."""
    ops = opensees.commands()
    extent = np.ptp(places, axis=0)
    pinned = [
        ops.nodeCoord(node)
        for node in ops.getFixedNodes()
        if len({1, 2, 3} & set(ops.getFixedDOFs(node))) > 1
    ]
    footed = (
        np.abs(np.reshape(pinned, (-1, 3)) - places.min(axis=0)).max(axis=0, initial=0.0)
        <= 1e-6 * extent.max()
    )
    flat = extent <= 1e-6 * extent.max()
    if flat[1] != flat[2] and not (footed & ~flat)[1:].any():
        return 1 if flat[1] else 2
    return 1 if footed[1] and not flat[1] and (flat[2] or not footed[2]) else 2
