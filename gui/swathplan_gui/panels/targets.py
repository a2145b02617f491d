"""The scenario's targets, and its ground stations."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QItemSelectionModel, Qt, Signal
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QListWidget, QSizePolicy, QWidget

from swathplan.base.errors import InputError, parse_number
from swathplan.earth.polygons import LonLat
from swathplan.formats.targets.request_columns import describe_conditions
from swathplan.scenario.scenario import Station, replaced
from swathplan.targets.coordinates import format_position
from swathplan.targets.target import PointTarget, Target
from swathplan_gui.dialogs.places import place_form
from swathplan_gui.dialogs.tasking import requests_form
from swathplan_gui.model import edits
from swathplan_gui.model.scenario_model import ScenarioModel
from swathplan_gui.table_views import LEFT, RIGHT, Index, Role, TitledModel, selected_rows, table_view
from swathplan_gui.widgets import action, button, column, label, row, sentence, show_text, tip


def _about(target: Target) -> str:
    if isinstance(target, PointTarget):
        height = f"{target.height_m:g} m" if target.has_height else "height not stated"
        return f"{format_position(target.lat_deg, target.lon_deg)}, {height}"
    return f"{target.area_km2:,.0f} km²"


class TargetModel(TitledModel):
    """The scenario's targets as an editable table of names and priorities. `refused` says why an edit failed."""

    refused = Signal(str)

    def __init__(self, model: ScenarioModel) -> None:
        super().__init__(model)
        self._model = model
        self.targets: tuple[Target, ...] = ()
        self.titles = [
            ("Name", "The target's name. Double-click to change it", LEFT),
            (
                "Priority",
                "What an image of the target scores in a plan: the higher, the more urgent. Double-click to change it",
                RIGHT,
            ),
        ]
        model.scenario_changed.connect(self._refresh)

    def _refresh(self) -> None:
        targets = self._model.scenario.targets
        if len(targets) != self.count:
            self.beginResetModel()
            self.targets = targets
            self.count = len(targets)
            self.endResetModel()
        elif targets is not self.targets:
            self.targets = targets
            self.dataChanged.emit(self.index(0, 0), self.index(self.count - 1, 1))

    def flags(self, index: Index) -> Qt.ItemFlag:
        return Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsEditable

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        target = self.targets[index.row()]
        if role in (Role.DisplayRole, Role.EditRole):
            return f"{target.priority:.12g}" if index.column() else target.name
        if role == Role.ToolTipRole:
            return tip("\n".join([target.name, _about(target), *describe_conditions(target)]))
        _, _, alignment = self.titles[index.column()]
        return alignment if role == Role.TextAlignmentRole else None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        try:
            change: dict[str, Any] = (
                {"priority": parse_number("priority", value)} if index.column() else {"name": value.strip()}
            )
            edits.change(self._model, "targets", index.row(), replace(self.targets[index.row()], **change))
        except InputError as error:
            self.refused.emit(sentence(str(error)))
            return False
        return True


class TargetPanel(QWidget):
    """The table of targets, with actions to zoom, edit and delete. Selecting one narrows the schedule to it."""

    def __init__(self, model: ScenarioModel) -> None:
        super().__init__()
        self._model = model
        self._syncing = False
        self.model = TargetModel(model)
        self.table = table_view(self.model, "Targets")
        triggers = QAbstractItemView.EditTrigger
        self.table.setEditTriggers(triggers.DoubleClicked | triggers.EditKeyPressed)
        self.table.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.table.setColumnWidth(1, self.fontMetrics().horizontalAdvance("Priority") + 18)
        self.table.setMinimumHeight(70)
        self.table.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        self.zoom = action(self, "Zoom to the target", lambda: model.looked_at.emit(self._selected()), "scan")
        self.properties = action(self, "Target's name, position and priority…", self._edit, "pencil")
        self.delete = action(
            self,
            "Delete the target",
            lambda: edits.remove(model, "targets", selected_rows(self.table)),
            "trash-2",
            "Del",
        )
        self.delete.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.table.addActions([self.zoom, self.properties, self.delete])
        self.table.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.heading = label("Targets", "heading")
        self.error = label(role="error", wrap=True)
        self.buttons = row(self.heading, None, *(button(each) for each in self.table.actions()))
        self.requests = action(self, "Re&quests: dates, angles and motion…", self._edit_requests, "funnel")
        self.table.addAction(self.requests)
        self.setLayout(column(self.buttons, self.table, self.error, grows=self.table))
        self.table.selectionModel().selectionChanged.connect(self._narrow)
        self.model.refused.connect(lambda text: show_text(self.error, text))
        model.filter_changed.connect(self._follow)

    def _selected(self) -> list[Target]:
        return [self.model.targets[each] for each in selected_rows(self.table)]

    def _edit(self) -> None:
        if rows := selected_rows(self.table):
            targets = self._model.scenario.targets
            dialog = place_form(self, "Target", targets[rows[0]], lambda new: replaced(targets, rows[0], new))
            if changed := dialog.ask():
                edits.change(self._model, "targets", rows[0], changed)

    def _edit_requests(self) -> None:
        if changed := requests_form(self, self._model.scenario.targets, selected_rows(self.table)).ask():
            self._model.edit("change the requests", targets=changed)

    def _narrow(self) -> None:
        selected = self._selected()
        for each in (self.zoom, self.properties, self.delete):
            each.setEnabled(bool(selected))
        self.requests.setEnabled(bool(self.model.count))
        if not self._syncing:
            self._syncing = True
            self._model.select_target(selected[0].name if len(selected) == 1 else None)
            self._syncing = False

    def _follow(self) -> None:
        self.heading.setText(f"Targets ({self.model.count:,})")
        show_text(self.error, "")
        if self._syncing:
            return
        self._syncing = True
        if (selected := self._model.selected) is None:
            self.table.clearSelection()
        elif selected_rows(self.table) != [selected]:
            flags = QItemSelectionModel.SelectionFlag
            self.table.selectionModel().setCurrentIndex(
                self.model.index(selected, 0), flags.ClearAndSelect | flags.Rows
            )
        self._narrow()
        self._syncing = False


class StationPanel(QWidget):
    """The list of ground stations, with actions to edit and delete. It is hidden while the scenario has none."""

    def __init__(self, model: ScenarioModel) -> None:
        super().__init__()
        self._model = model
        self.list = QListWidget()
        self.list.setAccessibleName("Ground stations")
        self.list.setMaximumHeight(60)
        self.list.itemDoubleClicked.connect(self._edit)
        self.properties = action(self, "Station's name, position and mask…", self._edit, "pencil")
        self.delete = action(
            self, "Delete the station", lambda: edits.remove(model, "stations", [self.list.currentRow()]), "trash-2"
        )
        heading = row(label("Ground stations", "heading"), None, button(self.properties), button(self.delete))
        self.setLayout(column(heading, self.list))
        model.scenario_changed.connect(self._refresh)

    def _refresh(self) -> None:
        stations = self._model.scenario.stations
        current = self.list.currentRow()
        self.list.clear()
        self.list.addItems(
            [f"{each.name}, {each.mask_deg:g}° mask{' and a horizon' if each.horizon else ''}" for each in stations]
        )
        self.list.setCurrentRow(min(max(current, 0), len(stations) - 1))
        self.setVisible(bool(stations))

    def _edit(self) -> None:
        stations = self._model.scenario.stations
        index = self.list.currentRow()
        if changed := place_form(
            self, "Ground station", stations[index], lambda new: replaced(stations, index, new)
        ).ask():
            edits.change(self._model, "stations", index, changed)

    def add(self, spot: LonLat) -> None:
        """Open the form for a new ground station at a longitude and latitude, and add it unless the user cancels."""
        lon_deg, lat_deg = spot
        first = Station("Station", round(lat_deg, 4), round(lon_deg, 4))
        if station := place_form(self.window(), "Add a ground station", first, lambda _: None).ask():
            edits.add(self._model, "stations", [station])
