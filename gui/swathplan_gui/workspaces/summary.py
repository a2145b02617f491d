"""The page that closes a design's budgets, beside those of another design if one is chosen."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QShowEvent
from PySide6.QtWidgets import QAbstractItemView, QTreeWidget, QTreeWidgetItem, QWidget

from swathplan.base.progress import Progress
from swathplan.scenario.design import Design
from swathplan.scenario.scenario import Scenario
from swathplan.studies import catalogue
from swathplan.studies.budgets import Budgets, close_budgets
from swathplan_gui.dialogs.chooser import FileChooser
from swathplan_gui.dialogs.inputs import SIDE_PX, InputForm
from swathplan_gui.dialogs.prompts import reporting
from swathplan_gui.model.map_style import Appearance
from swathplan_gui.model.scenario_model import ScenarioModel
from swathplan_gui.model.worker import Worker
from swathplan_gui.panels.pdf_pages import write_summary
from swathplan_gui.widgets import (
    Notes,
    button,
    choice,
    column,
    export_action,
    fill,
    holder,
    label,
    row,
    scrolled,
    sentence,
    show_text,
)
from swathplan_gui.workspaces.design_model import DesignLink, DesignModel

_MARKS = {"pass": "✓", "fail": "✗", "unknown": "?"}
_TITLES = {each.name: each.title for pages in catalogue.DESIGN_PAGES.values() for each in pages}


def _close(designs: list[Design], scenario: Scenario, progress: Progress) -> list[Budgets]:
    return [close_budgets(each, scenario, designs[0].needs) for each in designs]


class SummaryPage(QWidget):
    """The requirements, and a line for each budget. `page_wanted` names the study of a line that is clicked."""

    page_wanted = Signal(str)

    def __init__(
        self, model: ScenarioModel, designs: DesignModel, appearance: Appearance, chooser: FileChooser
    ) -> None:
        super().__init__()
        self._model, self._designs, self._appearance, self._chooser = model, designs, appearance, chooser
        self.budgets: list[Budgets] = []
        self.form = InputForm(catalogue.SUMMARY.inputs, chooser.choose_any)
        self._link = DesignLink(self.form, catalogue.SUMMARY, designs)
        self.heading, self.notes = label(role="heading", wrap=True), label(role="muted", wrap=True)
        self.error, self.warnings = label(role="error", wrap=True), Notes()
        self.error.hide()
        self.other = choice("Another design of the project, to list beside this one", min_letters=18)
        self.export = export_action(self, "the summary as a PDF", self._export)
        self.lines = QTreeWidget()
        self.lines.setRootIsDecorated(False)
        self.lines.setAlternatingRowColors(True)
        self.lines.setAccessibleName("Budgets")
        self.lines.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.lines.setStyleSheet("QTreeView::item { padding: 4px 8px; }")
        self.lines.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        left = scrolled(
            "Requirements",
            holder(
                column(
                    label("What the design must do, and what it carries.", "muted", wrap=True),
                    self.form,
                    None,
                    margin=8,
                )
            ),
        )
        left.setFixedWidth(SIDE_PX)
        top = row(
            self.heading, label("Compare with"), self.other, button(self.export, with_text=True), grows=self.heading
        )
        right = column(top, self.error, self.warnings, self.lines, self.notes, margin=8, grows=self.lines)
        self.setLayout(row(left, right, grows=right))
        self.worker = Worker(self)
        self.worker.failed.connect(self._fail)
        self.form.edited.connect(lambda: self.error.setHidden(self._link.take(self._fail)))
        for signal in (designs.changed, designs.listed, self.other.activated, appearance.theme_changed):
            signal.connect(self._refresh)
        designs.changed.connect(self._link.show)
        designs.changed.connect(self.error.hide)
        for signal in (self.lines.itemClicked, self.lines.itemActivated):
            signal.connect(lambda item: self.page_wanted.emit(item.data(0, Qt.ItemDataRole.UserRole)))

    def showEvent(self, event: QShowEvent) -> None:
        self._model.undo_stack.setActive()
        self._link.show()
        self._refresh()

    def _refresh(self) -> None:
        if self.isVisible():
            others = {each.name: each for each in self._model.scenario.designs if each.name != self._designs.saved_name}
            fill(self.other, [("No other design", ""), *zip(others, others, strict=True)], self.other.currentData())
            self.other.setEnabled(bool(others))
            designs = [self._designs.design, *filter(None, [others.get(self.other.currentData())])]
            self.worker.submit(partial(_close, designs, self._model.scenario), self._show)

    def _fail(self, reason: str) -> None:
        show_text(self.error, f"{sentence(reason)} The lines below are those from before.")

    def _show(self, budgets: list[Budgets]) -> None:
        self.budgets, own, theme = budgets, budgets[0], self._appearance.style.theme
        colours = {"pass": theme.satellites[2], "fail": theme.error, "unknown": theme.muted}
        self.heading.setText(own.summary)
        self.warnings.show_notes(own.warnings)
        self.notes.setText(" ".join(own.notes))
        self.lines.clear()
        titles = ["Budget", "Required", *(each.design.name for each in budgets), "Page", "Remedy"]
        self.lines.setColumnCount(len(titles))
        self.lines.setHeaderLabels(titles)
        for lines in zip(*(each.lines for each in budgets), strict=True):
            line = lines[0]
            # Each platform has limits of its own.
            values = [
                f"{_MARKS[each.verdict]} {each.value_text}{'' if each.limit == line.limit else f' ({each.limit_text})'}"
                for each in lines
            ]
            cure = "" if line.verdict == "pass" else line.cure
            item = QTreeWidgetItem(self.lines, [line.title, line.limit_text, *values, _TITLES[line.page], cure])
            item.setData(0, Qt.ItemDataRole.UserRole, line.page)
            item.setForeground(len(lines) + 2, QColor(theme.accent))
            for place, each in enumerate(lines, 2):
                item.setForeground(place, QColor(colours[each.verdict]))
        for place in range(len(titles) - 1):
            self.lines.resizeColumnToContents(place)

    def _export(self) -> None:
        with reporting(self):
            if self.budgets and (path := self._chooser.choose_new("Export the summary", {"PDF": ".pdf"}, "-design")):
                self._chooser.write(path, partial(write_summary, path, *self.budgets))
