"""The rules of the acquisition plan, and what comes of them."""

from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from itertools import zip_longest
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QPushButton, QTabWidget, QWidget

from swathplan.base.errors import InputError
from swathplan.base.table import Table
from swathplan.base.time import HOUR_S, seconds_of
from swathplan.planning.left_out import UNMET_COLUMNS
from swathplan.planning.outcome import PLAN
from swathplan.scenario.rules import Rules
from swathplan.studies.plan_inputs import PLAN_INPUTS
from swathplan.studies.study import parse_inputs
from swathplan_gui.dialogs.chooser import FileChooser
from swathplan_gui.dialogs.inputs import SIDE_PX, InputForm
from swathplan_gui.model.events_model import EventsModel
from swathplan_gui.model.map_style import Appearance
from swathplan_gui.model.scenario_model import ScenarioModel
from swathplan_gui.panels.chart import ChartWidget
from swathplan_gui.panels.clear_ground import ClearGroundBox
from swathplan_gui.panels.exports import export_chart, export_table
from swathplan_gui.panels.plain_table import PlainTable
from swathplan_gui.widgets import (
    action,
    button,
    column,
    export_action,
    holder,
    label,
    quietly,
    row,
    scrolled,
    sentence,
    show_text,
)

if TYPE_CHECKING:
    from swathplan_gui.panels.plan_chart import PlanChart

_TYPING_MS = 600
_OFFER = "Choose the images with the highest total priority. Right-click an access to pin or forbid it."


class PlanPanel(QWidget):
    """The plan's limits, summary and charts.

    While the plan is on, the map, the timeline and the schedule show its images alone.
    """

    picked = Signal()

    def __init__(
        self,
        model: ScenarioModel,
        events_model: EventsModel,
        appearance: Appearance,
        chooser: FileChooser,
        export_plan: Callable[[], None],
    ) -> None:
        super().__init__()
        self._model = model
        self._rules = Rules()
        self._chart_sources = model, events_model, appearance
        self.chart: PlanChart | None = None
        self.form = InputForm(PLAN_INPUTS, chooser.choose_any)
        self.switch = QPushButton()
        self.switch.clicked.connect(lambda: model.set_goal(None if model.goal == PLAN else PLAN))
        self.summary, self.error = label(wrap=True), label(role="error", wrap=True)
        self.error.hide()
        self.table = PlainTable("Targets left out")
        self.table.wrap_last_column()
        self.export = export_action(self, "the plan", lambda: self._export(chooser, export_plan))
        self.table.view.addAction(
            action(self, "Export this table…", lambda: export_table(chooser, self._left_out, "left-out"))
        )
        self.charts = [ChartWidget(appearance, partial(export_chart, chooser)) for _ in range(2)]
        self.tabs = body = QTabWidget(documentMode=True)
        for each in (self.table, *self.charts):
            body.addTab(each, "Unmet targets")
        body.currentChanged.connect(
            lambda: self.export.setIconText("Export the unmet" if body.currentWidget() is self.table else "Export")
        )
        self._offers = row()
        left = scrolled("Limits of the plan", holder(column(self._offers, self.form, None, margin=4)))
        left.setFixedWidth(SIDE_PX)
        self.clear_only = ClearGroundBox(model)
        top = row(self.switch, self.clear_only, self.summary, button(self.export, with_text=True), grows=self.summary)
        self.setLayout(row(left, right := column(top, self.error, body, margin=4, grows=body), grows=right))
        self.typing = QTimer(self, singleShot=True, interval=_TYPING_MS)
        self.typing.timeout.connect(self._read)
        self.form.edited.connect(self.typing.start)
        for signal in (model.searched, model.filter_changed, model.searcher.busy_changed):
            signal.connect(self._refresh)
        model.cursor_changed.connect(self._mark_time)

    @property
    def _left_out(self) -> Table | None:
        return self._model.outcome.plan.left_out if self._model.outcome.plan else None

    def _export(self, chooser: FileChooser, export_plan: Callable[[], None]) -> None:
        """Export the unmet targets while those are in front, and otherwise the plan's images."""
        if self.tabs.currentWidget() is self.table and self._left_out:
            export_table(chooser, self._left_out, "left-out")
        else:
            export_plan()

    def offer(self, requests: QAction, limits: QAction) -> None:
        """Put the buttons for the targets' requests and the satellites' own limits above the common limits."""
        for each, text in ((requests, "Requests…"), (limits, "Limits by satellite…")):
            each.setIconText(text)
            self._offers.addWidget(button(each, with_text=True))

    def set_active(self, is_in_front: bool) -> None:
        """Make the chart when the panel is first seen, as that would slow the program's start."""
        if self.chart is None and is_in_front:
            from swathplan_gui.panels.plan_chart import PlanChart

            self.chart = PlanChart(*self._chart_sources)
            self.chart.picked.connect(self.picked)
            self.tabs.setCurrentIndex(self.tabs.insertTab(0, self.chart, "Chart"))

    def _read(self) -> None:
        try:
            self._rules = Rules(**parse_inputs(PLAN_INPUTS, self.form.texts()))
        except InputError as error:
            return show_text(self.error, f"{sentence(str(error))} The plan keeps its last limits.")
        show_text(self.error, "")
        self._model.edit("change the plan's limits", rules=self._rules)

    def _refresh(self) -> None:
        model, is_on = self._model, self._model.goal == PLAN
        if model.scenario.rules != self._rules:
            self._rules = model.scenario.rules
            with quietly(self.form):
                self.form.set_values(asdict(self._rules))
        plan = model.outcome.plan if is_on else None
        self.switch.setText("Show all accesses" if is_on else "Make the plan")
        self.export.setEnabled(plan is not None)
        if not is_on or model.searcher.busy:
            self.summary.setText("Planning…" if is_on else _OFFER)
        elif plan:
            short = f"{len(plan.left_out):,} of {len(plan.schedule.scenario.targets):,} targets fall short."
            shared = " Some images hold several targets." * (len(plan.schedule) > len(plan.images.sign))
            self.summary.setText(f"{plan.summary}{shared} {short if len(plan.left_out) else 'No target is left out.'}")
        else:
            self.summary.setText(sentence(model.outcome.failure or "there is no plan"))
        self.table.show_table(plan.left_out.select(UNMET_COLUMNS) if plan else None)
        count = f" ({len(plan.left_out):,})" if plan else ""
        self.tabs.setTabText(self.tabs.indexOf(self.table), f"Unmet targets{count}")
        for widget, chart in zip_longest(self.charts, plan.charts if plan else ()):
            place = self.tabs.indexOf(widget)
            widget.show_chart(chart)
            self.tabs.setTabText(place, chart.title if chart else "")
            self.tabs.setTabVisible(place, chart is not None)
        self._mark_time()

    def _mark_time(self) -> None:
        for each in self.charts:
            each.mark((self._model.cursor_s - seconds_of(self._model.scenario.start)) / HOUR_S)
