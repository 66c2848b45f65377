"""Runs a user's script as Python would, and says where in it things go wrong."""

import linecache
import re
import runpy
import sys
import traceback
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, redirect_stderr
from io import StringIO
from pathlib import Path
from types import FrameType
from typing import Any, TextIO

import numpy as np

from frameplug.engine import opensees
from frameplug.engine.live.hooks import Hook
from frameplug.engine.live.notebook import run_notebook
from frameplug.errors import FrameplugError, InputError, UnstableError


class ScriptError(InputError):
    """The script's own, which it would meet without us."""


class _Tee(StringIO):
    """Passes text on, and remembers it: OpenSees gives its reasons only on stderr."""

    def __init__(self, stream: TextIO) -> None:
        super().__init__()
        self._stream = stream

    def write(self, text: str) -> int:
        self._stream.write(text)
        return super().write(text)

    def flush(self) -> None:
        self._stream.flush()

    def fileno(self) -> int:
        return self._stream.fileno()


def run_script(path: Path, arguments: Sequence[str] = ()) -> None:
    if not path.is_file():
        raise InputError(f"{path}: there is no such file. Check its name and folder.")
    argv, search = sys.argv, list(sys.path)
    sys.argv = [str(path), *arguments]
    sys.path.insert(0, str(path.resolve().parent))
    said = _Tee(sys.stderr)
    try:
        with redirect_stderr(said):
            if path.suffix.lower() == ".ipynb":
                run_notebook(path)
            else:
                runpy.run_path(str(path), run_name="__main__")
    except SystemExit as stop:
        if stop.code not in (None, 0):
            raise ScriptError(f"{_line(stop, path)}: the script exits with {stop.code!r}.") from None
    except UnstableError as error:
        raise UnstableError(f"{_line(error, path)}: {error}") from None
    except FrameplugError as error:
        raise InputError(
            *(f"{_line(error, path)}: {problem}" for problem in str(error).splitlines())
        ) from None
    except Exception as error:
        reason = f"{type(error).__name__}: {error}"
        if isinstance(error, opensees.commands().OpenSeesError):
            reason = "OpenSees refused this command: " + re.sub(
                r"\s+", " ", " ".join(said.getvalue().strip().splitlines()[-3:])
            )
        raise ScriptError(f"{_line(error, path)}: {reason}") from None
    finally:
        sys.argv, sys.path[:] = argv, search


@contextmanager
def uncatchable(stop: type[BaseException]) -> Iterator[Callable[[], None]]:
    """Gives a function to call just before raising `stop`, so that a bare `except:` does not swallow it.

    A script that went on unsolved would write zeros over the results of its last real run.
    """
    before = sys.gettrace()

    def trace(frame: FrameType, event: str, _: Any) -> Any:
        if event == "line" and re.match(
            r"\s*except\s*:", linecache.getline(frame.f_code.co_filename, frame.f_lineno)
        ):
            raise stop
        return trace

    def arm() -> None:
        sys.settrace(lambda *_: None)  # frames are traced only while there is a global tracer
        for frame, _ in traceback.walk_stack(sys._getframe()):
            if frame.f_code is run_script.__code__:
                break
            frame.f_trace = trace

    try:
        yield arm
    finally:
        sys.settrace(before)


def _line(error: BaseException, script: Path) -> str:
    """The last line reached in the script, or in a module beside it."""
    if isinstance(error, SyntaxError) and error.filename:
        return f"{error.filename}, line {error.lineno}"
    folder = script.resolve().parent
    frames = [
        frame
        for frame in traceback.extract_tb(error.__traceback__)
        if frame.filename.startswith(f"{script}, ")
        or (Path(frame.filename).is_file() and Path(frame.filename).resolve().parent == folder)
    ]
    return f"{frames[-1].filename}, line {frames[-1].lineno} `{frames[-1].line}`" if frames else str(script)


def guards() -> dict[str, Hook]:
    """Hooks that refuse the beams on which OpenSees would end the process, sometimes with status 0."""
    vectors: dict[int, Any] = {}

    def transformation(command: Any, *arguments: Any) -> Any:
        answer = command(*arguments)
        vectors[arguments[1]] = arguments[2:5]
        return answer

    def element(command: Any, *arguments: Any) -> Any:
        ops = opensees.commands()
        if arguments and re.search("BeamColumn$|TimoshenkoBeam", str(arguments[0])):
            try:
                start, end = (np.array(ops.nodeCoord(node)) for node in arguments[2:4])
            except (ops.OpenSeesError, ValueError):
                return command(*arguments)
            _check_beam(arguments, end - start, vectors)
        return command(*arguments)

    return {"geomTransf": transformation, "element": element}


def _check_beam(arguments: Sequence[Any], chord: Any, vectors: dict[int, Any]) -> None:
    kind, tag, start, end, *rest = arguments
    if not chord.any():
        raise InputError(
            f"element {tag} has zero length: nodes {start} and {end} are at one place. Move one."
        )
    ways = 6 if len(chord) == 3 else 3
    if any(opensees.commands().getNDF(node)[0] < ways for node in (start, end)):
        raise InputError(
            f"element {tag} needs {ways} directions at its nodes. Use model('basic', '-ndm', {len(chord)}, "
            f"'-ndf', {ways})."
        )
    if len(chord) < 3:
        return
    numbers = rest[: next((i for i, value in enumerate(rest) if isinstance(value, str)), len(rest))]
    # The older form of the others gives the points and the section before the transformation.
    at = -1 if kind.lower().startswith("elastic") or len(numbers) > 2 else 0
    vector = vectors.get(numbers[at], ()) if numbers else ()
    if len(vector) == 3 and not np.cross(chord, vector).any():
        raise InputError(
            f"element {tag} lies along its geomTransf's vecxz {tuple(vector)}. Give a vector across the "
            "element."
        )
