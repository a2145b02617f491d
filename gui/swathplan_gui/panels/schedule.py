"""The schedule: filters, notes and the table of accesses."""

import io
from functools import partial

from PySide6.QtCore import QItemSelectionModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QAction, QGuiApplication, QKeySequence
from PySide6.QtWidgets import QMenu, QToolButton, QWidget

from swathplan.access.acquired import STATUS_COLUMNS
from swathplan.access.describe import AGILE_COLUMNS, DOWNLINK_COLUMNS, PRODUCT_COLUMNS, RADAR_COLUMNS, TERRAIN_COLUMNS
from swathplan.access.planned import OPERATOR_PLAN_COLUMNS
from swathplan.access.schedule import Schedule
from swathplan.base.fields import FIELDS
from swathplan.formats.tables.writers import write_csv
from swathplan.planning.pins import repinned
from swathplan.targets.target import PointTarget
from swathplan_gui.dialogs.prompts import reporting, run_with_progress
from swathplan_gui.model.map_style import Appearance
from swathplan_gui.model.scenario_model import ScenarioModel
from swathplan_gui.panels.filters import FilterBar
from swathplan_gui.panels.schedule_model import NAMES, USUAL, ScheduleModel
from swathplan_gui.table_views import make_sortable, selected_rows, table_view
from swathplan_gui.widgets import Notes, action, button, column, label, quietly

_WIDEST_COLUMN_PX = 240
_SWATCH_PX = 22


def _for_spreadsheet(rows: Schedule, zone: str, names: list[str]) -> str:
    text = io.StringIO()
    write_csv((rows.with_local_time(zone) if zone else rows).select(names), text, "\t")
    return text.getvalue()


def _same_in_every_row(schedule: Schedule) -> list[str]:
    """The usual columns that tell nothing here: the operator's own count of revolutions, and the coverage of points."""
    are_points = all(isinstance(each, PointTarget) for each in schedule.scenario.targets)
    return ["covered_pct"] * are_points + ["numbering"] * bool((schedule["numbering"] == "operator").all())


class SchedulePanel(QWidget):
    """The table of accesses under its filters. `picked` says that the user chose a row here."""

    picked = Signal()

    def __init__(self, model: ScenarioModel, appearance: Appearance) -> None:
        super().__init__()
        self._model = model
        self._syncing = False
        self._columns: tuple[str, ...] = ()
        self.model = ScheduleModel(model, appearance)
        self.table = table_view(self.model, "Schedule")
        self.table.setMinimumHeight(80)
        header = self.table.horizontalHeader()
        header.setSortIndicator(0, Qt.SortOrder.AscendingOrder)
        header.setStretchLastSection(True)
        header.setMinimumSectionSize(48)
        make_sortable(self.table)
        self.filters = FilterBar(model)
        self.count, self.notes = label(role="muted", elided=True), Notes()

        self.copy = action(self, "&Copy rows", self._copy, "copy", QKeySequence.StandardKey.Copy)
        self.copy.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        wishes = {"&Pin in the plan": True, "&Forbid in the plan": False, "Remove the pin": None}
        self.pins = [action(self, text, partial(self._pin, wanted)) for text, wanted in wishes.items()]
        self.table.addActions([self.copy, *self.pins])
        self.table.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.columns_menu = QMenu("&Columns", self, toolTipsVisible=True)
        self.column_actions = {name: self._column_action(name) for name in NAMES if name != "time_local"}
        header.addActions(list(self.column_actions.values()))
        header.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        columns = button(action(self, "Choose columns", icon="columns-3"))
        columns.setMenu(self.columns_menu)
        columns.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        for each in (self.count, columns):
            self.filters.first_row.addWidget(each)
        self.setLayout(column(self.filters, self.notes, self.table, margin=4, grows=self.table))

        self.model.modelReset.connect(self._arrange)
        self.table.selectionModel().currentRowChanged.connect(self._choose)
        self.table.clicked.connect(self._choose)
        for signal in (model.schedule_changed, model.zone_changed):
            signal.connect(self._refresh)
        model.choice_changed.connect(self._follow)
        model.view_changed.connect(self._follow_columns)
        model.searcher.busy_changed.connect(self._show_notes)

    def _column_action(self, name: str) -> QAction:
        toggle = self.columns_menu.addAction(FIELDS[name].label)
        toggle.setCheckable(True)
        toggle.setChecked(name in USUAL)
        toggle.setToolTip(FIELDS[name].help)
        toggle.toggled.connect(lambda: self._model.edit_display("change the columns", columns=self._ticked_columns()))
        return toggle

    def _ticked_columns(self) -> tuple[str, ...]:
        return tuple(name for name, toggle in self.column_actions.items() if toggle.isChecked())

    def shown_columns(self) -> list[str]:
        """The columns that are ticked, but for those that do not apply to this scenario."""
        has_radar = any(each.mode and each.mode.radar for each in self._model.shown.scenario.satellites)
        scenario = self._model.shown.scenario
        needless = () if self._model.display.columns else _same_in_every_row(self._model.outcome.schedule)
        return [
            name
            for name in NAMES
            if (self._model.zone if name == "time_local" else self.column_actions[name].isChecked())
            and (name in self._model.shown.columns or name == "time_local")
            and name not in needless
            and (has_radar or name not in RADAR_COLUMNS)
            and (scenario.operator_plans or name not in OPERATOR_PLAN_COLUMNS)
            and (scenario.operator_plans or scenario.catalogue_replies or name != "status")
            and (
                name not in (*PRODUCT_COLUMNS, *TERRAIN_COLUMNS, *STATUS_COLUMNS, *AGILE_COLUMNS, *DOWNLINK_COLUMNS)
                or not self._model.shown.is_blank(name)
            )
        ]

    def _follow_columns(self) -> None:
        if self._model.display.columns != self._columns:
            self._columns = self._model.display.columns
            ticked = self._columns or USUAL
            for name, toggle in self.column_actions.items():
                with quietly(toggle):
                    toggle.setChecked(name in ticked)
            self._arrange()

    def exported(self, only_selected: bool = False) -> Schedule:
        """The rows that the filters show, in the table's order, with all their columns."""
        rows = self.model.rows((only_selected and selected_rows(self.table)) or slice(None))
        return rows.with_local_time(self._model.zone) if self._model.zone else rows

    def _pin(self, wanted: bool | None) -> None:
        pins = repinned(self.model.rows(selected_rows(self.table) or slice(0)), self._model.scenario.pins, wanted)
        self._model.edit("change the pins", pins=pins)

    def _copy(self) -> None:
        """The selected rows, or all if none is, in the columns that are shown."""
        rows = self.model.rows(selected_rows(self.table) or slice(None))
        with reporting(self):
            job = partial(_for_spreadsheet, rows, self._model.zone, self.shown_columns() or ["time_utc"])
            QGuiApplication.clipboard().setText(run_with_progress(self, "Copying…", job))
            self._model.said.emit(f"Copied {len(rows):,} row{'' if len(rows) == 1 else 's'}.")

    def _refresh(self) -> None:
        for name in TERRAIN_COLUMNS:
            self.column_actions[name].setVisible(self._model.shown.scenario.terrain is not None)
        self.model.refresh()
        self._show_notes()

    def _arrange(self) -> None:
        shown, metrics = self.shown_columns(), self.table.fontMetrics()
        for place, name in enumerate(NAMES):
            self.table.setColumnHidden(place, name not in shown)
            if name in shown:
                cells = max(map(metrics.horizontalAdvance, self.model.sample(place)), default=0)
                if name in ("satellite", "status"):
                    cells += _SWATCH_PX
                title = metrics.horizontalAdvance(self.model.titles[place][0]) + 6
                self.table.setColumnWidth(place, min(max(cells, title) + 14, _WIDEST_COLUMN_PX))
        # From the top, so that the rows before the chosen one stay in sight.
        self.table.scrollToTop()
        self._follow()

    def _show_notes(self) -> None:
        model, outcome = self._model, self._model.outcome
        total, shown = len(outcome.schedule), len(model.shown)
        counted = f"{total:,} access{'' if total == 1 else 'es'}"
        if shown != total:
            counted = f"{shown:,} of {total:,}"
        self.count.setText("Searching…" if model.searcher.busy else counted)
        unknowns = [each for each in model.shown.warnings if each not in outcome.schedule.warnings]
        notes = [*filter(None, [outcome.failure]), *unknowns, *outcome.schedule.warnings, *outcome.misses]
        if (outcome.mosaic or outcome.plan) and outcome.schedule.remarks:
            notes.insert(0, outcome.schedule.remarks[0])
        if total and not shown and not unknowns and not (model.wanted.target and outcome.misses):
            notes.insert(0, "the filters hide all accesses; loosen them, or press Show all")
        self.notes.show_notes(notes)

    def _choose(self, index: QModelIndex) -> None:
        if index.isValid() and not self._syncing:
            self._syncing = True
            self._model.choose(int(self.model.order[index.row()]))
            self._syncing = False
            self.picked.emit()

    def _follow(self) -> None:
        if self._syncing or self.model.schedule is not self._model.shown:
            return
        self._syncing = True
        if self._model.chosen is None:
            self.table.selectionModel().clear()
        else:
            index = self.model.index(self.model.place_of(self._model.chosen), max(self.table.columnAt(0), 0))
            flags = QItemSelectionModel.SelectionFlag
            self.table.selectionModel().setCurrentIndex(index, flags.ClearAndSelect | flags.Rows)
            self.table.scrollTo(index)
        self._syncing = False
