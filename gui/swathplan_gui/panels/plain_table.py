"""Any of the engine's tables, to read, sort and copy."""

import io
from typing import Any

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeySequence
from PySide6.QtWidgets import QWidget

from swathplan.base.fields import FIELDS
from swathplan.base.table import Table
from swathplan.formats.tables.writers import write_csv
from swathplan_gui.panels.schedule_model import readable
from swathplan_gui.table_views import LEFT, RIGHT, Index, Role, TitledModel, make_sortable, selected_rows, table_view
from swathplan_gui.widgets import action, column, tip

_SHORT_LETTERS = 30
_MAX_WRAPPED_ROWS = 200


class PlainModel(TitledModel):
    """A Table as Qt's tables read it."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.table: Table | None = None
        self.titles = []

    def set_table(self, table: Table | None) -> None:
        """Replace the table, or with None empty it."""
        self.beginResetModel()
        self.table, self.count = table, 0 if table is None else len(table)
        fields = [] if table is None else [FIELDS[name] for name in table.columns]
        self.titles = [(each.label, each.help, RIGHT if each.kind == "number" else LEFT) for each in fields]
        self.endResetModel()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        if self.table and 0 <= column < len(self.titles):
            name = list(self.table.columns)[column]
            self.set_table(self.table.take(self.table.order_by(name, order == Qt.SortOrder.DescendingOrder)))

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role == Role.ToolTipRole and len(text := self.data(index) or "") > _SHORT_LETTERS:
            return tip(text)
        if role == Role.DisplayRole and self.table:
            name = list(self.table.columns)[index.column()]
            text = readable(self.table.take(slice(index.row(), index.row() + 1)), name)[0]
            return FIELDS[text].label if name == "figure" else text or "–"
        return self.titles[index.column()][2] if role == Role.TextAlignmentRole else None


class PlainTable(QWidget):
    """A view of a Table. `name` is what a screen reader calls it. `picked` gives the cell of a click or of Enter."""

    picked = Signal(QModelIndex)

    def __init__(self, name: str) -> None:
        super().__init__()
        self.model = PlainModel(self)
        self.view = table_view(self.model, name)
        self.view.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        make_sortable(self.view)
        self.view.setMinimumSize(160, 40)
        self.copy = action(self, "Copy rows", self._copy, "copy", QKeySequence.StandardKey.Copy)
        self.copy.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.view.addAction(self.copy)
        self.view.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        for signal in (self.view.clicked, self.view.activated):
            signal.connect(self.picked)
        self.setLayout(column(self.view))

    def show_table(self, table: Table | None) -> None:
        """Show a table unsorted, with its columns as wide as its first rows need."""
        self.view.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.model.set_table(table)
        metrics, model = self.fontMetrics(), self.model
        for place, (title, _, _) in enumerate(model.titles):
            cells = (model.index(each, place).data() for each in range(min(model.count, 20)))
            self.view.setColumnWidth(place, min(max(map(metrics.horizontalAdvance, (title, *cells))) + 16, 240))
        self._fit_wrapped_rows()

    def wrap_last_column(self) -> None:
        """Give the last column the spare width, and let its text take several lines."""
        self.view.setWordWrap(True)
        self.view.horizontalHeader().setStretchLastSection(True)
        self.view.horizontalHeader().sectionResized.connect(self._fit_wrapped_rows)

    def _fit_wrapped_rows(self) -> None:
        if self.view.wordWrap() and self.model.count <= _MAX_WRAPPED_ROWS:
            self.view.resizeRowsToContents()

    def fit_rows(self, max_rows: int) -> None:
        """Take just the height of its rows, with room for a scroll bar under a wide table."""
        spare_rows = 2.1 if len(self.model.titles) > 2 else 1.4
        rows = min(self.model.count, max_rows) + spare_rows
        self.setFixedHeight(round(rows * self.view.verticalHeader().defaultSectionSize()))

    def _copy(self) -> None:
        if table := self.model.table:
            write_csv(table.take(selected_rows(self.view) or slice(None)), text := io.StringIO(), "\t")  # type: ignore[arg-type]
            QGuiApplication.clipboard().setText(text.getvalue())
