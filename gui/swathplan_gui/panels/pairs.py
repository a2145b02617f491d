"""The InSAR pairs among the accesses that the schedule shows."""

from dataclasses import asdict
from functools import partial

import numpy as np
from PySide6.QtCore import QModelIndex
from PySide6.QtWidgets import QWidget

from swathplan.access.schedule import Schedule
from swathplan.base.errors import InputError
from swathplan.base.table import Table
from swathplan.planning.pairs import find_pairs
from swathplan.scenario.view import PairRequest
from swathplan.studies.plan_inputs import PAIR_INPUTS
from swathplan.studies.study import parse_inputs
from swathplan_gui.dialogs.chooser import FileChooser
from swathplan_gui.dialogs.form import field
from swathplan_gui.model.scenario_model import ScenarioModel
from swathplan_gui.model.worker import Worker
from swathplan_gui.panels.confirmed import ConfirmedBox
from swathplan_gui.panels.exports import export_table
from swathplan_gui.panels.plain_table import PlainTable
from swathplan_gui.widgets import Notes, button, column, export_action, give_up_keys, label, row, tip


def _find(schedule: Schedule, request: PairRequest, _: object) -> Table:
    return find_pairs(schedule, **asdict(request))


class PairPanel(QWidget):
    """Lists the InSAR pairs, which it finds only while it is shown.

    A click chooses a pair's first pass, or its second in that one's columns.
    """

    def __init__(self, model: ScenarioModel, chooser: FileChooser) -> None:
        super().__init__()
        self._model = model
        self._request = PairRequest()
        self._active = False
        self.table = PlainTable("Pairs")
        self.count = label(role="muted", elided=True)
        self.notes = Notes()
        self.fields = {each.key: field(help_text=each.quantity.placeholder) for each in PAIR_INPUTS}
        self.export = export_action(self, "the pairs", lambda: export_table(chooser, self.table.model.table, "pairs"))
        top = row(ConfirmedBox(model), self.count, button(self.export, with_text=True), grows=self.count)
        for each in reversed(PAIR_INPUTS):
            quantity, line = each.quantity, self.fields[each.key]
            line.setFixedWidth(76)
            line.setAccessibleName(quantity.label_with_unit)
            line.textEdited.connect(self._read)
            give_up_keys(line)
            # The titles may be cut, so that the window fits a small screen at 200%.
            (title := label(f" {quantity.label_with_unit}")).setMinimumWidth(60)
            for widget in (line, title):
                widget.setToolTip(tip(quantity.tool_tip))
                top.insertWidget(0, widget)
        self.setLayout(column(top, self.notes, self.table, margin=4, grows=self.table))
        self._worker = Worker(self)
        self._worker.failed.connect(lambda reason: self._show(None, reason))
        model.schedule_changed.connect(self._compute)
        model.view_changed.connect(self._follow)
        self.table.picked.connect(self._go_to)

    def set_active(self, active: bool) -> None:
        """Say whether the panel is shown."""
        self._active = active
        self._compute()

    def _typed(self) -> PairRequest | None:
        """The request that the fields hold. If one is bad, the panel says so in place of any pairs."""
        try:
            return PairRequest(**parse_inputs(PAIR_INPUTS, {key: each.text() for key, each in self.fields.items()}))
        except InputError as error:
            self._worker.cancel()
            self._show(None, str(error))
            return None

    def _read(self) -> None:
        if request := self._typed():
            self._request = request
            self._model.edit_view("change the pairs' inputs", merges=True, pairs=request)
            self._compute()

    def _follow(self) -> None:
        if self._model.view.pairs != self._request:
            self._request = self._model.view.pairs
            for each in PAIR_INPUTS:
                self.fields[each.key].setText(each.quantity.format(getattr(self._request, each.key)))
            self._compute()

    def _compute(self) -> None:
        if self._active and self._typed():
            self._worker.submit(partial(_find, self._model.shown, self._request), self._show)

    def _show(self, table: Table | None, reason: str = "") -> None:
        self.table.show_table(table)
        self.export.setEnabled(bool(table))
        self.count.setText(f"{len(table):,} pairs" if table else "")
        if table is None:
            self.notes.show_notes([reason])
        else:
            self.notes.show_notes(table.warnings[-1:] if not len(table) or self._model.scenario.confirmed_only else ())

    def _go_to(self, index: QModelIndex) -> None:
        if table := self.table.model.table:
            which = "second" if list(table.columns)[index.column()].startswith("second") else "first"
            shown = self._model.shown
            same = (shown["time_utc"] == table[f"{which}_time_utc"][index.row()]) & (
                shown["target"] == table["target"][index.row()]
            )
            self._model.choose(int(np.argmax(same)) if same.any() else None)
