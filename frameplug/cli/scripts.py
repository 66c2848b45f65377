"""`frameplug check` on an OpenSeesPy script."""

from collections.abc import Sequence
from pathlib import Path

from frameplug.analysis.live.inventory import inventory, when_built
from frameplug.errors import InputError
from frameplug.inputs.starter import starter_file, tag_list
from frameplug.plug import open_session
from frameplug.report.text import columns, warning_lines
from frameplug.results.folder import write_new


def draft_sections(script: Path, arguments: Sequence[str]) -> str:
    found = when_built(script, arguments, inventory, {})
    if not found.groups:
        raise InputError(
            f"{script}: none of its elements is an elastic beam or column, so none can be cracked."
        )
    target = Path(f"{script.stem}.sections.toml")
    write_new(target, starter_file(found).encode())
    keys = ("E", "A", "Iy", "Iz", "J")
    rows = [
        (tag_list(group.tags).replace('"', ""), group.lie, *(getattr(group, key) for key in keys))
        for group in found.groups
    ]
    table = columns([("elements", "", *keys), *rows[:30]], left=2)
    return "\n".join(
        [*table, f'Wrote {target}. Fill in each "?", then: frameplug run {script} --sections {target}']
    )


def check_sections(script: Path, arguments: Sequence[str], sections: Path) -> str:
    session, _ = open_session(sections, None)
    found = when_built(script, arguments, session.look, session.hooks())
    session.check_matched()
    return "\n".join(
        [
            f"{sections} fits {script}: "
            f"{len(found.elements) + sum(len(wall.tags) for wall in found.walls)} elements will crack.",
            *warning_lines(found.warnings),
        ]
    )
