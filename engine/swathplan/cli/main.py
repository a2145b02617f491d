"""The `swathplan` program. It imports little until it is ready for Ctrl-C."""

import errno
import gc
import io
import os
import sys
import warnings
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from typing import TYPE_CHECKING, Annotated, Any, NoReturn

import swathplan
from swathplan.cli.interrupts import INTERRUPTED, Interrupts

if TYPE_CHECKING:
    import typer

# Exit statuses.
BAD_INPUT = 2
PIPE_CLOSED = 1
# The commands under each heading of the help, by their module. Only the one that is asked for is loaded.
_COMMANDS: dict[str, dict[str, tuple[str, ...]]] = {
    "Schedules": {"schedules": ("access", "nodes", "eclipses", "contacts"), "catalogues": ("scenes", "refresh")},
    "Planning": {"planning": ("plan", "pairs"), "calculators": ("trade",)},
    "Coverage": {"coverage": ("coverage", "mosaic", "compare"), "tracks": ("tracks",)},
    "Files for other programs": {"exports": ("layers", "ephemeris")},
    "What is built in": {"schedules": ("missions", "places")},
    "Calculators": {"calculators": ("crossing", "design", "radar"), "measuring": ("measure",)},
}


def _program(wanted: str) -> "typer.Typer":
    """Build the program with the wanted command alone, which starts faster, or with all if there is no such one."""
    import typer

    settings: dict[str, Any] = {"help_option_names": ["-h", "--help"]}
    app = typer.Typer(
        add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, context_settings=settings
    )

    def show_version(wanted: bool) -> None:
        if wanted:
            print(f"swathplan {swathplan.__version__}")
            raise typer.Exit

    @app.callback(help="Plan the images of synthetic aperture radar (SAR) satellites.")
    def common(
        version: Annotated[
            bool, typer.Option("--version", help="Show the version.", callback=show_version, is_eager=True)
        ] = False,
    ) -> None:
        pass

    commands = {
        name: (module, panel) for panel, own in _COMMANDS.items() for module, names in own.items() for name in names
    }
    if wanted in commands:
        commands = {wanted: commands[wanted]}
    for name, (module, panel) in commands.items():
        command = getattr(import_module(f"swathplan.cli.{module}"), name)
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=name, rich_help_panel=panel)
        else:
            app.command(name, rich_help_panel=panel)(command)
    return app


def _closed_pipe(error: OSError) -> int:
    """The exit status if an error means a closed pipe, which Windows calls an invalid argument. Others are raised."""
    if error.errno == errno.EPIPE or (sys.platform == "win32" and error.errno == errno.EINVAL and not error.filename):
        return PIPE_CLOSED
    raise error


def _run_command(program: "typer.Typer", arguments: list[str]) -> Any:
    """Run a command, and return its exit status.

    A command that is refused or interrupted changes no file. One whose pipe is closed still writes its files.
    """
    from swathplan.formats.common.files import all_or_nothing

    with all_or_nothing():
        try:
            program(arguments, prog_name="swathplan")
            status = None
        except SystemExit as stop:
            if stop.code not in (None, 0, PIPE_CLOSED):
                raise
            status = stop.code
        except OSError as error:
            status = _closed_pipe(error)
        try:
            sys.stdout.flush()
        except OSError as error:
            status = _closed_pipe(error)
    return status or 0


def main(arguments: list[str] | None = None, on_loaded: Callable[[], None] = lambda: None) -> None:
    """Run one command in this process, with these arguments or else those of `sys.argv`.

    It always ends with SystemExit. The program's own errors, and a lack of memory or of disk space, are printed as
    a message, and give the status BAD_INPUT. `on_loaded` is called once the command is imported, before it runs.
    """
    from swathplan.base.errors import NO_MEMORY, SwathplanError
    from swathplan.cli.output import say

    arguments = sys.argv[1:] if arguments is None else arguments
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    program = _program(arguments[0] if arguments else "")
    on_loaded()
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: say("warning", str(message))
        try:
            sys.exit(_run_command(program, arguments))
        except (SwathplanError, MemoryError) as error:
            say("error", NO_MEMORY if isinstance(error, MemoryError) else str(error))
        except OSError as error:
            say("error", f"cannot write the results: {error.strerror or error}; free some space, or write elsewhere")
        sys.exit(BAD_INPUT)


def run() -> NoReturn:
    """Run `main` as the whole process, and end it. Ctrl-C, a closed pipe and a full disk give no traceback."""
    interrupts = Interrupts()
    import logging

    gc.set_threshold(200_000)
    # Nothing here gains from a pool of threads for linear algebra, which is slow to start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # The program words its own errors. Dask would log a traceback above them.
    logging.disable(logging.ERROR)
    status: Any = 0
    try:
        main(on_loaded=interrupts.let_command_clean_up)
    except SystemExit as stop:
        status = stop.code
    except BaseException:
        # A library that is interrupted as it loads may raise any error.
        if not interrupts.happened:
            raise
    if interrupts.happened or status == INTERRUPTED:
        interrupts.end()
    if status:
        # What standard output could not take would fail again as Python shuts down.
        with suppress(OSError):
            sys.stdout.flush()
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    from swathplan.base.threads import end_process

    end_process(status or 0)


if __name__ == "__main__":
    run()
