"""Start Qt, and open the window or write the map."""

import gc
import signal
import sys
from argparse import Namespace
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from threading import Thread
from traceback import extract_tb
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QLocale, QTimer
from PySide6.QtWidgets import QApplication

from swathplan.base.errors import InputError, collecting_warnings, error_context, suggest
from swathplan.base.time import seconds_of
from swathplan.coverage.report import MAPS, report_coverage
from swathplan.formats.common.files import all_or_nothing
from swathplan.formats.projects.project import read_project
from swathplan.network.tiles import allow, find_provider
from swathplan.planning.outcome import find_outcome, first_good_row
from swathplan.scenario.examples import example
from swathplan.scenario.filters import Filter
from swathplan.scenario.scenario import Scenario
from swathplan.scenario.view import Display
from swathplan.terrain.sources import COPERNICUS
from swathplan_gui.briefing import write_briefing
from swathplan_gui.desktop import add_to_menu
from swathplan_gui.error_log import trace_of
from swathplan_gui.icons import icon
from swathplan_gui.map.base_map import preload
from swathplan_gui.map.coverage_model import overlay_of
from swathplan_gui.map.export import check_picture_name, export_map
from swathplan_gui.map.moment import build_moment
from swathplan_gui.map.projections import PROJECTIONS
from swathplan_gui.map.saved_view import framed, opening_view
from swathplan_gui.map.scene import Request, build_scene
from swathplan_gui.map.terrain import with_shading
from swathplan_gui.map.user_underlays import underlays_of
from swathplan_gui.map.view import Extent, View
from swathplan_gui.model.map_style import MapStyle
from swathplan_gui.model.settings import Settings
from swathplan_gui.model.user_layers import load, load_all, not_shown
from swathplan_gui.model.views import (
    example_project,
    parse_extent,
    with_base_map,
    with_layers,
    with_options,
    with_terrain,
)
from swathplan_gui.model.worker import FAULTS, format_error, is_fault

if TYPE_CHECKING:
    from swathplan_gui.window import Window

_CELLS_IN_A_PICTURE = 250_000


def start_qt() -> QApplication:
    """Make Qt's application object, or return the one that exists."""
    application = QApplication.instance() or QApplication(sys.argv[:1])
    assert isinstance(application, QApplication)
    application.setApplicationName("Swathplan")
    application.setDesktopFileName("swathplan")
    application.setStyle("Fusion")
    application.setWindowIcon(icon("swathplan", sizes_px=(32, 64, 256)))
    # Numbers are written with a decimal point everywhere, as in the files.
    QLocale.setDefault(QLocale.c())
    # The main thread then waits less for its turn while a worker runs.
    sys.setswitchinterval(0.001)
    return application


def _with_user_layers(style: MapStyle, project: Scenario) -> tuple[MapStyle, list[str]]:
    """The style with a project's visible layers, and a remark on each that cannot be read. Warnings are printed."""
    layers = [each for each in project.view.user_layers if each.visible]
    loaded = load_all([each.path for each in layers], _no_progress)
    missing = [not_shown(each, loaded[each.path]) for each in layers if loaded[each.path].content is None]
    for warning in (*missing, *(note for each in loaded.values() if each.content for note in each.notes)):
        print(f"warning: {warning}", file=sys.stderr)
    return replace(style, underlays=underlays_of(layers, loaded)), missing


def _export(options: Namespace, project: Scenario, extent: Extent | None) -> None:
    """Write the map or the briefing of a project, as the window would show it."""
    if options.export:
        check_picture_name(options.export)
    saved = project.view
    names = [each.name for each in project.targets]
    only = names.index(saved.filter.target) if saved.filter.target in names else None
    outcome = find_outcome(project, _no_progress, saved.selection, only)
    schedule = outcome.schedule if saved.filter == Filter() else outcome.schedule.narrowed(saved.filter)
    display = with_base_map(saved.display or Display(), vars(options))
    style, missing = _with_user_layers(MapStyle(options.theme or "light").with_display(display), project)
    style = with_shading(style, project.terrain)
    view = opening_view(project, View(), options.projection, extent)
    row = first_good_row(schedule)
    request = Request(project, schedule, outcome.propagations, row, scope=style.scope)
    remarks = (*missing, *schedule.remarks, *schedule.warnings)
    time_s = seconds_of(project.start) if row is None else schedule.accesses.time_s[row]
    moment = build_moment(outcome.propagations, time_s)
    for warning in schedule.warnings:
        print(f"warning: {warning}", file=sys.stderr)
    report = None
    if saved.panel == "Coverage":
        # A project that the window saved has its own number of cells.
        wanted = saved.coverage if saved.map else replace(saved.coverage, cells=_CELLS_IN_A_PICTURE)
        report = report_coverage(outcome.schedule, wanted, _no_progress, outcome.images)
    if options.briefing:
        write_briefing(options.briefing, request, view, moment, style, outcome, display.zone, report)
        print(f"note: wrote the briefing to {options.briefing}.", file=sys.stderr)
    if options.export:
        if report:
            request = request._replace(chosen=None, overlay=overlay_of(report))
            remarks = (*remarks, *report.notes)
            moment = build_moment((), seconds_of(project.end))
        export_map(options.export, view, build_scene(request, None, _no_progress), moment, style, remarks)
        print(f"note: wrote the map to {options.export}.", file=sys.stderr)


def _no_progress(share: float) -> None:
    """A progress callback for work that nobody watches."""


def _collect_on_this_thread(application: QApplication) -> None:
    """Left to itself, Python may free a widget from a worker thread, which crashes Qt."""

    def collect() -> None:
        if gc.get_count()[0] > 2000:
            gc.collect(2 if gc.get_count()[1] > 20 else 0)

    timer = QTimer(application, interval=500)
    timer.timeout.connect(collect)
    timer.start()


def _as_asked(scenario: Scenario | None, options: Mapping[str, Any]) -> Scenario:
    """A scenario, or the default example, with the view, the layers and the terrain that the options ask for."""
    project = with_layers(with_options(scenario or example(), options), options.get("layer") or ())
    return with_terrain(project, options)


def _asks_for_download(options: Mapping[str, Any]) -> bool:
    return any(each.lower() == COPERNICUS for each in options.get("dem") or ())


def open_window(
    scenario: Scenario | None, path: Path | None = None, options: Mapping[str, Any] | None = None
) -> "Window":
    """Make the main window. With no scenario, it opens the project that was open last, or the default example.

    `options` may name a coverage `map`, its `grid` or a `mosaic` to show, the files of each `layer`, a `base_map`,
    `tiles`, and each `dem` with their `dem_datum`.
    """
    from swathplan_gui.window import Window

    problem = ""
    if scenario is None and (last := Settings().text("last project")):
        try:
            scenario, path = read_project(last), Path(last)
        except InputError as error:
            problem = f"The last project was not opened: {error}."
    options = options or {}
    window = Window(_as_asked(scenario, options), path)
    if scenario is None:
        window.model.sample_targets = window.model.scenario.targets
    if _asks_for_download(options):
        QTimer.singleShot(0, window, window.terrain_actions.download.trigger)
    if (display := with_base_map(window.model.display, options)) != window.model.display:
        window.model.set_view(display=display)
    if problem:
        window.model.said.emit(problem)
    return window


def show_uncaught(window: "Window", error: BaseException, text: str = "") -> None:
    """Show an error that nothing caught, in its own words or as `text`. The window stays open, with its work.

    A fault gets a dialog once for each place in the code, and then the status bar. One that came with every painting
    of the map would otherwise leave no chance to save.
    """
    from swathplan_gui.dialogs.prompts import report, report_fault

    text = text or format_error(error)
    place = type(error), *((each.filename, each.lineno) for each in extract_tb(error.__traceback__)[-1:])
    if not is_fault(error):
        report(window, text)
    elif place in window.faults_shown:
        window.model.said.emit(text)
    else:
        window.faults_shown.add(place)
        report_fault(window, text, trace_of(error))


def watch_for_faults(window: "Window") -> None:
    """Show the unexpected errors of the main thread and of the background jobs."""
    sys.excepthook = lambda kind, error, trace: QTimer.singleShot(0, window, partial(show_uncaught, window, error))
    FAULTS.met.connect(partial(show_uncaught, window))


def _opened(options: Namespace) -> Scenario | None:
    """The project or example that is named."""
    if options.example:
        with error_context("--example"):
            return example_project(options.example)
    return read_project(options.project) if options.project else None


def _wanted_extent(options: Namespace) -> Extent | None:
    """The box that --extent gives or, if no scenario is named, that of the last --layer. Each layer is checked."""
    with error_context("--layer"):
        contents = [load(str(each.resolve())).content for each in options.layer or ()]
    if options.extent is not None:
        with error_context("--extent"):
            return parse_extent(options.extent)
    last = contents[-1] if contents and not (options.project or options.example) else None
    return framed(last.extent_deg) if last else None


def run(options: Namespace) -> int:
    """Do what the command line's options ask, and return the exit status. Raises InputError for a bad option."""
    if options.add_to_menu:
        start_qt()
        print(f"note: wrote {add_to_menu()}.", file=sys.stderr)
        return 0
    if options.projection not in (None, *PROJECTIONS):
        raise InputError(f"--projection: {options.projection!r} is unknown; {suggest(options.projection, PROJECTIONS)}")
    if options.map not in (None, *MAPS):
        raise InputError(f"--map: {options.map!r} is unknown; {suggest(options.map, MAPS)}")
    extent = _wanted_extent(options)
    if options.tiles is not None:
        # To name tiles here is to agree to download them.
        with error_context("--tiles"):
            provider = find_provider(options.tiles)
            allow(provider)
        options.tiles = provider.name
    if options.export or options.briefing:
        with all_or_nothing(), collecting_warnings() as warnings:
            project = _as_asked(_opened(options), vars(options))
            if _asks_for_download(vars(options)):
                from swathplan.network.copernicus import fetch_terrain

                project = fetch_terrain(project)
            start_qt()
            _export(options, project, extent)
        for warning in dict.fromkeys(warnings):
            print(f"warning: {warning}", file=sys.stderr)
        return 0
    scenario = _opened(options)
    application = start_qt()

    _collect_on_this_thread(application)
    window = open_window(scenario, options.project, vars(options))
    if options.theme:
        window.appearance.set(replace(window.appearance.style, theme_name=options.theme))
    if options.projection:
        window.map.set_projection(PROJECTIONS[options.projection])
    if extent:
        window.navigation.show_extent(extent)
    watch_for_faults(window)
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    window.show()
    Thread(target=preload).start()
    QTimer.singleShot(0, window.files.offer_recovery)
    return application.exec()
