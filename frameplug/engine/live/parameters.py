"""Reads and sets the properties of a live model's elements, in the script's own units.

A name of several words, such as "section 2 material 0 E", reaches into an element.
"""

import math
from collections.abc import Mapping

from frameplug.engine import opensees
from frameplug.errors import EngineError

Values = Mapping[tuple[int, str], float]
"""By element and name."""


class Parameters:
    """Full-precision values, through a parameter that exists only while it is read."""

    def __init__(self) -> None:
        self.ops = opensees.commands()
        self._spare = max(self.ops.getParamTags() or [0]) + 1

    def read(self, element: int, name: str) -> float:
        self.ops.parameter(self._spare, "element", element, *name.split())
        value = self.ops.getParamValue(self._spare)
        self.ops.remove("parameter", self._spare)
        return float(value)

    def write(self, element: int, name: str, value: float) -> None:
        self.ops.setParameter("-val", float(value), "-ele", element, *name.split())

    def holds(self, element: int, name: str, value: float) -> bool:
        """To round-off: a shell keeps Ep_mod as a product."""
        return math.isclose(self.read(element, name), value, rel_tol=1e-13)

    def takes(self, element: int, name: str) -> bool:
        """OpenSees ignores an unknown name in silence and reads back litter, so set one and look."""
        original = self.read(element, name)
        trial = 1.2345 * original + 1.2345 if math.isfinite(original) else 1.2345
        self.write(element, name, trial)
        taken = self.holds(element, name, trial)
        self.write(element, name, original)
        return taken


class Overrides:
    """Values that we have set, and what they were before."""

    def __init__(self) -> None:
        self.values: Values = {}
        self._originals: dict[tuple[int, str], float] = {}

    def apply(self, values: Values) -> bool:
        """Any other value of ours goes back to its original. Gives whether anything changed."""
        if values == self.values:
            return False
        parameters, held = Parameters(), self.values
        new = {}
        if reordered := list(values) != list(held):  # from one trial to the next they are the same
            new = {key: parameters.read(*key) for key in values.keys() - self._originals.keys()}
            self._originals |= new
            for key in held.keys() - values.keys():
                parameters.write(*key, self._originals[key])
        self.values = values
        # `Parameters.write`, less its call: a pushover comes here a million times.
        same, write = map(held.get, values) if reordered else held.values(), parameters.ops.setParameter
        for ((element, name), value), before in zip(values.items(), same, strict=True):
            if value != before:
                write("-val", float(value), "-ele", element, *name.split())
        for element, name in new:
            if not parameters.holds(element, name, values[element, name]):
                raise EngineError(
                    f"OpenSees ignored the new {name} of element {element}. Leave it out of the "
                    f"sections file."
                )
        return True

    def restore(self) -> Values:
        """Gives the values that were still ours. One that the script has changed since is its own."""
        ours = {}
        if self.values:
            with opensees.quiet():
                parameters, present = Parameters(), set(opensees.commands().getEleTags())
                for key, value in self.values.items():
                    if key[0] in present and parameters.holds(*key, value):
                        parameters.write(*key, self._originals[key])
                        ours[key] = value
        self.forget()
        return ours

    def forget(self) -> None:
        self.values, self._originals = {}, {}
