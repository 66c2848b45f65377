"""Changes one constant or operator at a time, and reports the changes that no test notices.

python benchmarks/mutations.py codes                    every one, against tests/codes
python benchmarks/mutations.py mechanics --sample 100   a seeded sample, against the numerical tests

It works on a copy of the checkout. mutmut changes only what is inside a function, and most of what a
standard prescribes is a table; cosmic-ray rewrites the checkout itself.
"""

import argparse
import ast
import os
import random
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
TESTS = {
    "codes": ["tests/codes"],
    "mechanics": [
        "tests/mechanics",
        "tests/analysis/parts",
        "tests/analysis/cases",
        "tests/analysis/test_loop.py",
        "tests/analysis/test_assumed_bars.py",
    ],
}
OPERATORS = {
    **{ast.Add: ast.Sub, ast.Sub: ast.Add, ast.Mult: ast.Div, ast.Div: ast.Mult, ast.Pow: ast.Mult},
    **{ast.Lt: ast.Gt, ast.Gt: ast.Lt, ast.LtE: ast.Gt, ast.GtE: ast.Lt, ast.USub: ast.UAdd},
}
CALLS = {"min": "max", "max": "min", "minimum": "maximum", "maximum": "minimum"}
ROUND_OFF = 1e-6
"""Constants as small as this only guard against round-off, and a tenth more changes nothing."""
SECONDS = 900


def changes(node):
    """(field, new value, description) for each way to spoil this node."""
    if (
        isinstance(node, ast.Constant)
        and type(node.value) in (int, float)
        and not 0 < node.value <= ROUND_OFF
    ):
        new = node.value + 1 if isinstance(node.value, int) or not node.value else round(node.value * 1.1, 12)
        yield "value", new, f"{node.value} to {new}"
    elif type(getattr(node, "op", None)) in OPERATORS:
        yield (
            "op",
            OPERATORS[type(node.op)](),
            f"{type(node.op).__name__} to {OPERATORS[type(node.op)].__name__}",
        )
    elif isinstance(node, ast.Compare) and type(first := node.ops[0]) in OPERATORS:
        yield (
            "ops",
            [OPERATORS[type(first)](), *node.ops[1:]],
            f"{type(first).__name__} to {OPERATORS[type(first)].__name__}",
        )
    for field in ("id", "attr"):
        if (name := getattr(node, field, None)) in CALLS:
            yield field, CALLS[name], f"{name} to {CALLS[name]}"


def mutants(folder):
    """(file, the node's number, its line, change)"""
    return [
        (path.relative_to(ROOT), number, node.lineno, change)
        for path in sorted((ROOT / "frameplug" / folder).rglob("*.py"))
        for number, node in enumerate(ast.walk(ast.parse(path.read_text("utf-8"))))
        for change in changes(node)
    ]


def passes(tests, cache, mutant=None):
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder)
        for name in ("frameplug", "tests", "models"):
            shutil.copytree(ROOT / name, copy / name)
        shutil.copy(ROOT / "pyproject.toml", copy)
        if mutant:
            path, number, _, (field, value, _) = mutant
            tree = ast.parse((copy / path).read_text("utf-8"))
            setattr(list(ast.walk(tree))[number], field, value)
            (copy / path).write_text(ast.unparse(tree), "utf-8")
            # The tests beside the change go first. A cache would hide a change to the solid analyses.
            nearest = Path("tests", *path.parts[1:-1])
            tests = [str(nearest)] * (copy / nearest).is_dir() + tests
            own = copy / "cache"
            cache = own if "solid" in path.parts else shutil.copytree(cache, own)
        command = [sys.executable, "-m", "pytest", "-x", "-q", "-n0", *tests]
        environment = os.environ | {"PYTHONPATH": folder, "FRAMEPLUG_TEST_CACHE": str(cache)}
        try:
            return not subprocess.run(
                command, cwd=copy, env=environment, capture_output=True, timeout=SECONDS
            ).returncode
        except subprocess.TimeoutExpired:
            return False


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", choices=TESTS)
    parser.add_argument("--sample", type=int)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", default="", help="a part of the files' paths")
    options = parser.parse_args()
    chosen = [mutant for mutant in mutants(options.folder) if options.only in str(mutant[0])]
    chosen = random.Random(options.seed).sample(chosen, options.sample) if options.sample else chosen
    with tempfile.TemporaryDirectory() as warm, ThreadPoolExecutor(os.cpu_count()) as pool:
        if not passes(TESTS[options.folder], warm):
            sys.exit("The tests fail with nothing changed.")
        missed = 0
        for (path, _, line, change), unnoticed in zip(
            chosen, pool.map(partial(passes, TESTS[options.folder], warm), chosen), strict=True
        ):
            if unnoticed:
                missed += 1
                print(
                    f"{path}:{line}: {change[2]}: "
                    f"{(ROOT / path).read_text('utf-8').splitlines()[line - 1].strip()}",
                    flush=True,
                )
    print(f"{len(chosen) - missed} of {len(chosen)} changes were caught.")
