"""One study: its inputs, plots and figures."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtGui import QGuiApplication, QShowEvent
from PySide6.QtWidgets import QGridLayout, QLabel, QPushButton, QWidget

from swathplan.base.progress import Progress
from swathplan.studies.study import Context, Figure, Result, Study
from swathplan.targets.target import Target
from swathplan_gui.dialogs.chooser import FileChooser
from swathplan_gui.dialogs.inputs import SIDE_PX, InputForm
from swathplan_gui.icons import set_icon
from swathplan_gui.model.map_style import Appearance
from swathplan_gui.model.scenario_model import ScenarioModel
from swathplan_gui.model.worker import Worker
from swathplan_gui.panels.chart import ChartWidget
from swathplan_gui.panels.exports import export_chart, export_table
from swathplan_gui.panels.plain_table import PlainTable
from swathplan_gui.widgets import (
    Notes,
    action,
    button,
    column,
    export_action,
    holder,
    label,
    row,
    scrolled,
    sentence,
    show_text,
    tip,
)
from swathplan_gui.workspaces.design_model import DesignLink, DesignModel
from swathplan_gui.workspaces.history import History

_MAX_ROWS = 7
_NOT_YET = "Searching the ranges on the left. Change them, and press Search."


def _answer(study: Study, texts: dict[str, str], targets: tuple[Target, ...], progress: Progress) -> Result:
    return study.answer(texts, context=Context(progress, targets))


class FigureList(QWidget):
    """A study's figures, each beside its label. `texts` holds them by label."""

    def __init__(self) -> None:
        super().__init__()
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setVerticalSpacing(4)
        self._grid.setColumnStretch(0, 1)
        self._rows: list[tuple[QLabel, QLabel]] = []
        self.texts: dict[str, str] = {}

    def show_figures(self, figures: Sequence[Figure]) -> None:
        """Replace the figures."""
        self.texts = {each.label: each.text for each in figures}
        while len(self._rows) < len(figures):
            title, value = label(role="muted", wrap=True), label()
            value.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            value.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            for side, each in enumerate((title, value)):
                self._grid.addWidget(each, len(self._rows), side)
            self._rows.append((title, value))
        for place, (title, value) in enumerate(self._rows):
            figure = figures[place] if place < len(figures) else None
            value.setWordWrap(figure is not None and len(figure.text) > 16)
            show_text(title, figure.label if figure else "")
            show_text(value, figure.text if figure else "")
            for each in (title, value):
                each.setToolTip(tip(figure.help if figure else ""))


class StudyPage(QWidget):
    """A study's inputs and results. It computes only while it is shown, and a slow study only at first and on request.

    With `designs`, it reads and edits their design. Otherwise it is a tool: `sent` gives a Result whose orbit or mode
    is to go on the map, and `destination` says in words what that would do. `design_picked` gives a search's result.
    """

    sent = Signal(object)
    design_picked = Signal(object)

    def __init__(
        self,
        study: Study,
        model: ScenarioModel,
        appearance: Appearance,
        chooser: FileChooser,
        destination: Callable[[Result], str],
        designs: DesignModel | None = None,
    ) -> None:
        super().__init__()
        self.study = study
        self._model, self._appearance, self._chooser = model, appearance, chooser
        self._describe_destination = destination
        self._stale = True
        self._is_refused = False
        self.result: Result | None = None
        self._asked: dict[str, str] = {}
        self.form = InputForm(study.inputs, chooser.choose_any)
        self._link = designs and DesignLink(self.form, study, designs)
        self.history = model.undo_stack if designs else History(self.form)
        self.figures, self.notes = FigureList(), label(role="muted", wrap=True)
        self.error, self.warnings = label(role="error", wrap=True), Notes()
        self.error.hide()
        self.send = QPushButton("Add to the map")
        set_icon(self.send, "send")
        self.destination = label(role="muted", wrap=True)
        self.send.hide()
        self.copy = action(self, "Copy the figures", self._copy, "copy")
        self.charts: list[ChartWidget] = []
        self._plots = QGridLayout()
        self._plots.setSpacing(8)
        self.table, self.budget = PlainTable(f"Table of {study.title}"), PlainTable("Budget")
        self._hide_tables()
        about = label(study.about, "muted", wrap=True)
        self.search, self.waiting = QPushButton("Search"), label(_NOT_YET, "muted", wrap=True)
        self.waiting.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.export = export_action(self, "the table", self._export)
        self.export.setEnabled(False)
        left = scrolled("Inputs", holder(column(about, self.search, self.form, None, margin=8)))
        heading = row(label("Figures", "heading"), None, button(self.copy), button(self.export, with_text=True))
        right = scrolled(
            "Figures",
            holder(column(self.send, self.destination, heading, self.figures, self.budget, self.notes, None, margin=8)),
        )
        for side in (left, right):
            side.setFixedWidth(SIDE_PX)
        middle = column(self.error, self.warnings, self._plots, self.table, margin=4, grows=self._plots)
        self._plots.addWidget(self.waiting, 0, 0)
        self.setLayout(row(left, middle, right, grows=middle))
        for each in (self.search, self.waiting):
            each.setHidden(not study.is_slow)
        self.worker = Worker(self, keeps_late=not study.is_slow)
        self.worker.busy_changed.connect(lambda: self.search.setText("Stop" if self.worker.busy else "Search"))
        self.search.clicked.connect(lambda: self.worker.cancel() if self.worker.busy else self._submit())
        self.table.picked.connect(self._pick_row)
        self.worker.failed.connect(self._fail)
        self.form.edited.connect(self._take_edit)
        if designs:
            designs.changed.connect(self._follow_design)
        self.send.clicked.connect(lambda: self.result and self.sent.emit(self.result))

    def _export(self) -> None:
        export_table(self._chooser, self.table.model.table or self.budget.model.table, "table")

    def _show_destination(self) -> None:
        show_text(self.destination, self._describe_destination(self.result) if self.result and not self._link else "")

    def _hide_tables(self) -> None:
        self.table.hide()
        self.budget.hide()

    def showEvent(self, event: QShowEvent) -> None:
        self.history.setActive()
        self._show_destination()
        if self._stale and self._link:
            self._follow_design()
        elif self._stale:
            self._stale = False
            # The first search is too small to be worth starting other processes for.
            self._submit(workers="1")

    def _follow_design(self) -> None:
        self._stale, self._is_refused = not self.isVisible(), False
        if self._link and self.isVisible():
            self._link.show()
            if self.result is None or self._asked != self.form.texts():
                self._submit()

    def _take_edit(self) -> None:
        if self._link and self.isVisible():
            self._is_refused = not self._link.take(self._fail)
            if not self._is_refused and (self._asked != self.form.texts() or not (self.result or self.worker.busy)):
                self._submit()
        elif self.study.is_slow:
            self._show_warnings()
        elif self.isVisible():
            self._submit()
        else:
            self._stale = True

    def _submit(self, **defaults: str) -> None:
        self._asked = self.form.texts()
        texts = {key: text or defaults.get(key, "") for key, text in self._asked.items()}
        self.worker.submit(partial(_answer, self.study, texts, self._model.scenario.targets), self._show)

    def _show_warnings(self) -> None:
        is_old = self.study.is_slow and self.result and self._asked != self.form.texts()
        old = ["the inputs have changed since this search; press Search"] if is_old else []
        nearest = self._link.warnings() if self._link else []
        self.warnings.show_notes([*old, *nearest, *(self.result.warnings if self.result else ())])

    def _fail(self, reason: str) -> None:
        """The plots go blank, so that none is taken for an answer."""
        self.result = None
        self.waiting.hide()
        show_text(self.error, sentence(reason))
        self.figures.show_figures(())
        self.warnings.show_notes(())
        self.notes.clear()
        self._hide_tables()
        self.send.setEnabled(False)
        self._show_destination()
        self.export.setEnabled(False)
        for chart in self.charts:
            chart.show_chart(None)

    def _lay_out_charts(self, count: int) -> None:
        """Two to a row. Of an odd number, the first has a row to itself."""
        while len(self.charts) < count:
            self.charts.append(chart := ChartWidget(self._appearance, partial(export_chart, self._chooser)))
            chart.clicked.connect(partial(self._pick, chart))
        columns = 1 if count < 3 else 2
        odd = count % columns
        for place, chart in enumerate(self.charts):
            self._plots.removeWidget(chart)
            if place < count:
                line, side = divmod(place + odd, columns) if place else (0, 0)
                self._plots.addWidget(chart, line, side, 1, 2 if odd and not place else 1)
            chart.setVisible(place < count)
        for line in range(self._plots.rowCount()):
            height = 3 if odd and not line else 2
            self._plots.setRowStretch(line, height if line * columns < count + odd else 0)
        for side in range(2):
            self._plots.setColumnStretch(side, int(side < columns))

    def _show(self, result: Result) -> None:
        if self._is_refused:
            return
        if self.result is None or len(self.result.charts) != len(result.charts):
            self._lay_out_charts(len(result.charts))
        self.result = result
        show_text(self.error, "")
        self.figures.show_figures(result.figures)
        self._show_warnings()
        self.waiting.hide()
        self.notes.setText("\n" + "\n".join(result.notes))
        self.send.setVisible(bool(result.orbit or result.mode) and not self._link)
        self.send.setEnabled(True)
        self._show_destination()
        self.export.setEnabled(bool(result.table))
        # A table of two columns fits beside the plots, and a wider one goes under them.
        is_narrow = result.table is not None and len(result.table.columns) == 2
        for table, wanted in ((self.table, not is_narrow), (self.budget, is_narrow)):
            table.show_table(result.table if wanted else None)
            table.setVisible(wanted and result.table is not None)
            table.fit_rows(99 if is_narrow else _MAX_ROWS)
        for widget, chart in zip(self.charts, result.charts, strict=False):
            widget.show_chart(chart)

    def _pick(self, widget: ChartWidget, series: int, index: int) -> None:
        names = widget.chart.series[series].names
        if self.result and self.result.picked and names and widget is self.charts[0]:
            self.form.set_values(self.result.picked(names[index]))
        elif self.result and self.result.designs and names:
            # A dot's name starts with the design's number, as in "#12".
            number = names[index].split()[0].removeprefix("#")
            self.design_picked.emit(self.result.designs(int(number)))

    def _pick_row(self, index: QModelIndex) -> None:
        if self.result and self.result.designs and (table := self.table.model.table):
            self.design_picked.emit(self.result.designs(int(table["design"][index.row()])))

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText("".join(f"{title}\t{text}\n" for title, text in self.figures.texts.items()))
        self._model.said.emit("Copied the figures.")
