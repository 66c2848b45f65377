"""A model's keys as the user wrote them, from a file or from Python."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from frameplug.errors import InputError
from frameplug.inputs.etabs import is_etabs
from frameplug.inputs.problems import Origin, Problems
from frameplug.inputs.tables.inline import inline_tables
from frameplug.inputs.text import parse_keys, read_text
from frameplug.model.arrays import value_record


@value_record
class Source:
    keys: dict[str, Any]
    origin: Origin
    warnings: list[str]
    faults: tuple[str, ...] = ()
    """Found in its tables, to be reported along with the rest."""

    def with_analysis(self, **settings: Any) -> "Source":
        """With these `[analysis]` keys replaced. A method given here overrides the sections' too."""
        given = {key: value for key, value in settings.items() if value is not None}
        keys = dict(self.keys)
        if given and isinstance(keys.get("analysis", {}), dict):
            keys["analysis"] = keys.get("analysis", {}) | given
        if "method" in given and isinstance(keys.get("sections"), dict):
            keys["sections"] = {
                name: {key: value for key, value in section.items() if key != "method"}
                if isinstance(section, dict)
                else section
                for name, section in keys["sections"].items()
            }
        return replace(self, keys=keys)


def read_source(path: str | os.PathLike[str], sections: str | os.PathLike[str] | None = None) -> Source:
    """`sections` goes with an ETABS model."""
    file = Path(path)
    if is_etabs(file):
        from frameplug.inputs.etabs.translate import import_etabs

        imported = import_etabs(file, Path(sections) if sections else None)
        imported.stop_unless_accepted()
        return imported.source
    if file.suffix.lower() == ".edb":
        raise InputError(f"{file}: this is ETABS's own database. Export the model as an .e2k text file.")
    if sections:
        raise InputError(f"{file} is not an ETABS model, so it takes no sections file here.")
    warnings: list[str] = []
    text = read_text(file, warnings)
    return _with_tables(parse_keys(text, file), Origin(str(file), text), warnings, file.parent)


def _with_tables(keys: dict[str, Any], origin: Origin, warnings: list[str], folder: Path) -> Source:
    problems = Problems(origin)
    return Source(inline_tables(keys, folder, problems, warnings), origin, warnings, tuple(problems.messages))


def source_from(keys: Mapping[str, Any]) -> Source:
    """Copies the keys into plain JSON data, so that the result can record them."""

    def plain(value: Any) -> Any:
        if isinstance(value, Mapping):
            entries = {str(key): plain(item) for key, item in value.items()}
            if len(entries) < len(value):
                twice = next(key for key in value if not isinstance(key, str) and str(key) in value)
                raise InputError(f'{twice} and "{twice}" are one name, used twice. Rename one.')
            return entries
        if isinstance(value, list | tuple | range):
            return [plain(item) for item in value]
        if isinstance(value, os.PathLike):
            return os.fspath(value)
        return value.tolist() if hasattr(value, "tolist") else value

    return _with_tables(plain(keys), Origin(), [], Path())
