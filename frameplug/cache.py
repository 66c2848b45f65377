"""A disk cache of slow results for sections. It only ever saves time: any failure means "compute it"."""

import hashlib
import json
import os
import tempfile
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

import platformdirs


def cached(key: object, compute: Callable[[], Sequence[float]]) -> list[float]:
    """The numbers stored under the JSON-able `key`, computed and stored if absent or damaged."""
    folder = os.environ.get("FRAMEPLUG_CACHE") or platformdirs.user_cache_dir("frameplug")
    name = _digest(key)
    path = Path(folder, name[:2], f"{name}.json")
    if folder != "off":
        with suppress(OSError, ValueError, KeyError, TypeError):
            entry = json.loads(path.read_bytes())
            if entry["checksum"] == _digest([name, entry["values"]]):
                return list(entry["values"])
    values = [float(value) for value in compute()]
    if folder != "off":
        with suppress(OSError):
            _store(path, json.dumps({"values": values, "checksum": _digest([name, values])}))
    return values


def _digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()[:32]


def _store(path: Path, text: str) -> None:
    # A rename is atomic, so a second process sees the whole entry or none of it.
    path.parent.mkdir(parents=True, exist_ok=True)
    handle, draft = tempfile.mkstemp(dir=path.parent)
    try:
        with os.fdopen(handle, "w") as file:
            file.write(text)
        os.replace(draft, path)
    finally:
        Path(draft).unlink(missing_ok=True)
