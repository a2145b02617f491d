"""The `swathplan-gui` program. Qt is imported only once it is known that it can start."""

import argparse
import gc
import io
import os
import re
import signal
import sys
from pathlib import Path

import swathplan
from swathplan.cli.interrupts import Interrupts
from swathplan_gui.error_log import append_to_log, trace_of
from swathplan_gui.system_libraries import startup_problem

# The exit status after an error in what the user gave.
BAD_INPUT = 2
_ERROR_ICON, _INFORMATION_ICON = 0x10, 0x40


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="swathplan-gui", description="A desktop planner for SAR satellites.")
    parser.add_argument("--version", action="version", version=f"swathplan-gui {swathplan.__version__}")
    source = parser.add_mutually_exclusive_group()
    source.add_argument("project", nargs="?", type=Path, metavar="PROJECT", help="a .swathplan file to open")
    source.add_argument("--example", metavar="NAME", help="an example to open, such as great-lakes")
    parser.add_argument("--export", type=Path, metavar="FILE", help="write the map as .png, .svg or .pdf, and exit")
    parser.add_argument("--briefing", type=Path, metavar="FILE", help="write a PDF briefing, and exit")
    parser.add_argument("--projection", metavar="NAME", help="such as lon-lat, equal-earth, north-polar or globe")
    parser.add_argument("--extent", metavar="W,S,E,N", help="the view, in degrees, such as -90,40,-80,50")
    parser.add_argument(
        "--layer", type=Path, action="append", metavar="FILE", help="a GeoTIFF or vector file to show; repeatable"
    )
    parser.add_argument(
        "--dem", action="append", metavar="FILE", help="a GeoTIFF of heights, or copernicus to download; repeatable"
    )
    parser.add_argument("--dem-datum", choices=("geoid", "ellipsoid"), help="what its heights are over; geoid if unset")
    parser.add_argument("--base-map", choices=("plain", "relief", "blue-marble"), help="the offline base map")
    parser.add_argument("--tiles", metavar="URL", help="fetch a base map of {z}/{x}/{y} tiles, or a provider's by name")
    parser.add_argument("--map", metavar="NAME", help="show coverage: gaps, accesses, mean_gap_h, max_gap_h, ...")
    parser.add_argument("--grid", choices=("targets", "globe"), help="where the cells of a revisit map lie")
    parser.add_argument("--mosaic", choices=("fewest", "earliest"), help="show only the passes of a mosaic")
    parser.add_argument("--plan", action="store_const", const="plan", dest="mosaic", help="show the plan's images")
    parser.add_argument("--add-to-menu", action="store_true", help="add Swathplan to the Windows or Linux menu")
    parser.add_argument("--theme", choices=("light", "dark"))
    return parser


def _with_extent_joined(arguments: list[str]) -> list[str]:
    """Join --extent to a value that starts with a minus, which argparse would take for an option."""
    joined: list[str] = []
    for each in arguments:
        if joined[-1:] == ["--extent"] and re.match(r"-[\d.]", each):
            joined[-1] = f"--extent={each}"
        else:
            joined.append(each)
    return joined


def _show_in_a_box(text: str, icon: int = _ERROR_ICON) -> None:
    """Show text in the system's own message box, which works where Qt does not."""
    if sys.platform == "win32":
        import ctypes

        ctypes.windll.user32.MessageBoxW(None, text, "Swathplan", icon)


def main(arguments: list[str] | None = None) -> None:
    """Run `swathplan-gui` with these arguments, or with those of the command line, and end the process.

    The exit status is 1 if Qt cannot start, and 2 for bad input. A windowed program on Windows has no standard error,
    so there a failure goes to the log and, unless the program only writes files, to a message box. So does the help.
    """
    arguments = sys.argv[1:] if arguments is None else arguments
    if sys.stderr is not None:
        return _start(arguments)
    sys.stderr = said = io.StringIO()
    sys.stdout = sys.stdout or said
    try:
        _start(arguments)
    except (Exception, SystemExit) as error:
        if isinstance(error, SystemExit) and not error.code:
            if {"-h", "--help", "--version", "--add-to-menu"}.intersection(arguments):
                _show_in_a_box(said.getvalue(), _INFORMATION_ICON)
            raise
        text = said.getvalue() + ("" if isinstance(error, SystemExit) else trace_of(error))
        append_to_log(text)
        if not any(each.startswith(("--export", "--briefing")) for each in arguments):
            _show_in_a_box(text)
        raise


def _start(arguments: list[str]) -> None:
    interrupts = Interrupts()
    options = _parser().parse_args(_with_extent_joined(arguments))
    only_writes = bool(options.export or options.briefing or options.add_to_menu)
    if problem := startup_problem(needs_display=not only_writes):
        print(f"error: {problem}", file=sys.stderr)
        sys.exit(1)
    # Windows has no fonts off the screen, and always has a display.
    if only_writes and sys.platform != "win32":
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ["PYQTGRAPH_QT_LIB"] = "PySide6"

    # The window collects garbage on its own thread; see `application`.
    gc.disable()
    from swathplan.base.errors import SwathplanError
    from swathplan.base.threads import end_process
    from swathplan_gui.application import run

    signal.signal(signal.SIGINT, lambda *_: interrupts.end())
    try:
        end_process(run(options))
    except SwathplanError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(BAD_INPUT)
