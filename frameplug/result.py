"""A finished analysis."""

import os
import sys
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import orjson

from frameplug import limits
from frameplug.errors import InputError
from frameplug.inputs.text import read_bytes
from frameplug.report.text import summary
from frameplug.results.document import FORMAT
from frameplug.results.export import stiffness_commands
from frameplug.results.folder import Content, write_folder
from frameplug.results.json_text import to_json
from frameplug.results.packed import unpacked, with_plain_rows
from frameplug.results.sheets import csv_files, to_workbook
from frameplug.results.tables import result_sheets, result_tables
from frameplug.threads import collector_paused, return_free_memory


class Result(Mapping[str, Any]):
    """The content of `result.json`, as a read-only mapping: `result["cases"]["service"]`."""

    # A script's steps are made without `__init__`.
    _files: Mapping[str, bytes] = {}
    _protected: Path | None = None
    _packed: frozenset[str] = frozenset()
    """The keys that may still hold `Packed` tables."""

    def __init__(
        self,
        document: dict[str, Any],
        files: Mapping[str, bytes] | None = None,
        protected: Path | None = None,
    ) -> None:
        """`files` are saved with it, and the `protected` input is never written over."""
        self._document, self._files, self._protected = (
            document,
            files or {},
            protected and protected.resolve(),
        )

        self._packed = frozenset(document.keys() & {"cases", "model"})

    def __getitem__(self, key: str) -> Any:
        if key in self._packed:
            return_free_memory()
            with collector_paused():
                unpacked(self._document[key])
            self._packed -= {key}
        return self._document[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._document)

    def __len__(self) -> int:
        return len(self._document)

    @property
    def converged(self) -> bool:
        """Whether every case did."""
        return bool(self["converged"])

    @property
    def warnings(self) -> list[str]:
        return list(self["warnings"])

    @property
    def cases(self) -> dict[str, Any]:
        return dict(self["cases"])

    def __repr__(self) -> str:
        text, encoding = summary(self._document), getattr(sys.stdout, "encoding", None) or "utf-8"
        try:
            text.encode(encoding)
        except UnicodeEncodeError:  # as in a Japanese console, which lacks the dot of kN·m
            return text.replace("·", ".").encode(encoding, "backslashreplace").decode(encoding)
        return text

    def _repr_html_(self) -> str:
        from frameplug.report.page import verdict_html

        return verdict_html(dict(self))

    def save(self, folder: str | os.PathLike[str], *, report: bool = True, xlsx: bool = False) -> None:
        """Writes `result.json`, the CSV tables, `report.html` and, if asked, `tables.xlsx`."""
        if self._protected:
            keep_input(self._protected, Path(folder))
        files: dict[str, Content] = {"result.json": to_json(self._document), **self._files}
        files |= csv_files(result_tables(self._document))
        last, case = next(reversed(self._document["cases"].items()))
        if "opensees" in case:
            for suffix in ("py", "tcl"):
                files[f"stiffness.{suffix}"] = stiffness_commands(dict(self), last, suffix == "tcl").encode()
        if report:
            from frameplug.report.page import report_page

            shown = self._document | {
                "model": self["model"],
                "cases": with_plain_rows(self._document["cases"]),
            }
            files["report.html"] = report_page(shown).encode()
        if xlsx:
            files["tables.xlsx"] = to_workbook(result_sheets(self._document))
        with collector_paused():
            write_folder(Path(folder), files)


def keep_input(model: Path, folder: Path) -> None:
    if (target := folder / "cracked.e2k").exists() and model.exists() and target.samefile(model):
        raise InputError(
            f"{target} is the input, which is never written over. Choose another folder with --out."
        )


def report_saved(
    result: Result, folder: Path, cases: Sequence[str], members: Sequence[str], xlsx: bool
) -> None:
    """Adds a report to a folder. Other results in it stay only if this result is theirs."""
    from frameplug.report.page import report_page

    document = dict(result)
    try:
        files = {"report.html": report_page(document, cases, members).encode()}
        files |= {"tables.xlsx": to_workbook(result_sheets(document))} if xlsx else {}
    except InputError:
        raise
    except (LookupError, TypeError, AttributeError, ValueError) as error:
        raise InputError(f"The result has been edited or damaged ({error!r}). Run the model again.") from None
    if (folder / "result.json").exists() and dict(load_result(folder)) != document:
        raise InputError(f"{folder} holds the results of another run. Choose another folder with --out.")
    write_folder(folder, files, keep_others=True)


def load_result(path: str | os.PathLike[str]) -> Result:
    """A saved result, from its folder or its `result.json`."""
    file = Path(path, "result.json") if Path(path).is_dir() else Path(path)
    try:
        document = orjson.loads(read_bytes(file, limits.RESULT_BYTES).removeprefix(b"\xef\xbb\xbf"))
    except ValueError as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"{file}: this is not a whole result.json ({error}). Run the model again.") from None
    if isinstance(document, dict) and isinstance(document.get("format"), int) and document["format"] > FORMAT:
        raise InputError(
            f"{file}: it has format {document['format']}, and this frameplug reads up to {FORMAT}. "
            "Upgrade frameplug."
        )
    if (
        not isinstance(document, dict)
        or not {"format", "cases", "model", "units", "settings", "sections"} <= document.keys()
    ):
        raise InputError(
            f"{file}: this is not a frameplug result. Give the folder that `frameplug run` wrote."
        )
    return Result(document)
