"""What the window's tables share."""

from functools import partial
from typing import Any

from PySide6.QtCore import (
    QAbstractItemModel,
    QAbstractTableModel,
    QItemSelectionModel,
    QModelIndex,
    QPersistentModelIndex,
    Qt,
)
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableView

Index = QModelIndex | QPersistentModelIndex
NO_PARENT = QModelIndex()
Role = Qt.ItemDataRole
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter


class TitledModel(QAbstractTableModel):
    """A base for table models, which answers for the header and the table's size.

    A subclass keeps each column's title, tool tip and alignment in `titles`, and the number of rows in `count`.
    """

    titles: list[tuple[str, str, Qt.AlignmentFlag]]
    count = 0

    def rowCount(self, parent: Index = NO_PARENT) -> int:
        return self.count

    def columnCount(self, parent: Index = NO_PARENT) -> int:
        return len(self.titles)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical or section >= len(self.titles):
            return None
        roles: tuple[int, ...] = Role.DisplayRole, Role.ToolTipRole, Role.TextAlignmentRole
        return self.titles[section][roles.index(role)] if role in roles else None


def table_view(model: QAbstractItemModel, name: str) -> QTableView:
    """Make a table that selects whole rows, with `name` for screen readers.

    Its rows are of one height, so that it stays quick for any number of them.
    """
    view = QTableView(showGrid=False, wordWrap=False)
    view.setAlternatingRowColors(True)
    view.setTabKeyNavigation(False)
    view.setAccessibleName(name)
    view.setModel(model)
    view.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
    view.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
    view.verticalHeader().hide()
    view.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
    view.verticalHeader().setMinimumSectionSize(10)
    view.verticalHeader().setDefaultSectionSize(view.fontMetrics().height() + 4)
    view.horizontalHeader().setHighlightSections(False)
    view.horizontalHeader().setResizeContentsPrecision(30)
    # With the table's own selection, the header asks about every selected row each time that it is painted.
    view.horizontalHeader().setSelectionModel(QItemSelectionModel(model, view))
    return view


def selected_rows(view: QTableView) -> list[int]:
    """The indices of a table's selected rows, in rising order."""
    ranges = view.selectionModel().selection()
    spans = [ranges.at(index) for index in range(ranges.count())]
    return sorted({row for span in spans for row in range(span.top(), span.bottom() + 1)})


def make_sortable(view: QTableView) -> None:
    """Let a click on a title sort a table, and Alt+Up or Alt+Down sort it by the column of the current cell."""

    def sort(order: Qt.SortOrder) -> None:
        view.sortByColumn(place := view.currentIndex().column(), order)
        cell = view.model().index(max(view.currentIndex().row(), 0), place)
        view.selectionModel().setCurrentIndex(cell, QItemSelectionModel.SelectionFlag.NoUpdate)

    view.setSortingEnabled(True)
    for keys, order in (("Alt+Up", Qt.SortOrder.AscendingOrder), ("Alt+Down", Qt.SortOrder.DescendingOrder)):
        QShortcut(QKeySequence(keys), view, partial(sort, order)).setContext(Qt.ShortcutContext.WidgetShortcut)
