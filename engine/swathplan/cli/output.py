"""Tables to standard output or a file; notes and progress to standard error."""

import ctypes
import os
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from swathplan.access.schedule import Schedule
from swathplan.access.swaths import footprints
from swathplan.base.charts import Chart
from swathplan.base.errors import InputError, error_context
from swathplan.base.fields import FIELDS
from swathplan.base.table import Features, Table
from swathplan.cli.options import OutputOptions
from swathplan.formats.layers.features import FEATURE_SUFFIXES, write_features, write_layers
from swathplan.formats.tables.overview import write_overview
from swathplan.formats.tables.writers import WRITERS, check_suffix, write_chart, write_chart_csv, write_schedule
from swathplan.scenario.scenario import Scenario

# The kinds of file that a schedule can be written to, besides those of any table.
SCHEDULE_SUFFIXES = ".ics", *FEATURE_SUFFIXES
_FORMATS = ("table", *WRITERS)


def _printable(text: str) -> str:
    """Text from users' files must not steer the terminal."""
    return text if text.isprintable() else "".join(each if each.isprintable() else " " for each in text)


def say(kind: str, *texts: str) -> None:
    """Print each line of the texts to standard error, after a kind such as "note", "warning" or "error"."""
    for line in (line for text in texts for line in text.split("\n")):
        print(f"{kind}: {_printable(line)}", file=sys.stderr)


@contextmanager
def _discarding_stdout() -> Iterator[None]:
    """Discard standard output meanwhile. The solver, HiGHS, sometimes prints a line that would spoil the results."""
    sys.stdout.flush()
    kept = os.dup(1)
    try:
        with open(os.devnull, "w") as nowhere:  # noqa: PTH123
            os.dup2(nowhere.fileno(), 1)
        yield
    finally:
        ctypes.CDLL("ucrtbase" if os.name == "nt" else None).fflush(None)
        os.dup2(kept, 1)
        os.close(kept)


@contextmanager
def progress_bar(label: str = "Searching") -> Iterator[Callable[[float], None]]:
    """Show a progress bar on standard error, if that is a terminal, and yield a function that takes the share done.

    Standard output is discarded within the block, so print the results after it.
    """
    if not sys.stderr.isatty():
        with _discarding_stdout():
            yield lambda share: None
        return
    from rich.console import Console
    from rich.progress import Progress

    with _discarding_stdout(), Progress(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(label, total=1)
        yield lambda share: bar.update(task, completed=share)


def suffix_of(options: OutputOptions) -> str:
    """The output file's extension in lower case, with its dot, or an empty text if there is no file."""
    return options.output.suffix.lower() if options.output else ""


def screen_format(options: OutputOptions) -> str:
    """The format for standard output: the one asked for, or else a readable table on a terminal and CSV in a pipe."""
    if options.format:
        return options.format
    return "table" if sys.stdout.isatty() else "csv"


def check_output(options: OutputOptions, other_suffixes: Sequence[str] = ()) -> None:
    """Raise InputError if the output options are unknown or do not go together. Call it before any slow work.

    `other_suffixes` are the extensions that this command can write, besides those of any table.
    """
    if options.format not in (None, *_FORMATS):
        raise InputError(f"--format: {options.format!r} is unknown; choose from {', '.join(_FORMATS)}")
    if options.cancel_gone and suffix_of(options) != ".ics":
        raise InputError("--cancel-gone is for a calendar; add -o FILE.ics")
    if options.bom and suffix_of(options) != ".csv":
        raise InputError("--bom is for a CSV file; add -o FILE.csv")
    if options.overview and suffix_of(options) != ".xlsx":
        raise InputError("--overview is for a workbook; add -o FILE.xlsx")
    if options.output:
        with error_context("-o"):
            if check_suffix(options.output, other_suffixes) != f".{options.format}" and options.format:
                raise InputError(f"{options.output} does not go with --format {options.format}; leave --format out")


def _print_table(table: Table) -> None:
    columns = []
    for name in table.columns:
        cells = [name, *map(_printable, table.texts(name))]
        width = max(map(len, cells))
        cells.insert(1, "-" * width)
        columns.append([cell.rjust(width) if FIELDS[name].kind == "number" else cell.ljust(width) for cell in cells])
    for row in zip(*columns, strict=True):
        print("  ".join(row).rstrip())


def chosen_columns(table: Table, options: OutputOptions) -> Table:
    """A table with the columns of --columns, or all."""
    if options.columns is None or options.columns == "all":
        return table
    with error_context("--columns"):
        return table.select(name.strip() for name in options.columns.split(","))


def show(table: Table, options: OutputOptions, main_columns: Sequence[str] = (), unmet: Table | None = None) -> None:
    """Write a table to the file or to standard output, as the options ask, and its warnings to standard error.

    The readable table keeps to `main_columns`, if any are given, since all the columns would not fit a terminal.
    A schedule that goes to a GIS file is written with its footprints. `unmet` goes into a plan's overview.
    """
    form = "file" if options.output else screen_format(options)
    whole, table = table, chosen_columns(table, options)
    if form == "table" and main_columns and options.columns is None:
        say("note", "these are the main columns; --columns all shows the rest.")
        table = table.select(
            name for name in table.columns if name in main_columns and (name != "planned" or table[name].any())
        )
    say("warning", *table.warnings)
    if options.output and suffix_of(options) in FEATURE_SUFFIXES and isinstance(whole, Schedule):
        show_layers({"footprints": Features(table, footprints(whole))}, options.output, whole.scenario)
    elif options.output:
        if not options.overview:
            write_schedule(whole, options.output, list(table.columns), cancel_gone=options.cancel_gone, bom=options.bom)
        elif isinstance(whole, Schedule):
            write_overview(whole, options.output, list(table.columns) if options.columns else (), unmet)
        else:
            raise InputError("--overview is for a schedule, and this table is none; leave it out")
        say("note", f"wrote {len(table):,} rows to {options.output}.")
    elif form == "table":
        _print_table(table)
    else:
        WRITERS[form](table, sys.stdout)


def show_layers(layers: Mapping[str, Features], path: Path, scenario: Scenario) -> None:
    """Write named layers to a GIS file, and say how many features each has."""
    write_layers(layers, path, scenario)
    say("note", f"wrote {', '.join(f'{name} ({len(each.table):,})' for name, each in layers.items())} to {path}.")


def show_features(features: Features, options: OutputOptions) -> None:
    """Write one layer to the GIS file that the options must name, and say how many features it has."""
    assert options.output
    say("warning", *features.table.warnings)
    write_features(features, options.output)
    say("note", f"wrote {len(features.table):,} features to {options.output}.")


def show_chart(chart: Chart, options: OutputOptions) -> None:
    """Write a chart's points as CSV, to the file or to standard output. Raises InputError for another format."""
    if suffix_of(options) not in ("", ".csv") or options.format == "json":
        raise InputError("a curve is written as CSV; leave --format out, and end a file's name with .csv")
    if options.output:
        write_chart(chart, options.output, bom=options.bom)
    else:
        write_chart_csv(chart, sys.stdout)
