"""The table of eclipses, or of contacts."""

from PySide6.QtCore import QModelIndex
from PySide6.QtWidgets import QWidget

from swathplan.access.events import Events
from swathplan_gui.dialogs.chooser import FileChooser
from swathplan_gui.model.events_model import EventsModel
from swathplan_gui.model.scenario_model import ScenarioModel
from swathplan_gui.panels.exports import export_table
from swathplan_gui.panels.plain_table import PlainTable
from swathplan_gui.widgets import button, column, export_action, label, row

_NONE = {
    "eclipses": "No satellite enters the shadow in this window.",
    "contacts": "There is no contact. Add a ground station with a right click on the map, or lower its elevation mask.",
}


class EventPanel(QWidget):
    """Lists the events of one `kind`, "eclipses" or "contacts". A click on a row moves the time to it."""

    def __init__(self, model: ScenarioModel, events: EventsModel, chooser: FileChooser, kind: str) -> None:
        super().__init__()
        self._model, self._events, self._kind = model, events, kind
        self.table, self.count = PlainTable(kind.capitalize()), label(role="muted", elided=True)
        self.export = export_action(self, f"the {kind}", lambda: export_table(chooser, self.table.model.table, kind))
        top = row(self.count, button(self.export, with_text=True), grows=self.count)
        self.setLayout(column(top, self.table, margin=4, grows=self.table))
        self.table.picked.connect(self._go_to)
        events.changed.connect(self._refresh)

    def _refresh(self) -> None:
        events = self._events.events.get(self._kind)
        self.table.show_table(events)
        self.export.setEnabled(bool(events))
        if events is None:
            self.count.clear()
        else:
            self.count.setText(f"{len(events):,} in the time window" if events else _NONE[self._kind])

    def _go_to(self, index: QModelIndex) -> None:
        if isinstance(events := self.table.model.table, Events):
            self._model.set_cursor(events.spans_s[:, index.row()].mean())
