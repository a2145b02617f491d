"""The command palette, which finds any command of the menus and the panels by typing, and shows its keys."""

from collections.abc import Iterable, Iterator

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QAbstractButton,
    QDialog,
    QHeaderView,
    QLineEdit,
    QMenu,
    QToolButton,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from swathplan_gui.widgets import column, label


def commands_of(menu: QWidget, path: str = "") -> Iterator[tuple[str, QAction]]:
    """Yield each command under a menu or a menu bar, with its path, such as "File > Save"."""
    for entry in menu.actions():
        if isinstance(inner := entry.menu(), QMenu):
            inner.aboutToShow.emit()
            yield from commands_of(inner, f"{path}{entry.iconText()} > ")
        elif entry.isVisible() and not entry.isSeparator():
            yield path + QAction(entry.text()).iconText(), entry


def commands_in(panel: QWidget, path: str) -> Iterator[tuple[str, QAction]]:
    """Yield the commands of a panel's own buttons, as `commands_of` does for a menu."""
    for each in panel.findChildren(QAbstractButton):
        if each.isVisibleTo(panel) and each.text():
            own = each.defaultAction() if isinstance(each, QToolButton) else None
            command = QAction(own.text() if own else each.text(), enabled=each.isEnabled())
            command.triggered.connect(each.click)
            yield path + command.iconText(), command


class Palette(QDialog):
    """Lists those of some commands, each with its path, that hold every word typed. Enter accepts `chosen`."""

    def __init__(self, parent: QWidget, commands: Iterable[tuple[str, QAction]]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Find a command")
        self._commands = list(commands)
        self.line = QLineEdit(placeholderText="e.g. export calendar")
        self.line.setAccessibleName("Words of a command")
        self.list = QTreeWidget()
        self.list.setRootIsDecorated(False)
        self.list.setAccessibleName("Commands")
        self.list.setHeaderLabels(["Command", "Keys"])
        self.list.header().setStretchLastSection(False)
        self.list.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.list.header().setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)
        self._items = []
        for text, command in self._commands:
            keys = command.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
            self._items.append(item := QTreeWidgetItem(self.list, [text, keys]))
            item.setDisabled(not command.isEnabled())
        self._nothing = label("No command has these words. Try fewer.", "muted")
        self.setLayout(column(self.line, self.list, self._nothing, margin=8))
        self.resize(640, 460)
        self.line.textChanged.connect(self._narrow)
        self.list.itemActivated.connect(self.accept)
        self._narrow("")

    @property
    def chosen(self) -> QAction | None:
        """The command that is highlighted, if there is one that can run."""
        item = self.list.currentItem()
        return (
            self._commands[self._items.index(item)][1] if item and not (item.isHidden() or item.isDisabled()) else None
        )

    def _narrow(self, typed: str) -> None:
        for item in self._items:
            item.setHidden(not all(word in item.text(0).lower() for word in typed.lower().split()))
        shown = [item for item in self._items if not item.isHidden()]
        self._nothing.setVisible(not shown)
        if first := next((item for item in shown if not item.isDisabled()), None):
            self.list.setCurrentItem(first)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Up and Down move through the list while the words keep the focus."""
        if event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            self.list.keyPressEvent(event)
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            if self.chosen:
                self.accept()
        else:
            super().keyPressEvent(event)
