"""Writes a folder of results: all of it or none, and never over a file that is not ours."""

import hashlib
import json
import os
import signal
import threading
import uuid
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from frameplug.errors import InputError
from frameplug.threads import side_by_side

MANIFEST = ".frameplug.json"
"""Lists the files that we wrote in a folder, each with the checksums that it may have."""


def _checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _manifest(folder: Path) -> dict[str, list[str]]:
    with suppress(OSError, ValueError, KeyError, TypeError, AttributeError):
        files = json.loads((folder / MANIFEST).read_bytes())["files"]
        return {name: list(sums) for name, sums in files.items() if name == Path(name).name}
    return {}


def _ours(path: Path, manifest: Mapping[str, list[str]]) -> bool:
    if path.name not in manifest or path.is_symlink() or not path.is_file():
        return False
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest() in manifest[path.name]


def check_folder(folder: Path, names: Iterable[str]) -> None:
    """Refuses a folder in which writing `names` would destroy somebody's work."""
    try:
        if folder.exists() and not folder.is_dir():
            raise InputError(f"{folder} is a file, not a folder. Choose another place with --out.")
        manifest = _manifest(folder)
        present = [name for name in names if os.path.lexists(folder / name)]
        ours = side_by_side(lambda name: _ours(folder / name, manifest), present)
        foreign = [name for name, own in zip(present, ours, strict=True) if not own]
    except OSError as error:
        raise InputError(
            f"{folder} cannot be read: {error.strerror}. Choose another place with --out."
        ) from None
    if foreign:
        raise InputError(
            f"{folder / foreign[0]} was not written by frameplug, or has been edited since, so it is "
            "left alone. Move it, or choose another folder with --out."
        )


def _write_through(draft: tuple[Path, bytes]) -> None:
    path, content = draft
    with path.open("xb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def write_folder(folder: Path, files: Mapping[str, bytes], keep_others: bool = False) -> None:
    """Our earlier files that are not among `files` go, lest they be read as part of this run."""
    check_folder(folder, files)
    earlier = _manifest(folder)
    sums = {
        name: [one] for name, one in zip(files, side_by_side(_checksum, list(files.values())), strict=True)
    }
    during = earlier | {name: earlier.get(name, []) + new for name, new in sums.items()}
    final = earlier | sums if keep_others else sums
    steps = [
        (MANIFEST, json.dumps({"files": during}).encode()),
        *files.items(),
        (MANIFEST, json.dumps({"files": final}).encode()),
    ]
    drafts = [folder / f".{uuid.uuid4().hex}.part" for _ in steps]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        side_by_side(
            _write_through, [(one, content) for one, (_, content) in zip(drafts, steps, strict=True)]
        )
        for name in files:
            if (folder / name).exists():
                (folder / name).open("ab").close()  # fails now, not halfway, if a spreadsheet has it locked
        with _uninterrupted():
            for draft, (name, _) in zip(drafts, steps, strict=True):
                os.replace(draft, folder / name)
            for name in earlier.keys() - final.keys():
                if _ours(folder / name, earlier):
                    (folder / name).unlink()
    except OSError as error:
        raise InputError(
            f"{folder}: the results cannot be written: {error.strerror}. Earlier results are untouched. "
            "Free some space, close any program that has them open, or choose another folder with --out."
        ) from None
    finally:
        for draft in drafts:
            with suppress(OSError):
                draft.unlink()


def write_new(path: Path, content: bytes) -> None:
    """A file for the user to edit, so one that exists is never replaced."""
    try:
        if path.is_file() and path.read_bytes() == content:
            return
        file = path.open("xb")
    except FileExistsError:
        raise InputError(f"{path} already exists and is left alone. Move or rename it first.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}. Choose another folder.") from None
    try:
        with _uninterrupted(), file:
            file.write(content)
    except OSError as error:
        path.unlink()
        raise InputError(f"{path} cannot be written: {error.strerror}. Free some space.") from None


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Holds Ctrl-C back until the block ends."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    caught = []
    previous = signal.signal(signal.SIGINT, lambda *_: caught.append(True))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)
    if caught:
        signal.raise_signal(signal.SIGINT)
