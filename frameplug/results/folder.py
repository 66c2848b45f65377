"""Writes a folder of results: all of it or none, and never over a file that is not ours."""

import hashlib
import json
import os
import signal
import threading
import uuid
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO

from frameplug.errors import InputError
from frameplug.threads import side_by_side

MANIFEST = ".frameplug.json"
"""Lists the files that we wrote in a folder, each with the checksums that it may have."""


Content = bytes | Iterable[bytes]
"""Pieces may be made as they are asked for."""
BATCH_BYTES = 2**23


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


def _batches(content: Content) -> Iterator[list[bytes]]:
    batch, size = [], 0
    for piece in [content] if isinstance(content, bytes) else content:
        batch.append(piece)
        if (size := size + len(piece)) > BATCH_BYTES:
            yield batch
            batch, size = [], 0
    yield batch


def _write_through(drafts: Mapping[Path, Content]) -> list[str]:
    """New files, and their checksums. A second thread keeps the disk busy while this one makes more."""

    def write(file: BinaryIO, checksum: Any, batch: list[bytes]) -> None:
        checksum.update(text := b"".join(batch))
        file.write(text)

    def finish(file: BinaryIO) -> None:
        file.flush()
        os.fsync(file.fileno())

    checksums, tasks = [], []
    with ExitStack() as files, ThreadPoolExecutor(1) as writer:
        for path, content in drafts.items():
            file = files.enter_context(path.open("xb"))
            checksums.append(hashlib.sha256())
            tasks += [writer.submit(write, file, checksums[-1], batch) for batch in _batches(content)]
            tasks.append(writer.submit(finish, file))
        for task in tasks:
            task.result()
    return [checksum.hexdigest() for checksum in checksums]


def write_folder(folder: Path, files: Mapping[str, Content], keep_others: bool = False) -> None:
    """Our earlier files that are not among `files` go, lest they be read as part of this run."""
    check_folder(folder, files)
    earlier, names = _manifest(folder), [MANIFEST, *files, MANIFEST]
    drafts = [folder / f".{uuid.uuid4().hex}.part" for _ in names]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        written = _write_through(dict(zip(drafts[1:-1], files.values(), strict=True)))
        sums = {name: [one] for name, one in zip(files, written, strict=True)}
        during = earlier | {name: earlier.get(name, []) + new for name, new in sums.items()}
        final = earlier | sums if keep_others else sums
        lists = {drafts[0]: during, drafts[-1]: final}
        _write_through({draft: json.dumps({"files": listed}).encode() for draft, listed in lists.items()})
        for name in files:
            if (folder / name).exists():
                (folder / name).open("ab").close()  # fails now, not halfway, if a spreadsheet has it locked
        with _uninterrupted():
            for draft, name in zip(drafts, names, strict=True):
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
