"""What the window writes for others: schedules, layers, orbits, pictures and the briefing."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from swathplan.access.schedule import Schedule
from swathplan.base.errors import InputError
from swathplan.coverage.areas import find_coverage
from swathplan.coverage.layers import find_layers
from swathplan.formats.layers.features import FEATURE_FORMATS, write_layers
from swathplan.formats.orbits.ephemerides import write_oem
from swathplan.formats.tables.overview import write_overview
from swathplan.formats.tables.writers import TABLE_FORMATS
from swathplan.planning.outcome import Outcome
from swathplan.scenario.satellite import Satellite
from swathplan_gui.briefing import write_briefing
from swathplan_gui.dialogs.chooser import FileChooser
from swathplan_gui.dialogs.layers import layers_form
from swathplan_gui.dialogs.prompts import report, reporting
from swathplan_gui.map.coverage_model import CoverageModel
from swathplan_gui.map.export import export_map
from swathplan_gui.map.widget import MapWidget
from swathplan_gui.model.scenario_model import ScenarioModel
from swathplan_gui.panels.exports import CALENDAR, PICTURES, write_table
from swathplan_gui.panels.schedule import SchedulePanel


def _write_layers(path: Path, shown: Schedule, outcome: Outcome, names: list[str], whole_window: bool) -> None:
    coverage = find_coverage(outcome.schedule, images=outcome.images) if "coverage" in names else None
    write_layers(find_layers(shown, names, whole_window, coverage), path, shown.scenario)


class Exports:
    """The commands that export. Each asks for a file, and refuses while the result on the screen is out of date."""

    def __init__(
        self,
        model: ScenarioModel,
        coverage: CoverageModel,
        chooser: FileChooser,
        schedule: SchedulePanel,
        map_widget: MapWidget,
    ) -> None:
        self._model, self._coverage, self._chooser = model, coverage, chooser
        self._schedule, self._map = schedule, map_widget
        self._parent = chooser.parent

    def _choose(self, title: str, kinds: dict[str, str], ending: str) -> Path | None:
        path = self._chooser.choose_new(title, kinds, ending)
        if path and (self._model.searcher.busy or self._coverage.busy):
            raise InputError("the search is still running; export when it has ended")
        if path and self._model.outcome.failure:
            raise InputError(f"there is nothing to export: {self._model.outcome.failure}")
        return path

    def schedule(self) -> None:
        """Export the rows that the filters show, in the table's order."""
        with reporting(self._parent):
            if path := self._choose("Export the schedule", TABLE_FORMATS | CALENDAR, "-schedule"):
                rows = self._schedule.exported()
                if path.suffix.lower() == ".xlsx":
                    plan, columns = self._model.outcome.plan, self._schedule.shown_columns()
                    self._chooser.write(
                        path, partial(write_overview, rows, path, columns, plan.left_out if plan else None)
                    )
                else:
                    write_table(self._chooser, rows, path)
                total = len(self._model.outcome.schedule)
                self._model.said.emit(f"Wrote {len(rows):,} of {total:,} accesses to {path}")

    def calendar(self) -> None:
        """Export to a calendar the rows that are selected, or else all that the filters show."""
        with reporting(self._parent):
            rows = self._schedule.exported(only_selected=True)
            if path := self._choose("Export the selected rows", CALENDAR, "-calendar"):
                write_table(self._chooser, rows, path)
                self._model.said.emit(
                    f"Wrote {len(rows):,} event{'' if len(rows) == 1 else 's'}. Open {path} with your calendar."
                )

    def layers(self) -> None:
        """Export the GIS layers that the user picks."""
        model = self._model
        with reporting(self._parent):
            wanted = layers_form(self._parent, model.scenario).ask()
            if wanted and (path := self._choose("Export layers", FEATURE_FORMATS, "-layers")):
                self._chooser.write(path, partial(_write_layers, path, model.shown, model.outcome, *wanted))

    def orbit(self, satellite: Satellite | None) -> None:
        """Export a satellite's orbit over the time window, as a CCSDS OEM."""
        with reporting(self._parent):
            if satellite is None:
                raise InputError("there is no satellite; add one")
            title = f"Export the orbit of {satellite.name}"
            if path := self._chooser.choose_new(title, {"CCSDS OEM": ".oem"}, "-orbit"):
                scenario = replace(self._model.scenario, satellites=(replace(satellite, enabled=True),))
                if warnings := self._chooser.write(path, partial(write_oem, scenario, path)):
                    report(self._parent, "\n".join(warnings))

    def map(self) -> None:
        """Export the map as it is shown. A PDF is in the light theme, for paper."""
        with reporting(self._parent):
            if path := self._choose("Export the map", PICTURES, "-map"):
                scene, moment = self._map.controller.scene, self._map.controller.moment
                style = self._map.appearance.style
                if path.suffix.lower() == ".pdf":
                    style = replace(style, theme_name="light")
                notes = self._coverage.report.notes if scene.request.overlay and self._coverage.active else ()
                remarks = (*notes, *self._model.shown.warnings)
                self._chooser.write(path, partial(export_map, path, self._map.view, scene, moment, style, remarks))

    def briefing(self) -> None:
        """Export a PDF of the map, the coverage, the schedule and the assumptions."""
        with reporting(self._parent):
            if path := self._choose("Export a briefing", {"PDF briefing": ".pdf"}, "-briefing"):
                job = partial(
                    write_briefing,
                    path,
                    self._map.controller.scene.request,
                    self._map.view,
                    self._map.controller.moment,
                    self._map.appearance.style,
                    self._model.outcome,
                    self._model.zone,
                    self._coverage.report if self._coverage.active else None,
                )
                self._chooser.write(path, job)
