"""Reads text in the encodings that people's programs save, and parses TOML and JSON."""

import codecs
import json
import re
import tomllib
from collections import Counter
from pathlib import Path
from typing import Any

from frameplug import limits
from frameplug.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def read_bytes(path: Path, most: int = limits.FILE_BYTES) -> bytes:
    try:
        if not path.is_file():
            raise InputError(f"{path}: there is no such file. Check its name and folder.")
        if path.stat().st_size > most:
            raise InputError(
                f"{path}: {path.stat().st_size / 1e6:.0f} MB is over the limit of {most / 1e6:.0f} MB. "
                "Split the model."
            )
        return path.read_bytes()
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: it cannot be read ({error}). Check its name and permissions.") from None


def read_text(path: Path, warnings: list[str], encoding: str | None = None) -> str:
    """A file's text with \\n line ends. A guessed code page is added to `warnings`."""
    content = read_bytes(path)
    marked = _marked(content)
    try:
        text = content.decode(marked or encoding or "utf-8")
    except LookupError:
        raise InputError(
            f'{path}: unknown encoding "{encoding}". Use one like "utf-8" or "cp1251".'
        ) from None
    except UnicodeError as error:
        if marked or encoding:
            raise InputError(
                f"{path}: it is not valid {marked or encoding} ({error}). Save it again as UTF-8."
            ) from None
        page = _code_page(content, path)
        text = content.decode(page)
        word = next(word for word in re.split("[ ,;\t\r\n]", text) if not word.isascii())
        warnings.append(
            f"{path.name} is not UTF-8 and was read as {page}. If {word[:30]!r} is wrong, save it as UTF-8."
        )
    if "\0" in text:
        raise InputError(f"{path}: this is not a text file. Save it as UTF-8 text.")
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def _marked(content: bytes) -> str | None:
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if not marked and content[:400].count(0) > len(content[:400]) / 8:
        marked = "utf-16-le" if content[1:400:2].count(0) > content[:400:2].count(0) else "utf-16-be"
    return marked


def exact_text(path: Path, warnings: list[str]) -> tuple[str, str]:
    """A file's text, and the encoding that turns it back into the same bytes."""
    content = read_bytes(path)
    encoding = (_marked(content) or "utf-8").removesuffix("-sig")
    if encoding in ("utf-16", "utf-32"):
        encoding += "-le" if content[0] == 0xFF else "-be"
    try:
        text = content.decode(encoding)
    except UnicodeError as error:
        if encoding != "utf-8":
            raise InputError(f"{path}: it is not valid {encoding} ({error}). Export it again.") from None
        try:
            encoding = _code_page(content, path)
        except InputError:
            encoding = "latin-1"
        text = content.decode(encoding)
        warnings.append(
            f"{path.name} is not UTF-8 and was read as {encoding}, so names may be misspelt here."
        )
    if "\0" in text:
        raise InputError(f"{path}: this is not a text file. Export the model as text.")
    return text, encoding


def _code_page(content: bytes, path: Path) -> str:
    """A one-byte page never changes a number, so a wrong guess can only misspell a name."""
    # In Cyrillic whole words are above ASCII; in Western text it is a letter here and there.
    letters = [index for index, byte in enumerate(content[:1_000_000]) if byte >= 0xC0]
    beside_latin = sum(
        content[max(index - 1, 0) : index].isalpha() or content[index + 1 : index + 2].isalpha()
        for index in letters
    )
    for page in ("cp1251", "cp1252") if beside_latin < len(letters) / 2 else ("cp1252", "cp1250", "cp1251"):
        try:
            content.decode(page)
        except UnicodeError:
            continue
        return page
    raise InputError(f"{path}: its encoding is not recognised. Save it again as UTF-8.")


def parse_keys(text: str, path: Path) -> dict[str, Any]:
    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        keys = dict(pairs)
        if len(keys) < len(pairs):
            twice = Counter(key for key, _ in pairs).most_common(1)[0][0]
            raise ValueError(f'the key "{twice}" is given twice')
        return keys

    is_json = path.suffix.lower() == ".json" or text.lstrip().startswith("{")
    try:
        keys = json.loads(text, object_pairs_hook=unique) if is_json else tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        hint = 'Mend that line. Numbers take a decimal point, and text takes straight "quotes".'
        if "Invalid statement" in str(error) or "Invalid initial character" in str(error):
            hint += " So does a name that has spaces or letters outside A to Z."
        if "\xa0" in text:
            line = text.count("\n", 0, text.index("\xa0")) + 1
            hint += f" Line {line} has a no-break space, as pasted text often does: retype it."
        raise InputError(
            f"{path}: this is not valid {'JSON' if is_json else 'TOML'}: {str(error)[:200]}. {hint}"
        ) from None
    if not isinstance(keys, dict) or not keys:
        raise InputError(f"{path}: it holds no keys. `frameplug example floor` writes a model to start from.")
    keys.pop("$schema", None)  # for the editor
    return keys
