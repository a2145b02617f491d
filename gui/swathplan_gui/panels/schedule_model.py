"""The schedule as Qt's tables read it."""

from typing import Any

import numpy as np
from PySide6.QtCore import Qt

from swathplan.access.describe import AGILE_COLUMNS, COLUMNS, DOWNLINK_COLUMNS, PRODUCT_COLUMNS, TERRAIN_COLUMNS
from swathplan.access.schedule import Schedule
from swathplan.base.fields import FIELDS
from swathplan.base.table import ERROR_COLUMNS, Table
from swathplan.planning.plan import PLANNER_COLUMNS
from swathplan_gui.icons import swatch
from swathplan_gui.model.map_style import Appearance
from swathplan_gui.model.scenario_model import ScenarioModel
from swathplan_gui.table_views import LEFT, RIGHT, Index, Role, TitledModel
from swathplan_gui.widgets import tip

_LEADING = ("time_utc", "time_local", "satellite", "target", "direction", "revolution", "relative_orbit")
_FIRST = ("time_utc", "time_local", "satellite", "target", "pin", "status", "earned")
_GEOMETRY = "terrain", "clear_pct", "incidence_deg", "squint_deg", "covered_pct", *TERRAIN_COLUMNS
_FATE = "history", "polarisation", "scene"
_ALL = (*_FIRST, *_LEADING, *_GEOMETRY, *_FATE, *DOWNLINK_COLUMNS, *PRODUCT_COLUMNS, *COLUMNS, *PLANNER_COLUMNS)
# Every column that the table can show, in its order; and those that it shows at first.
NAMES = (*dict.fromkeys(name for name in _ALL if name != "notes"), "notes")
USUAL = (
    *_LEADING,
    *PRODUCT_COLUMNS,
    "numbering",
    *_GEOMETRY,
    "nesz_db",
    "ground_resolution_m",
    "status",
    "history",
    "scene",
    "polarisation",
    "earned",
    "pin",
    *AGILE_COLUMNS,
    "downlink_station",
    "delay_h",
    "notes",
)
_ROWS_A_BLOCK = 64


def readable(table: Table, name: str) -> list[str]:
    """A column for the eye: times only as finely as they are known, and fewer decimals than in a file."""
    field = FIELDS[name]
    if field.kind == "time" or name == "time_local":
        return table.known_times(name)
    if name in ERROR_COLUMNS:
        return [_significant(value, 2) for value in table[name]]
    if name in ("earned", "priority"):
        return [_significant(value, 3) for value in table[name]]
    if field.kind == "flag":
        return ["yes" if flag else "no" for flag in table[name]]
    texts = table.texts(name, field.shown_decimals)
    if field.unit == "%":
        # Only what is complete reads as 100, and only what is nothing as 0.
        return [
            "99.9" if text == "100.0" and pct <= 99.994 else "< 0.1" if text == "0.0" and pct > 1e-6 else text
            for text, pct in zip(texts, table[name], strict=True)
        ]
    return texts


def _significant(value: float, digits: int) -> str:
    """A number to so many digits, but never with an exponent for being large. NaN gives empty text."""
    if np.isnan(value):
        return ""
    return f"{value:.{digits}g}" if value < 10 ** (digits - 1) else f"{value:.0f}"


class ScheduleModel(TitledModel):
    """The accesses that the filter shows, sorted.

    `order` gives the schedule's row for each row of the table. Texts are made only for the rows that are seen.
    """

    def __init__(self, model: ScenarioModel, appearance: Appearance) -> None:
        super().__init__(model)
        self._model, self._appearance = model, appearance
        self._sorted_by, self._descending = "time_utc", False
        self._blocks: dict[tuple[int, int], list[str]] = {}
        self.schedule: Schedule = model.shown
        self.refresh()

    def refresh(self) -> None:
        """Take up the scenario model's rows."""
        self.beginResetModel()
        self.schedule, self.count = self._model.shown, len(self._model.shown)
        self.titles = [
            (FIELDS[name].label, FIELDS[name].help, RIGHT if FIELDS[name].kind == "number" else LEFT) for name in NAMES
        ]
        self.titles[NAMES.index("time_utc")] = FIELDS["time_utc"].label, _TIME_HELP, LEFT
        self.titles[NAMES.index("time_local")] = self._model.zone, FIELDS["time_local"].help, LEFT
        key = self._sorted_by if self._sorted_by in self.schedule.columns else "time_utc"
        self.order = self.schedule.order_by(key, self._descending)
        self._blocks.clear()
        self.endResetModel()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorted_by = "time_utc" if NAMES[column] == "time_local" else NAMES[column]
        self._descending = order == Qt.SortOrder.DescendingOrder
        self.refresh()

    def place_of(self, row: int) -> int:
        """Where a row of the schedule stands in the table."""
        return int(np.argmax(self.order == row))

    def rows(self, places: list[int] | slice) -> Schedule:
        """The accesses at some places of the table."""
        return self.schedule.take(self.order[places])

    def _text(self, place: int, column: int) -> str:
        block, offset = divmod(place, _ROWS_A_BLOCK)
        if (block, column) not in self._blocks:
            rows = self.rows(slice(block * _ROWS_A_BLOCK, (block + 1) * _ROWS_A_BLOCK))
            if NAMES[column] == "time_local":
                rows = rows.with_local_time(self._model.zone or "UTC")
            self._blocks[block, column] = (
                readable(rows, NAMES[column]) if NAMES[column] in rows.columns else [""] * len(rows)
            )
        return self._blocks[block, column][offset]

    def sample(self, column: int) -> set[str]:
        """The texts at the top of a column, to size it by."""
        return {self._text(place, column) for place in range(min(self.count, _ROWS_A_BLOCK))}

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role == _DISPLAY:
            return self._text(index.row(), index.column())
        if role == _ALIGNMENT:
            return self.titles[index.column()][2]
        if role == _DECORATION and NAMES[index.column()] == "satellite":
            return swatch(
                self._appearance.style.theme.satellite(self.schedule.accesses.satellite[self.order[index.row()]])
            )
        if role == _DECORATION and NAMES[index.column()] == "status":
            colour = self._appearance.style.theme.statuses.get(self._text(index.row(), index.column()))
            return swatch(colour) if colour else None
        if role == _TOOLTIP and FIELDS[NAMES[index.column()]].kind == "text":
            return tip(self._text(index.row(), index.column()))
        return None


_TIME_HELP = f"{FIELDS['time_utc'].help}. The real time lies within the ± 19 times in 20"
# `data` is called many thousand times a second, and looking up an enum's member is slow.
_DISPLAY, _ALIGNMENT, _DECORATION, _TOOLTIP = map(
    int, (Role.DisplayRole, Role.TextAlignmentRole, Role.DecorationRole, Role.ToolTipRole)
)
