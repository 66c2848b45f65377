"""Numbers as spreadsheets write them: with a decimal point or a decimal comma, and perhaps in thousands."""

import re
from collections.abc import Iterable

_WRITTEN = re.compile(r"([-+]?[\d.,]*\d[\d.,]*(?: \d{3}[\d.,]*)*)([eE][-+]?\d+)?\s*([^\d\s,.].*)?")
_TIDY = str.maketrans({"−": "-", "–": "-", "\xa0": " ", "\u202f": " ", "\u2009": " ", "'": " ", "’": " "})
_OTHER = {".": ",", ",": "."}


def _read(digits: str, decimal: str) -> str | None:
    """With a decimal point and no grouping; None if it is no number with this `decimal` mark."""
    group, point = re.escape(_OTHER[decimal]), re.escape(decimal)
    if re.fullmatch(rf"[-+]?(\d*|[1-9]\d{{0,2}}(({group}\d{{3}})+|( \d{{3}})+))({point}\d*)?", digits):
        return digits.replace(_OTHER[decimal], "").replace(" ", "").replace(decimal, ".")
    return None


def _readings(text: str) -> tuple[dict[str, float], str]:
    """The value by each decimal mark that makes sense of it, and any unit after it."""
    match = _WRITTEN.fullmatch(text.translate(_TIDY))
    if not match:
        return {}, ""
    # 1.234E+03 is never in thousands.
    marks = [mark for mark in _OTHER if not (match[2] and _OTHER[mark] in match[1])]
    plain = {mark: _read(match[1], mark) for mark in marks}
    return {mark: float(digits + (match[2] or "")) for mark, digits in plain.items() if digits}, match[
        3
    ] or ""


class Numbers:
    """Reads 1,234 by what the table's other numbers show, and refuses it where they show nothing."""

    def __init__(self, texts: Iterable[str], separator: str, decimal: str | None) -> None:
        self._seen = {text: _readings(text) for text in set(texts)}
        self._given = decimal
        telling = [(text, *values) for text, (values, _) in self._seen.items() if len(values) == 1]
        marks = {mark for _, mark in telling} or ({"."} if separator in (",", "\t", "|") else set())
        self._decimal = marks.pop() if len(marks) == 1 else None
        self._grouped = any(_OTHER[mark] in text for text, mark in telling)

    def read(self, text: str) -> tuple[float, str] | None:
        """The value and its unit; None if this is no number. Raises ValueError if it could be two."""
        values, unit = self._seen[text]
        if self._given:
            return (values[self._given], unit) if self._given in values else None
        if len(set(values.values())) < 2:
            return next(((value, unit) for value in values.values()), None)
        if self._decimal and (self._grouped or _OTHER[self._decimal] not in text):
            return values[self._decimal], unit
        small, large = sorted(values.values(), key=abs)
        raise ValueError(
            f"this could be {small:g} or {large:g}. Name the decimal mark, as in "
            '{ file = "...", decimal = "," }, or write numbers without thousands separators.'
        )
