"""Small widgets and layouts. Text is always plain, so that a name such as <b>A&B</b> shows as it is."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from html import escape
from typing import Any

from PySide6.QtCore import QObject, QSize, Qt
from PySide6.QtGui import QAction, QKeySequence, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QFormLayout,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QLineEdit,
    QScrollArea,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from swathplan_gui.icons import ICON_PX, set_icon

# What a row or a column may hold. None is empty space that grows.
Part = QWidget | QLayout | None

_MAX_BANNER_LETTERS = 200
_MAX_BANNER_NOTES = 3
_MAX_TOOL_TIP_NOTES = 30


def sentence(text: str) -> str:
    """Give an engine's message a capital and a full stop. A file's name at its start keeps its case."""
    first_word = text.partition(" ")[0]
    if first_word.isalpha():
        text = text[:1].upper() + text[1:]
    return text if text.endswith((".", "?")) else f"{text}."


def tip(text: str) -> str:
    """Escape text for a tool tip, which Qt would otherwise read as HTML. The tool tip wraps, and keeps line breaks."""
    return f"<qt>{escape(text)}</qt>".replace("\n", "<br>") if text else ""


def menu_text(text: str) -> str:
    """Put text on one line for a menu, and escape each &, which would mark a shortcut key."""
    return " ".join(text.replace("&", "&&").split())


class _ElidedLabel(QLabel):
    """A label that takes what room there is, and ends in an ellipsis if that is too little."""

    def sizeHint(self) -> QSize:
        return super().sizeHint() + QSize(10, 0)

    def minimumSizeHint(self) -> QSize:
        return QSize(0, super().minimumSizeHint().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        box = self.contentsRect().adjusted(4, 0, -4, 0)
        with QPainter(self) as painter:
            text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, box.width())
            painter.drawText(box, self.alignment(), text)


def label(text: str = "", role: str = "", wrap: bool = False, elided: bool = False) -> QLabel:
    """Make a label of plain text.

    `role` picks a style of the theme: heading, muted, caution, error or card. An `elided` label shortens its text to
    the room that it gets.
    """
    result = (_ElidedLabel if elided else QLabel)(textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    result.setText(text)
    result.setProperty("role", role)
    return result


def show_text(target: QLabel, text: str) -> None:
    """Set a label's text, and hide the label if the text is empty."""
    target.setText(text)
    target.setVisible(bool(text))


class Notes(QLabel):
    """A banner of warnings that stays small: those that do not fit are in its tool tip."""

    def __init__(self, role: str = "caution") -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        self.setProperty("role", role)
        self.hide()

    def show_notes(self, notes: Iterable[str]) -> None:
        """Replace the notes, showing each only once. With none, the banner is hidden."""
        texts = [sentence(each) for each in dict.fromkeys(notes)]
        count = _MAX_BANNER_NOTES
        while count > 1 and len(" ".join(texts[:count])) > _MAX_BANNER_LETTERS:
            count -= 1
        more = f" And {len(texts) - count} more: rest the cursor here." if len(texts) > count else ""
        show_text(self, " ".join(texts[:count]) + more)
        self.setToolTip(tip("\n".join(texts[:_MAX_TOOL_TIP_NOTES])) if more else "")


def action(
    parent: QObject,
    text: str,
    run: Callable[[], object] | None = None,
    icon: str = "",
    keys: str | QKeySequence.StandardKey = "",
) -> QAction:
    """Make an action for menus and buttons, whose tool tip is its text and its shortcut.

    `icon` names a bundled icon. `keys` is a standard key, or shortcuts with spaces between them, as in "Ctrl+Space K".
    """
    result = QAction(text, parent)
    result.setShortcuts(
        [QKeySequence(each) for each in keys.split()] if isinstance(keys, str) else QKeySequence.keyBindings(keys)
    )
    shortcut = result.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
    result.setToolTip(result.iconText().removesuffix("…") + (f" ({shortcut})" if shortcut else ""))
    if icon:
        set_icon(result, icon)
    if run:
        result.triggered.connect(lambda: run())
    return result


def button(source: QAction, with_text: bool = False) -> QToolButton:
    """Make a tool button for an action. It shows the icon, and `with_text` the text beside it."""
    result = QToolButton()
    result.setDefaultAction(source)
    result.setIconSize(QSize(ICON_PX, ICON_PX))
    result.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    if with_text:
        result.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    return result


def export_action(parent: QObject, what: str, run: Callable[[], object]) -> QAction:
    """Make an action that reads "Export" on a button, and names `what` it exports in a menu."""
    result = action(parent, f"Export {what}…", run, "file-down")
    result.setIconText("Export")
    return result


def choice(help_text: str, options: Iterable[tuple[str, Any]] = (), min_letters: int = 8) -> QComboBox:
    """Make a drop-down list of (text, value) options, with `help_text` as its tool tip and accessible name.

    It can shrink below its longest text, to a width of `min_letters` letters.
    """
    result = QComboBox(minimumContentsLength=min_letters, maxVisibleItems=20)
    result.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    result.setToolTip(tip(help_text))
    result.setAccessibleName(help_text)
    fill(result, options)
    return result


def fill(combo: QComboBox, options: Iterable[tuple[str, Any]], current: Any = None) -> None:
    """Replace a list's (text, value) options without a signal, and select the value `current` or else the first."""
    with quietly(combo):
        combo.clear()
        for text, value in options:
            combo.addItem(text, value)
        combo.setCurrentIndex(max(combo.findData(current), 0))


def give_up_keys(line: QLineEdit) -> None:
    """Make a field give up the focus after Enter, so that keys such as Ctrl+Z go to the window and not to its text."""
    line.returnPressed.connect(line.clearFocus, Qt.ConnectionType.QueuedConnection)


@contextmanager
def quietly(*objects: QObject) -> Iterator[None]:
    """Block the objects' signals within a `with` block, so that setting a widget from the model is not an edit."""
    were_blocked = [each.blockSignals(True) for each in objects]
    try:
        yield
    finally:
        for each, was in zip(objects, were_blocked, strict=True):
            each.blockSignals(was)


def _filled(layout: QBoxLayout, parts: Iterable[Part], margin: int, grows: Part) -> QBoxLayout:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(4)
    for part in parts:
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QWidget):
            layout.addWidget(part, int(part is grows))
        else:
            layout.addLayout(part, int(part is grows))
    return layout


def row(*parts: Part, margin: int = 0, grows: Part = None) -> QBoxLayout:
    """Lay out parts from left to right. The part `grows` takes the spare room, as does each None."""
    return _filled(QHBoxLayout(), parts, margin, grows)


def column(*parts: Part, margin: int = 0, grows: Part = None) -> QBoxLayout:
    """Lay out parts from top to bottom. The part `grows` takes the spare room, as does each None."""
    return _filled(QVBoxLayout(), parts, margin, grows)


def _tool_tip_of(field: QWidget | QBoxLayout) -> str:
    """A widget's tool tip or, for a row of widgets, the first that any of them has."""
    if isinstance(field, QWidget):
        return field.toolTip()
    items = (field.itemAt(index) for index in range(field.count()))
    return next((widget.toolTip() for item in items if item and (widget := item.widget()) and widget.toolTip()), "")


def form(*lines: tuple[str, QWidget | QBoxLayout]) -> QFormLayout:
    """Lay out (label, field) rows. Each label takes the tool tip that its field has at this moment."""
    layout = QFormLayout(fieldGrowthPolicy=QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow, verticalSpacing=4)
    for title, field in lines:
        layout.addRow(title, field)
        if title_label := layout.labelForField(field):
            title_label.setToolTip(_tool_tip_of(field))
        # Qt names a field after its label, but not the fields of a row.
        items = [field.itemAt(index) for index in range(field.count())] if isinstance(field, QBoxLayout) else []
        for place, widget in enumerate((item.widget() for item in items if item), 1):
            if isinstance(widget, QLineEdit) and not widget.accessibleName():
                widget.setAccessibleName(f"{title}, part {place}")
    return layout


def holder(layout: QLayout) -> QWidget:
    """Wrap a layout in a plain widget, which can be hidden or be a tab."""
    result = QWidget()
    result.setLayout(layout)
    return result


def scrolled(name: str, widget: QWidget) -> QScrollArea:
    """Wrap a widget in a frameless area that scrolls up and down, with `name` for screen readers."""
    area = QScrollArea(widgetResizable=True)
    area.setAccessibleName(name)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setWidget(widget)
    area.setMinimumWidth(250)
    return area
