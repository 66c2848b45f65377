"""Which runs a sweep makes: `KEY=VALUES` over a grid, or in seeded samples."""

import copy
import math
import re
from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np

from frameplug import limits
from frameplug.errors import InputError
from frameplug.units import NUMBER

Setting = dict[str, Any]
"""One run's value of each varied key."""


def _value(text: str) -> Any:
    text = text.strip()
    if re.fullmatch(NUMBER, text):
        return int(text) if re.fullmatch(r"[-+]?\d{1,15}", text) else float(text)
    return {"true": True, "false": False}.get(text, text)


def plan(varied: Sequence[str], samples: int | None, seed: int) -> list[Setting]:
    """VALUES is a list `a,b,c`; or `low:high:count`; or, with samples, `low:high`."""
    choices: dict[str, list[Any]] = {}
    rng = np.random.default_rng(seed)
    _check_size(samples or 0)
    for text in varied:
        key, _, values = (part.strip() for part in text.partition("="))
        span = re.fullmatch(rf"({NUMBER}):({NUMBER})(?::([1-9]\d{{0,8}}))?", values)
        if (
            not key
            or key in choices
            or not all(map(str.strip, values.split(",")))
            or (":" in values and not (span and (span[3] or samples)))
        ):
            raise InputError(
                f'--vary "{text}": write each key once, as KEY=a,b,c or KEY=low:high:count, or with '
                "--samples as KEY=low:high."
            )
        if span and not span[3]:
            low, high = float(span[1]), float(span[2])
            choices[key] = [float(f"{low + share * (high - low):.6g}") for share in rng.random(samples or 0)]
            continue
        _check_size(int(span[3]) if span else 0)
        listed = (
            [f"{value:.10g}" for value in np.linspace(float(span[1]), float(span[2]), int(span[3]))]
            if span
            else values.split(",")
        )
        choices[key] = [
            _value(listed[i])
            for i in (rng.integers(len(listed), size=samples) if samples else range(len(listed)))
        ]
    if not choices:
        raise InputError(
            "Nothing is varied. Give one or more of --vary KEY=VALUES, such as --vary deck.skew=0,20,40."
        )
    _check_size(samples or math.prod(map(len, choices.values())))
    rows = zip(*choices.values(), strict=True) if samples else product(*choices.values())
    return [dict(zip(choices, row, strict=True)) for row in rows]


def _check_size(runs: int) -> None:
    if runs > limits.SWEEP_RUNS:
        raise InputError(
            f"{runs:,} runs is over the limit of {limits.SWEEP_RUNS:,}. Use fewer values, or --samples."
        )


def with_setting(keys: dict[str, Any], setting: Setting) -> dict[str, Any]:
    """A key is written as in error messages: `sections.edge.bars[2].count`, lists counting from 1."""
    keys = copy.deepcopy(keys)
    for path, value in setting.items():
        parts = [
            int(index) - 1 if index else quoted or name
            for index, quoted, name in re.findall(r'\[(\d+)\]|"([^"]+)"|([^.\[\]"]+)', path)
        ]
        table: Any = keys
        for depth, part in enumerate(parts or [-1], 1):
            if not (
                isinstance(table, list) and 0 <= part < len(table)
                if isinstance(part, int)
                else isinstance(table, dict)
            ):
                raise InputError(
                    f"--vary {path}: the model has no such place. Items of a list are written [1], [2], ..."
                )
            if depth == len(parts):
                table[part] = value
            else:
                table = table[part] if isinstance(part, int) else table.setdefault(part, {})
    return keys
