"""What a script does between its analyses that makes its own printed numbers mislead."""

from typing import Any

from frameplug.engine.live.elements import Element
from frameplug.engine.live.hooks import Hook
from frameplug.wording import some

ADDED = (
    "this script analyses separate load cases on one model. Cracked results do not add: each case cracks "
    "only under its own load, so their sum is too stiff. Analyse each combination as one load."
)
UNCRACKED = (
    "{} ran on gross stiffness, uncracked: no static step came before. To crack the model for an "
    "earthquake, give the sections file a [seismic] table."
)
UNSHAKEN = (
    "{} ran on the stiffness of the last static step, and shaking cracks nothing further. To crack the "
    "model for an earthquake, give the sections file a [seismic] table."
)
JOLT = (
    "the time history starts out of balance: the spectrum softened the model after its static step, so "
    "that load settles further at the start. Begin the record with some quiet time."
)
STALE_FORCES = (
    "after `eigen`, element forces are the spectrum's stiffness times the static step's displacements. "
    "Read static forces before it."
)
DROPPED = (
    "element {} cracked in an earlier step, but the script changed it and no [[assign]] selects it now. It "
    "ran uncracked, so the steps do not compare. Give each size a section of its own."
)
PASSED_OVER = "a static analysis ran as it is, on a model in which the sections file selects no element."


class Habits:
    def __init__(self) -> None:
        self.notes: dict[str, None] = {}
        """Warnings about the run as a whole, in order."""
        self.new_loading = True
        """Whether the load patterns or the model have changed since the last static step."""
        self._unloaded = False
        self._shape: object = None
        self._cracked: set[tuple[int, ...]] = set()

    def note(self, text: str) -> None:
        self.notes[text] = None

    def surveyed(self, cracking: list[Element], others: list[Element]) -> None:
        """A study that varies a size takes its elements out of a selection by `area`."""
        if dropped := [one.tag for one in others if (one.tag, *one.nodes) in self._cracked]:
            self.note(DROPPED.format(some(dropped)))
        self._cracked.update((one.tag, *one.nodes) for one in cracking)

    def stepped(self, shape: object) -> None:
        """`shape` is equal for models of the same nodes and elements."""
        if self._unloaded and shape == self._shape:
            self.note(ADDED)
        self._shape, self._unloaded, self.new_loading = shape, False, False

    def hooks(self) -> dict[str, Hook]:
        def load(command: Any, *arguments: Any) -> Any:
            self.new_loading = True
            return command(*arguments)

        def unload(command: Any, *arguments: Any) -> Any:
            if arguments[:1] in ((), ("loadPattern",), ("pattern",)):
                self.new_loading = self._unloaded = True
            return command(*arguments)

        return {"pattern": load, "loadConst": load, "wipe": unload, "reset": unload, "remove": unload}
