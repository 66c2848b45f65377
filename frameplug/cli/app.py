"""Arguments and exit status: 0 done, 2 bad input, 3 unstable or not converged."""

import atexit
import gc
import io
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from frameplug.cli.progress import ProgressLine
from frameplug.errors import FrameplugError, InputError, UnstableError
from frameplug.inputs.etabs import is_etabs
from frameplug.threads import keep_free_memory
from frameplug.version import VERSION
from frameplug.wording import printable, suggest

if TYPE_CHECKING:
    from frameplug.result import Result

BAD_INPUT, UNSOUND = 2, 3
LARGE_MODEL = 3000
"""Members and wall elements."""

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)

ModelFile = Annotated[
    Path, typer.Argument(metavar="MODEL", help="A TOML or JSON model file.", show_default=False)
]
Out = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="Where to write; by default a folder named after the model."),
]
Method = Annotated[
    str | None, typer.Option(metavar="M", help="averaged, dowel, stepped or fitted; overrides the file.")
]
ModelOrScript = Annotated[
    Path,
    typer.Argument(
        metavar="MODEL",
        help="A model file, an ETABS text file, or an OpenSeesPy script or notebook.",
        show_default=False,
    ),
]
Arguments = Annotated[
    list[str] | None, typer.Argument(metavar="[-- ARGS]", help="Passed to the script.", show_default=False)
]
Sections = Annotated[
    Path | None, typer.Option(metavar="FILE", help="The sections file of a script or an ETABS model.")
]
Xlsx = Annotated[bool, typer.Option("--xlsx", help="Also write the tables as a workbook.")]


def _show_version(asked: bool) -> None:
    if asked:
        print(f"frameplug {VERSION}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Cracked GJ and EI for concrete frames in OpenSeesPy, and the redistribution that follows.

    Start with: frameplug example floor
    """


def _is_script(model: Path, sections: Path | None, arguments: list[str] | None) -> bool:
    script = model.suffix.lower() in (".py", ".ipynb", ".tcl")
    if not script and (arguments or sections and not is_etabs(model)):
        raise InputError(f"{model} is not a .py script, so it takes no --sections and no further arguments.")
    if model.suffix.lower() == ".tcl":
        raise InputError(
            f"{model}: this is an OpenSees Tcl script, and frameplug runs only OpenSeesPy. Convert the model "
            "to Python, command for command, and run that. Its results hold stiffness.tcl, which you can "
            "`source` in this script once the elements are defined."
        )
    return script


def _run_model(model: Path, method: str | None, progress: ProgressLine) -> "Result":
    from frameplug.api import run_checked
    from frameplug.engine.opensees import has_python_solvers
    from frameplug.inputs.model import check_model
    from frameplug.inputs.source import read_source

    checked = check_model(read_source(model).with_analysis(method=method))
    structure = checked.structure
    size = len(structure.members) + sum(wall.area / wall.mesh**2 for wall in structure.walls if wall.levels)
    if size >= LARGE_MODEL and not has_python_solvers():
        print("A model this large runs several times faster on Python 3.12 or later.", file=sys.stderr)
    return run_checked(checked, progress)


@app.command()
def run(
    model: ModelOrScript,
    arguments: Arguments = None,
    sections: Sections = None,
    out: Out = None,
    method: Method = None,
    no_report: Annotated[bool, typer.Option("--no-report", help="Skip report.html.")] = False,
    xlsx: Xlsx = False,
) -> None:
    """Crack a model, an ETABS model or an OpenSeesPy script, and write the results."""
    from frameplug.results.folder import check_folder

    shown = out or Path(f"{model.stem}-results")
    folder, error = shown.absolute(), None  # a script may change directory
    # Now, and not after a long analysis.
    check_folder(folder, ["result.json", "forces.csv", "nodes.csv", *["report.html"] * (not no_report)])
    with ProgressLine() as progress:
        script = _is_script(model, sections, arguments)
        if is_etabs(model):
            from frameplug.cli.etabs import run_etabs

            result: Result | None = run_etabs(model, sections, method, folder, progress)
        elif not script:
            result = _run_model(model, method, progress)
        elif sections:
            from frameplug.plug import crack_script

            result, error = crack_script(model, arguments or [], sections, method, progress)
        else:
            raise InputError(f"A script needs --sections FILE. `frameplug check {model}` drafts one.")
    if result is not None:
        print(result, flush=True)
        result.save(folder, report=not no_report, xlsx=xlsx)
        print(f"\nWritten to {printable(str(shown))}" + ("" if no_report else ": open report.html"))
    if error:
        raise error
    raise typer.Exit(0 if result and result.converged else UNSOUND)


@app.command()
def report(
    results: Annotated[
        Path,
        typer.Argument(
            metavar="RESULTS", help="A folder of results, or its result.json.", show_default=False
        ),
    ],
    case: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Draw only this case. May be repeated.")
    ] = None,
    member: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Be sure to show this member of a very large model."),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where to write; by default beside it.")
    ] = None,
    xlsx: Xlsx = False,
) -> None:
    """Write report.html from a saved result, without solving again."""
    from frameplug.result import load_result, report_saved

    result = load_result(results)
    folder = out or (results if results.is_dir() else results.parent)
    report_saved(result, folder, case or [], member or [], xlsx)
    print(f"{result}\n\nWritten to {printable(str(folder))}: open report.html")
    raise typer.Exit(0 if result.converged else UNSOUND)


@app.command()
def compare(model: ModelFile, out: Out = None, sections: Sections = None) -> None:
    """Set the usual GJ factors, the methods and their bounds side by side."""
    from frameplug.cli.studies import run_comparison

    raise typer.Exit(0 if run_comparison(model, out or Path(f"{model.stem}-compare"), sections) else UNSOUND)


@app.command()
def sweep(
    model: ModelFile,
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=VALUES", help="A key and a,b,c or low:high:count. May be repeated."),
    ] = None,
    samples: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Draw N runs, not the grid; allows low:high.")
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", min=0, help="Of the samples.")] = 0,
    jobs: Annotated[
        int | None, typer.Option(metavar="N", min=1, max=1024, help="Processes; by default one a core.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")
    ] = None,
    out: Out = None,
) -> None:
    """Vary keys of a model, to one table and a plot. Run it again to resume."""
    from frameplug.cli.studies import run_sweep

    folder = out or Path(f"{model.stem}-sweep")
    raise typer.Exit(0 if run_sweep(model, vary or [], samples, seed, folder, jobs, scheduler) else UNSOUND)


@app.command()
def section(
    model: ModelFile,
    method: Method = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON instead of a page.")] = False,
) -> None:
    """Show each section's cracked properties, step by step."""
    import json

    from frameplug.analysis.calculator import calculate_section, section_properties
    from frameplug.inputs.model import check_model
    from frameplug.inputs.source import read_source
    from frameplug.model.section import ConcreteSection
    from frameplug.report.section_text import section_page
    from frameplug.results.document import in_units

    checked = check_model(read_source(model).with_analysis(method=method))
    if checked.structure.design.parts and checked.structure.loads:
        from frameplug.api import analysed

        checked = analysed(checked)[1]
    settings, units = checked.structure.settings, checked.units
    concrete = {
        name: entry
        for name, entry in checked.structure.sections.items()
        if isinstance(entry, ConcreteSection)
    }
    if not concrete:
        raise InputError(f"{model}: it has no concrete section. Add a [sections.NAME] table.")
    faces = {
        name: in_units(calculate_section(entry, settings, settings.duration), units)
        for name, entry in concrete.items()
    }
    if as_json:
        print(json.dumps(faces, indent=1))
    else:
        properties = {
            name: in_units(section_properties(entry, settings, settings.duration), units)
            for name, entry in concrete.items()
        }
        print("\n\n".join(section_page(name, properties[name], faces[name], units) for name in concrete))
    for warning in checked.warnings:
        print(f"warning: {printable(warning)}", file=sys.stderr)


@app.command()
def check(
    model: ModelOrScript,
    arguments: Arguments = None,
    sections: Sections = None,
    as_json: Annotated[bool, typer.Option("--json", help="Of an ETABS model: print JSON.")] = False,
    save: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save an ETABS model as a model file.")
    ] = None,
) -> None:
    """Validate a model without solving it, solve an ETABS model as it stands, or draft a sections file."""
    if is_etabs(model) and not _is_script(model, sections, arguments):
        from frameplug.cli.etabs import check_etabs

        check_etabs(model, sections, as_json, save)
        return
    if as_json or save:
        raise InputError(
            f"{model} is not an ETABS model (.e2k or .$et), so it takes no --json and no --save."
        )
    if _is_script(model, sections, arguments):
        from frameplug.cli.scripts import check_sections, draft_sections

        passed = arguments or []
        print(check_sections(model, passed, sections) if sections else draft_sections(model, passed))
        return
    from frameplug.analysis import run as analysis
    from frameplug.inputs.model import check_model
    from frameplug.inputs.source import read_source
    from frameplug.report.text import warning_lines

    checked = check_model(read_source(model))
    structure, warnings = checked.structure, checked.warnings
    if structure.nodes or structure.loads or not (structure.sections or checked.binding):
        warnings = [*analysis.check(structure), *warnings]
    counts = {key: getattr(structure, key) for key in ("sections", "nodes", "members", "walls", "slabs")}
    counts["load cases"] = structure.loads
    found = ", ".join(f"{label} {len(entries)}" for label, entries in counts.items() if entries)
    print("\n".join([f"{printable(str(model))} is valid: {found}.", *warning_lines(warnings)]))


@app.command()
def example(
    name: Annotated[str | None, typer.Argument(help="The example to copy here.", show_default=False)] = None,
) -> None:
    """List the bundled models, or copy one here."""
    from frameplug.results.folder import write_new

    package = Path(__file__).parent.parent
    # A wheel carries the checkout's models/ folder inside the package.
    folder = package / "models" if (package / "models").is_dir() else package.parent / "models"
    examples = {path.stem: path for path in sorted(folder.glob("*.toml")) if "." not in path.stem}
    if name is None:
        for stem, path in examples.items():
            print(f"{stem:15} {path.read_text('utf-8').partition(chr(10))[0].lstrip('# ')}")
        return
    name = name.removesuffix(".toml")
    if name not in examples:
        raise InputError(f'There is no example "{name}". {suggest(name, examples)}')
    write_new(Path(examples[name].name), examples[name].read_bytes())
    print(f"Wrote {name}.toml. Next: frameplug run {name}.toml")


@app.command()
def schema() -> None:
    """Print the JSON Schema of model files, for editors."""
    import json

    from frameplug.inputs.schema.model import json_schema

    print(json.dumps(json_schema(), indent=1))


def _mute_farewell() -> None:
    # OpenSees writes "Process 0 Terminating" to descriptor 2 as the interpreter shuts down.
    sys.stderr.flush()
    os.dup2(os.open(os.devnull, os.O_WRONLY), 2)


def main() -> None:
    atexit.register(_mute_farewell)
    # Results are millions of small lists, which the collector would go through again and again.
    gc.set_threshold(5_000_000)
    atexit.register(gc.freeze)
    keep_free_memory()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="frameplug")
    except FrameplugError as error:
        for problem in error.problems if isinstance(error, InputError) else [str(error)]:
            print(f"error: {printable(problem)}", file=sys.stderr)
        sys.exit(UNSOUND if isinstance(error, UnstableError) else BAD_INPUT)
