"""A dialog that turns its fields into a value, and says what is wrong with them in place."""

from collections.abc import Callable
from typing import Generic, TypeVar

from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QLineEdit, QWidget

from swathplan.base.errors import SwathplanError
from swathplan_gui.dialogs.prompts import show_modally
from swathplan_gui.widgets import Part, column, label, sentence, show_text, tip

Value = TypeVar("Value")


def field(text: object = "", help_text: str = "", placeholder: str | None = None) -> QLineEdit:
    """Make a one-line text field. A float is written to 12 significant digits, and None leaves the field empty.

    `help_text` is the tool tip. `placeholder` shows while the field is empty, and is the value that then applies, or an
    example ("e.g. 62261"). If it is not given, `help_text` shows there.
    """
    if isinstance(text, float):
        text = f"{text:.12g}"
    result = QLineEdit("" if text is None else str(text))
    result.setPlaceholderText(help_text if placeholder is None else placeholder)
    result.setToolTip(tip(help_text))
    result.setAccessibleDescription(help_text)
    return result


class Form(QDialog, Generic[Value]):
    """A dialog with a body, a line for errors, and the buttons `verb` and Cancel.

    `read` turns the body's fields into a value, and raises SwathplanError for bad input. The dialog then shows the
    message and stays open, with all that was typed.
    """

    def __init__(self, parent: QWidget, title: str, body: Part, read: Callable[[], Value], verb: str = "OK") -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setMinimumWidth(420)
        self._read = read
        self._value: Value | None = None
        self.error = label(role="error", wrap=True)
        self.error.hide()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        buttons.button(QDialogButtonBox.StandardButton.Ok).setText(verb)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.setLayout(column(body, self.error, buttons, margin=10, grows=body))

    def _check(self) -> Value | None:
        try:
            self._value = self._read()
            show_text(self.error, "")
        except SwathplanError as error:
            self._value = None
            show_text(self.error, sentence(str(error)))
        return self._value

    def accept(self) -> None:
        if self._check() is not None:
            super().accept()

    def follow(self, preview: Callable[[Value], None]) -> None:
        """Check the fields after each edit, and call `preview` with every valid value."""

        def changed() -> None:
            if (value := self._check()) is not None:
                preview(value)

        for line in self.findChildren(QLineEdit):
            line.textEdited.connect(changed)
        for combo in self.findChildren(QComboBox):
            combo.activated.connect(changed)

    def ask(self) -> Value | None:
        """Show the dialog until it is answered, and return its value, or None if it was cancelled."""
        return self._value if show_modally(self) else None
