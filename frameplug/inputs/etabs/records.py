"""The grammar of ETABS's text files, and the list of what in one is not understood."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

from frameplug.errors import InputError
from frameplug.inputs.schema.fields import plain_name
from frameplug.inputs.text import exact_text
from frameplug.units import FOOT, INCH, KIP, NUMBER, POUND

T = TypeVar("T")
TOKEN = re.compile(r'"((?:[^"]|"")*+)"|([^\s"]+)|"')
FORCES = {
    **{
        "N": ("N", 1.0),
        "KN": ("kN", 1e3),
        "KGF": ("kgf", 9.80665),
        "LB": ("lbf", POUND),
        "KIP": ("kip", KIP),
    },
    **dict.fromkeys(("TONF", "TON"), ("tf", 9806.65)),
}
LENGTHS = {"MM": ("mm", 1e-3), "CM": ("cm", 1e-2), "M": ("m", 1.0), "IN": ("in", INCH), "FT": ("ft", FOOT)}
LARGEST = 1e20
NO_EFFECT = re.compile(
    r"PROGRAM|TITLE\d?|RLLF|PROJECTINFO|GROUP|END|TOWER|MODELHINGESINLINKS|ELEVATION|(GEN)?GRID.*|COORDSYSTEM|"
    r"(?!.*(CURVE|OFFSET|THICKNESS)).*(PREFERENCES?|DATA|OVERWRITES?|NAME|COMMENTS)|DIM.*LINE|REFERENCE.*|"
    r"TABLE.*|DATABASE.*|SECTIONCUT.*|NAMED.*|DEVELOPED.*|GENERALIZED.*|GENDISP.*|.*STRIP.*|AREAUSERMESH|"
    r".*HINGE.*|.*VIBRATION.*|AUTOCONSTRUCTION.*|"
    # Definitions count only where they are assigned, and the assignment is then listed.
    r"(?!.*(ASSIGN|LOAD)).*(SECTION|PROP|SPRING|DEFINITION)|PANELZONE"
)
"""Records that bear on no linear analysis: names, drawing aids, and choices for design."""


@dataclass(frozen=True)
class Record:
    line: int
    words: list[str]
    """After the keyword."""


@dataclass
class Unread:
    """One kind of thing that is left out, or taken only roughly."""

    what: str
    line: int
    """The first."""
    effect: str
    stops: bool
    """Whether it would change the stiffness or the loads."""
    count: int = 0


@dataclass
class Entry:
    """The pairs of key and value of one object, from all its records. It notes which are asked for."""

    file: "EtabsFile"
    keyword: str
    names: tuple[str, ...]
    lines: list[int] = field(default_factory=list)
    pairs: list[tuple[str, str, int]] = field(default_factory=list)
    asked: set[str] = field(default_factory=set)

    @property
    def name(self) -> str:
        return self.names[0]

    @property
    def line(self) -> int:
        return self.lines[0]

    def error(self, message: str, key: str = "") -> InputError:
        line = next((line for own, _, line in reversed(self.pairs) if own == key), self.line)
        return self.file.error(line, f"{' '.join([self.keyword, *self.names])[:80]}: {message}")

    def all(self, key: str) -> list[str]:
        self.asked.add(key)
        return [value for own, value, _ in self.pairs if own == key]

    def text(self, key: str, default: str | None = None) -> str:
        if values := self.all(key):
            return values[-1]
        if default is None:
            raise self.error(f"{key} is missing. Export the model again.")
        return default

    def word(self, key: str, default: str = "") -> str:
        return self.text(key, default).upper()

    def flag(self, key: str, default: bool = False) -> bool:
        word = self.word(key, "YES" if default else "NO")
        if word not in ("YES", "NO", "TRUE", "FALSE"):
            raise self.error(f'{key} is "{word[:30]}". Give "Yes" or "No".', key)
        return word in ("YES", "TRUE")

    def number(
        self, key: str, default: float | None = None, low: float = -LARGEST, high: float = LARGEST
    ) -> float:
        """In the file's units."""
        if default is not None and not self.all(key):
            return default
        value = to_number(text := self.text(key))
        if not low <= value <= high:
            within = f" from {low:g} to {high:g}" * ((low, high) != (-LARGEST, LARGEST))
            raise self.error(f'{key} is "{text[:30]}". Give a number{within}.', key)
        return value

    def size(self, key: str, default: float | None = None) -> float:
        """A positive length, in metres."""
        if default is not None and not self.all(key):
            return default
        return self.number(key, None, 1e-6 / self.file.length, 1e4 / self.file.length) * self.file.length

    def factors(self, keys: tuple[str, ...], factor: str) -> Iterator[tuple[str, str, float]]:
        """Each of these keys, with its value and the factor that follows it."""
        self.asked |= {*keys, factor}
        for (key, name, line), after in zip(self.pairs, [*self.pairs[1:], ("", "", 0)], strict=False):
            if key in keys:
                if after[0] != factor or math.isnan(value := to_number(after[1])):
                    raise self.file.error(
                        line, f'{key} "{name[:40]}" has no number as its {factor}. Add one.'
                    )
                yield key, name, value

    def finish(self, harmless: str = "", stops: bool = True) -> None:
        """Lists the keys that were not asked for, but for those that match `harmless`."""
        for key, _, line in self.pairs:
            if key not in self.asked and not re.fullmatch(harmless, key):
                self.file.skip(f"{self.keyword} {key[:40]}", line, "it is left out", stops)
        self.asked |= {key for key, _, _ in self.pairs}


def to_number(text: str) -> float:
    """NaN if it is none. A decimal comma is read."""
    text = text.replace(",", ".")
    value = float(text) if len(text) < 50 and text.isascii() and re.fullmatch(NUMBER, text) else math.nan
    return value if abs(value) <= LARGEST else math.nan


class EtabsFile:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.warnings: list[str] = []
        text, self.encoding = exact_text(path, self.warnings)
        self.lines = re.findall(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+", text)
        """With their own ends, so that they join to the same bytes."""
        self.unread: dict[str, Unread] = {}
        self._records: dict[str, list[Record]] = defaultdict(list)
        self._taken: set[str] = set()
        self._entries: dict[str, dict[tuple[str, ...], Entry]] = {}
        self._parse()
        self._read_units()

    def _parse(self) -> None:
        for number, line in enumerate(self.lines, 1):
            line = line.strip("\ufeff\x1a \t\r\n")
            if re.match(r"\$\s*(LOG\s*$|END OF MODEL)|END$", line, re.IGNORECASE):
                return
            if not line or line[0] == "$" or not (tokens := list(TOKEN.finditer(line))):
                continue
            keyword = tokens[0][0].upper()
            if not re.fullmatch(r"[A-Z][A-Z0-9_%/-]{0,50}", keyword):
                raise self.error(number, f"{line[:30]!r} is not an ETABS record. Mend or remove the line.")
            if any(token[0] == '"' for token in tokens) and not NO_EFFECT.fullmatch(keyword):
                raise self.error(number, "a quote is not closed. Mend the line, or export the model again.")
            words = [token[2] or plain_name((token[1] or "").replace('""', '"')) for token in tokens[1:]]
            self._records[keyword].append(Record(number, words))
        self.warnings.append(
            f"{self.path.name} has no END line, so it MAY BE CUT SHORT. If ETABS wrote it, export it again."
        )

    def _read_units(self) -> None:
        if not (found := self.records("UNITS")):
            raise InputError(
                f"{self.path}: it has no UNITS line, so it is not a whole ETABS text file. Export it again."
            )
        force, length = ([word.upper() for word in found[-1].words] + ["", ""])[:2]
        if force not in FORCES or length not in LENGTHS:
            raise self.error(
                found[-1].line,
                f'the units "{force[:20]}" and "{length[:20]}" are not known. Export it in one of '
                f"{', '.join(FORCES)} with one of {', '.join(LENGTHS)}.",
            )
        (self.force_unit, self.force), (self.length_unit, self.length) = FORCES[force], LENGTHS[length]
        self.stress = self.force / self.length**2

    def place(self, line: int) -> str:
        return f"{self.path}, line {line}"

    def error(self, line: int, message: str) -> InputError:
        return InputError(f"{self.place(line)}: {message}")

    def records(self, keyword: str) -> list[Record]:
        self._taken.add(keyword)
        return self._records.get(keyword, [])

    def entry(self, keyword: str, record: Record, names: int, into: Entry | None = None) -> Entry:
        """Of one record, which starts with so many names."""
        if len(record.words) < names or not all(record.words[:names]):
            raise self.error(
                record.line, f"{keyword} lacks a name. Mend the line, or export the model again."
            )
        entry, rest = into or Entry(self, keyword, tuple(record.words[:names])), record.words[names:]
        entry.lines.append(record.line)
        entry.pairs += [
            (key.upper(), value, record.line)
            for key, value in zip(rest[::2], [*rest[1::2], ""], strict=False)
        ]
        return entry

    def entries(self, keyword: str, names: int = 1) -> dict[tuple[str, ...], Entry]:
        """With the records of each object merged."""
        if keyword not in self._entries:
            found = self._entries[keyword] = {}
            for record in self.records(keyword):
                key = tuple(record.words[:names])
                found[key] = self.entry(keyword, record, names, found.get(key))
        return self._entries[keyword]

    def named(self, keyword: str) -> dict[str, Entry]:
        return {entry.name: entry for entry in self.entries(keyword).values()}

    def only(self, keyword: str) -> Entry:
        """Of records that have no name. It is empty if there are none."""
        return self.entries(keyword, 0).get((), Entry(self, keyword, (), [1]))

    def find(self, known: Mapping[str, T], name: str, kind: str, line: int) -> T:
        """ETABS minds no case in names."""
        if name in known:
            return known[name]
        for own, value in known.items():
            if own.casefold() == name.casefold():
                return value
        raise self.error(line, f'there is no {kind} "{name[:40]}". Mend the name, or export the model again.')

    def skip(self, what: str, line: int, effect: str, stops: bool = True) -> None:
        found = self.unread.setdefault(what, Unread(what, line, effect, stops))
        found.count, found.line, found.stops = found.count + 1, min(found.line, line), found.stops or stops

    def skip_the_rest(self) -> None:
        for keyword, records in self._records.items():
            if keyword not in self._taken and not NO_EFFECT.fullmatch(keyword):
                for record in records:
                    self.skip(keyword, record.line, "it is left out")
