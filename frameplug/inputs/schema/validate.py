"""Checks raw keys against the schema, and words pydantic's findings for an engineer."""

from collections.abc import Iterator, Mapping
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from frameplug.inputs.problems import KeyPath, Problems
from frameplug.inputs.schema.fields import plain_name
from frameplug.inputs.schema.model import FORMAT, ModelKeys, UnitKeys
from frameplug.units import Units
from frameplug.wording import suggest

_EXPECTED = {
    "dict_type": "a table of keys",
    "model_type": "a table of keys",
    "list_type": "a list in square brackets",
    "tuple_type": "a list in square brackets",
    "string_type": "text in quotes",
    "bool_type": "true or false",
    "bool_parsing": "true or false",
    "int_type": "a whole number",
    "int_parsing": "a whole number",
    "int_from_float": "a whole number",
}


def validate(raw: Mapping[str, Any], problems: Problems) -> tuple[ModelKeys, Units]:
    """The entries that are sound. The others are reported and left out, so later checks still run."""
    version = raw.get("format")
    if isinstance(version, int) and version > FORMAT:
        problems.add(("format",), f"this frameplug reads formats up to {FORMAT}. Upgrade frameplug.", version)
        problems.raise_any()
    try:
        units = Units(**UnitKeys.model_validate(raw.get("units", {})).model_dump())
    except ValidationError as error:
        _report(error, raw, problems, ("units",))
        problems.raise_any()
    _check_repeats(raw, problems)
    try:
        return ModelKeys.model_validate(raw, context=units), units
    except ValidationError as error:
        _report(error, raw, problems, ())
    sound = {
        key: _without(problems.broken, key, value)
        for key, value in raw.items()
        if (key,) not in problems.broken
    }
    try:
        return ModelKeys.model_validate(sound, context=units), units
    except ValidationError:
        problems.raise_any()
        raise


def _check_repeats(raw: Mapping[str, Any], problems: Problems) -> None:
    """1 and "1", or "A" and "A ", are one name: neither may silently replace the other."""
    for key, table in raw.items():
        if isinstance(table, dict):
            seen = set()
            for name in map(plain_name, table):
                if name in seen:
                    problems.add((key, name), "this name is used twice. Rename one.")
                seen.add(name)


def _without(broken: set[KeyPath], key: str, value: Any) -> Any:
    if isinstance(value, dict):
        return {name: entry for name, entry in value.items() if (key, str(name)) not in broken}
    if isinstance(value, list):
        return [None if (key, index) in broken else entry for index, entry in enumerate(value)]
    return value


def _report(error: ValidationError, raw: Mapping[str, Any], problems: Problems, prefix: KeyPath) -> None:
    for finding in error.errors(include_url=False):
        location, kind, context = (*prefix, *finding["loc"]), finding["type"], finding.get("ctx", {})
        path, value = _as_written(location, raw), finding["input"]
        if kind == "extra_forbidden":
            problems.add(path, f"unknown key. {suggest(str(location[-1]), _keys_beside(location))}")
        elif kind == "missing" and isinstance(location[-1], int):
            problems.add(path, "too few values. Give one for each component, such as x, y and z.", value)
        elif kind == "missing":
            problems.add(path, f"`{location[-1]}` is missing. Add it.")
        elif kind == "value_error":
            problems.add(path, str(context["error"]), value)
        elif kind == "too_long":
            problems.add(
                path,
                f"{context['actual_length'] or len(value):,} entries are too many. Give at most "
                f"{context['max_length']:,}.",
                value,
            )
        elif kind == "too_short":
            problems.add(path, f"too few entries. Give at least {context['min_length']}.", value)
        elif kind in _EXPECTED:
            problems.add(path, f"wrong kind of value. Give {_EXPECTED[kind]}.", value)
        else:
            problems.add(path, finding["msg"].replace("Input should be", "give a value") + ".", value)


def _as_written(location: KeyPath, raw: Any) -> KeyPath:
    """The part of pydantic's location that the user's own keys spell."""
    path: list[str | int] = []
    for part in location:
        if isinstance(raw, Mapping) and part in raw:
            path.append(str(part))
        elif isinstance(raw, list | tuple) and isinstance(part, int) and part < len(raw):
            path.append(part)
        else:
            continue
        raw = raw[part]
    return tuple(path)


def _tables(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for inner in get_args(annotation):
        yield from _tables(inner)


def _keys_beside(location: KeyPath) -> list[str]:
    table: type[BaseModel] = ModelKeys
    named = False
    for part in location[:-1]:
        if named or part not in table.model_fields:
            named = False
            continue
        annotation = table.model_fields[str(part)].annotation
        named = getattr(annotation, "__origin__", None) is dict
        table = next(_tables(annotation), table)
    return list(table.model_fields)
