"""ETABS's load patterns, cases and combinations, its mass source and its spectra."""

import math
from collections import defaultdict
from graphlib import CycleError, TopologicalSorter

from frameplug.inputs.etabs.properties import NOTES, Keys
from frameplug.inputs.etabs.records import LARGEST, Entry, EtabsFile, to_number
from frameplug.model.actions.seismic import GRAVITY
from frameplug.model.arrays import Vector
from frameplug.model.building import MassSource

Factors = dict[str, float]
OWN_MASS = "(own mass)"
"""A load case that is the weight of the objects' own mass, where ETABS puts that."""
MOST_MODES, USUAL_MODES = 30, 12


class Cases:
    def __init__(self, file: EtabsFile) -> None:
        self.file, cases = file, file.named("LOADCASE")
        # In version 9 a LOADCASE is a pattern.
        old = {name: entry for name, entry in cases.items() if entry.all("SELFWEIGHT")}
        self.patterns = old | file.named("LOADPATTERN")
        self.cases = {name: entry for name, entry in cases.items() if name not in old}
        self.self_weight = {
            name: factor
            for name, entry in self.patterns.items()
            if (factor := entry.number("SELFWEIGHT", 0.0))
        }
        kinds = {name: entry.word("TYPE") for name, entry in self.patterns.items()}
        self.dead = [name for name, kind in kinds.items() if "DEAD" in kind]
        self.dead += [name for name in self.self_weight if not self.dead]
        self.live = [name for name, kind in kinds.items() if "LIVE" in kind and name not in self.dead]
        self.automatic: set[str] = set()
        """The patterns whose forces ETABS works out from a code."""
        for keyword in ("SEISMIC", "WIND", "NOTIONALLOAD"):
            for record in file.records(keyword):
                name = self.pattern("".join(record.words[:1]), record.line)
                if name not in self.automatic:
                    file.skip(
                        f"automatic {keyword.lower().removesuffix('load')} load",
                        record.line,
                        "its pattern is not solved",
                        False,
                    )
                self.automatic.add(name)
        for entry in self.patterns.values():
            entry.finish(f"{NOTES}|AUTO.*|NOTIONAL.*", stops=False)
        for keyword in ("FUNCTION", "RSCASE", "SHELLUNIFORMLOADSET", "THCASE", "STATICNL"):
            file.records(keyword)
        self.combinations = self._combinations()
        self.own_mass = self.added_mass = True
        """Whether the mass source has those of the objects, and those that are added at points."""

    def pattern(self, name: str, line: int) -> str:
        return self.file.find(self.patterns, name, "load pattern", line).name

    def _sum(self, entry: Entry, key: str, factor: str) -> Factors:
        total: Factors = defaultdict(float)
        for _, name, value in entry.factors((key,), factor):
            total[self.pattern(name, entry.line)] += value
        return dict(total)

    def _combinations(self) -> dict[str, Factors]:
        """Those that only add patterns up, however deeply they nest."""
        file, entries = self.file, self.file.named("COMBO")
        parts = {
            name: list(entry.factors(("LOAD", "LOADCASE", "LOADCOMBO", "COMBO", "SPEC"), "SF"))
            for name, entry in entries.items()
        }
        inner = {
            name: {
                own: file.find(entries, own, "COMBO", entries[name].line).name
                for key, own, _ in terms
                if key.endswith("COMBO")
            }
            for name, terms in parts.items()
        }
        try:
            order = list(
                TopologicalSorter({name: own.values() for name, own in inner.items()}).static_order()
            )
        except CycleError as error:
            circle = error.args[1]
            shown = " → ".join(circle if len(circle) < 8 else [*circle[:6], "..."])
            raise entries[circle[0]].error(f"it contains itself ({shown}). Remove one of these.") from None
        found: dict[str, Factors] = {}
        for name in order:
            entry, total = entries[name], defaultdict[str, float](float)
            sound = entry.word("TYPE", "ADD") in ("ADD", "LINEAR ADD")
            for key, own, factor in parts[name]:
                term = (
                    found.get(inner[name][own]) if key.endswith("COMBO") else self._term(key, own, entry.line)
                )
                sound &= term is not None
                for pattern, value in (term or {}).items():
                    total[pattern] += factor * value
            if not all(abs(value) < LARGEST for value in total.values()):
                raise entry.error("its factors multiply up to no real number. Check each SF.")
            if sound and total and not self.automatic.intersection(total):
                found[name] = dict(total)
            else:
                what = "combination with an envelope, a spectrum or an automatic load"
                file.skip(what, entry.line, "it is not offered", stops=False)
        return {name: found[name] for name in entries if name in found}

    def _term(self, key: str, name: str, line: int) -> Factors | None:
        if key == "SPEC":
            return None
        if key == "LOAD" or not self.cases:
            return {self.pattern(name, line): 1.0}
        case = self.file.find(self.patterns | self.cases, name, "load case", line)
        if case.name not in self.cases:
            return {case.name: 1.0}
        static = case.word("TYPE") == "LINEAR STATIC" and not case.all("ACCEL")
        return self._sum(case, "LOADPAT", "SF") if static else None

    def mass_source(self, levels: Vector) -> MassSource:
        file, sources = self.file, list(self.file.named("MASSSOURCE").values())
        loads: Factors = defaultdict(float)
        modal = [entry for entry in self.cases.values() if entry.word("TYPE").startswith("MODAL")]
        if sources:
            source = next((one for one in sources if one.flag("ISDEFAULT")), sources[0])
            source = file.named("MASSSOURCE").get(modal[0].text("MASSSOURCE", "") if modal else "", source)
            self.added_mass = source.flag("INCLUDEADDEDMASS", True)
            own, loaded = source.flag("INCLUDEELEMENTS", True), source.flag("INCLUDELOADS")
            lateral, vertical = source.flag("INCLUDELATERALMASS", True), source.flag("INCLUDEVERTICALMASS")
            lumped = source.flag("LUMPATSTORIES", True)
            if source.flag("INCLUDEMOVE"):
                file.skip("MASSSOURCE INCLUDEMOVE", source.line, "the mass is not moved", stops=False)
            for record in file.records("MASSSOURCELOAD"):
                if len(record.words) != 3 or math.isnan(factor := to_number(record.words[2])):
                    raise file.error(record.line, "it needs a source, a pattern and a factor. Mend the line.")
                if record.words[0] == source.name:
                    loads[self.pattern(record.words[1], record.line)] += factor
        else:
            source = file.only("MASSOPTIONS")
            kind = source.word("SOURCE", "MASS")
            own, loaded, lateral = kind != "LOADS", kind != "MASS", True
            vertical, lumped = not source.flag("LATERALONLY", True), source.flag("STORYLEVELONLY", True)
            loads |= self._sum(source, "LOAD", "FACTOR")
            self.added_mass = own
        self.own_mass, factors = own, {OWN_MASS: 1.0} | (dict(loads) if loaded else {})

        modes = file.only("DYNAMICS").number("MODES", USUAL_MODES, 0)
        modes = modal[0].number("MAXMODES", modes, 0) if modal else modes
        directions = (0, 1) * lateral + (2,) * vertical
        return MassSource(factors, directions, levels if lumped else (), int(min(max(modes, 3), MOST_MODES)))

    def p_delta(self, mass: MassSource) -> Factors:
        """The loads whose axial forces soften the model."""
        entry = self.file.only("PDELTA")
        method = entry.word("METHOD", "NONE")
        if method == "NONE":
            return {}
        key = next((key for key in ("LOADPAT", "LOADCASE") if entry.all(key)), "LOAD")
        loads = self._sum(entry, key, "SF" if entry.all("SF") else "FACTOR")
        entry.finish("MAXITER|TOL.*")
        return dict(mass.factors) if method.startswith("NON") or "MASS" in method else loads

    def spectra(self) -> dict[str, Keys]:
        """The keys of a seismic case, for each spectrum case whose function is a table."""
        file, found = self.file, {}
        for name, entry in (self.cases | file.named("RSCASE")).items():
            if entry.keyword == "RSCASE":
                terms = [
                    (axis, entry.text(f"FUNC{axis}"), entry.number(f"SF{axis}", 1.0))
                    for axis in "123"
                    if entry.all(f"FUNC{axis}")
                ]
            elif entry.word("TYPE") == "RESPONSE SPECTRUM":
                pairs = zip(entry.all("ACCEL"), entry.factors(("FUNC",), "SF"), strict=False)
                terms = [(axis.upper().removeprefix("U"), own, factor) for axis, (_, own, factor) in pairs]
            else:
                continue
            level = {term[1:] for term in terms if term[0] in ("1", "2")}
            table = self._table(min(level)[0], entry.line) if len(level) == 1 else None
            if not table or entry.number("ANG", entry.number("ANGLE", 0.0)):
                file.skip(
                    "spectrum case", entry.line, "it is not one table along X or Y, so is not offered", False
                )
                continue
            scale = min(level)[1] * file.length / GRAVITY
            found[name] = {
                "spectrum": {
                    "periods": table[::2],
                    "accelerations": [float(f"{a * scale:.6g}") for a in table[1::2]],
                },
                "directions": ["xy"[int(axis) - 1] for axis, _, _ in terms if axis in ("1", "2")],
                "damping": entry.number("CONSTDAMP", entry.number("DAMP", 0.05)),
                "accidental_torsion": entry.number("ECCENRATIOTYPICAL", entry.number("ECCENTRICITY", 0.0)),
            }
        return found

    def _table(self, name: str, line: int) -> list[float]:
        """Period, value, period, value and so on."""
        function = self.file.find(self.file.named("FUNCTION"), name, "FUNCTION", line)
        values = [to_number(word) for text in function.all("TIMEVAL") for word in text.split()]
        if len(values) % 2 or any(map(math.isnan, values)):
            raise function.error("TIMEVAL needs pairs of numbers. Mend the line.", "TIMEVAL")
        return values
