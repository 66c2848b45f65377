"""Shows that a long run is alive."""

import sys
import time
from types import TracebackType

from frameplug.wording import printable

QUIET_SECONDS = 2.0


class ProgressLine:
    """One line that rewrites itself on a terminal, or a line every few seconds in a log."""

    def __init__(self) -> None:
        self._stream = sys.stderr
        self._live = self._stream.isatty()
        self._due = time.monotonic() + (0.5 if self._live else QUIET_SECONDS)
        self._width = 0

    def __call__(self, case: str, solves: int, residual: float) -> None:
        self.show(f"{printable(case)[:40]}: solve {solves}, residual {residual:.1e}")

    def show(self, text: str) -> None:
        if time.monotonic() >= self._due:
            self._due = time.monotonic() + (0.1 if self._live else QUIET_SECONDS)
            self._width = max(self._width, len(text))
            print(
                "\r" + text.ljust(self._width) if self._live else text + "\n",
                end="",
                file=self._stream,
                flush=True,
            )

    def __enter__(self) -> "ProgressLine":
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        if self._live and self._width:
            print("\r" + " " * self._width + "\r", end="", file=self._stream, flush=True)
