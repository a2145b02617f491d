"""A form built from a study's inputs."""

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QGridLayout, QLineEdit, QSlider, QWidget

from swathplan.base.errors import InputError
from swathplan.studies.study import Input, Quantity
from swathplan_gui.dialogs.form import field
from swathplan_gui.dialogs.ranges import RangeEditor
from swathplan_gui.widgets import action, button, choice, column, holder, label, quietly, row, tip

# The width of the side panel that holds a form.
SIDE_PX = 285
_STEPS = 1000
_FIELD_PX = 112


class _Slider(QSlider):
    """A slider over an input's usual range. It is logarithmic where that spans more than a factor of twenty."""

    def __init__(self, quantity: Quantity, usual: tuple[float, float]) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        low, high = usual
        self._quantity = quantity
        self._is_log = 0 < 20 * low < high
        self._low, self._high = map(math.log, usual) if self._is_log else usual
        self.setMaximum(_STEPS)
        self.setPageStep(_STEPS // 20)
        self.setAccessibleName(quantity.label)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)

    def text(self) -> str:
        """The value at the handle, with no more digits than a step of the slider can change."""
        position = self._low + (self._high - self._low) * self.value() / _STEPS
        value = math.exp(position) if self._is_log else position
        if self._quantity.kind == "clock":
            return self._quantity.format(round(value * 60) / 60)
        step = value / 300 if self._is_log else (self._high - self._low) / _STEPS
        decimals = 0 if self._quantity.kind == "whole" else -math.floor(math.log10(step))
        return self._quantity.format(round(value, decimals))

    def follow(self, text: str) -> None:
        """Move the handle to a typed value, or to the default if there is none. A bad text leaves it where it is."""
        with suppress(InputError, ValueError), quietly(self):
            value = self._quantity.parse(text or self._quantity.default)
            position = math.log(value) if self._is_log else value
            share = (position - self._low) / (self._high - self._low)
            self.setValue(round(_STEPS * min(max(share, 0), 1)))


class InputForm(QWidget):
    """A labelled field for each input, with a slider where it has a usual range. The rare inputs show on request.

    `choose_file` is given an input's label, and returns the name of a file, or an empty text if none is chosen.

    Attributes:
        edited: Emitted after each change by the user, and after `set_values`.
        fields: The editor of each input, by its key.
        sliders: The slider of each input that has one, by its key.
        last_key: The input that was last typed in or slid, if that was the last change.
    """

    edited = Signal()

    def __init__(self, inputs: Sequence[Input], choose_file: Callable[[str], str]) -> None:
        super().__init__()
        self._inputs = {each.key: each for each in inputs}
        self._choose_file = choose_file
        self.fields: dict[str, QLineEdit | QComboBox | RangeEditor] = {}
        self.last_key: str | None = None
        self.sliders: dict[str, _Slider] = {}
        usual = self._grid([each for each in inputs if not each.is_rare])
        rare = self._grid([each for each in inputs if each.is_rare])
        rare.hide()
        self.more = action(self, "More inputs", icon="sliders-horizontal")
        self.more.setCheckable(True)
        self.more.toggled.connect(rare.setVisible)
        self.reset = action(
            self, "Reset", lambda: self.set_values({key: each.default for key, each in self._inputs.items()})
        )
        self.reset.setToolTip("Restore the default inputs")
        more = button(self.more, with_text=True)
        self.reset_button = button(self.reset)
        self.setLayout(column(usual, row(more, None, self.reset_button), rare))
        more.setHidden(not any(each.is_rare for each in inputs))

    def _grid(self, inputs: list[Input]) -> QWidget:
        grid = QGridLayout()
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(2)
        grid.setColumnStretch(0, 1)
        for each in inputs:
            quantity = each.quantity
            place = grid.rowCount()
            title = label(quantity.label_with_unit, wrap=True)
            self.fields[each.key] = editor = self._editor(each)
            editor.setAccessibleName(title.text())
            for side, widget in enumerate((title, editor)):
                widget.setToolTip(tip(quantity.tool_tip))
                if quantity.control:
                    grid.addWidget(widget, place + side, 0, 1, 2)
                else:
                    editor.setFixedWidth(_FIELD_PX)
                    grid.addWidget(widget, place, side)
            if quantity.usual and isinstance(editor, QLineEdit):
                self.sliders[each.key] = slider = _Slider(quantity, quantity.usual)
                slider.follow(editor.text())
                slider.valueChanged.connect(lambda _, key=each.key: self._slide(key))
                editor.textEdited.connect(slider.follow)
                grid.addWidget(slider, place + 1, 0, 1, 2)
            grid.setRowMinimumHeight(place + 2, 4)
        return holder(grid)

    def _editor(self, each: Input) -> QLineEdit | QComboBox | RangeEditor:
        quantity = each.quantity
        if quantity.control:
            ends = RangeEditor(quantity)
            ends.setText(quantity.default)
            ends.edited.connect(lambda: self._emit_edited(each.key))
            return ends
        if quantity.choices:
            options = quantity.labelled_choices
            if each.default is None:
                options.insert(0, ("Default", ""))
            combo = choice("", options)
            combo.setCurrentIndex(combo.findData(each.default or ""))
            combo.activated.connect(lambda: self._emit_edited(None))
            return combo
        line = field(quantity.format(each.default), quantity.placeholder)
        line.setCursorPosition(0)
        line.textEdited.connect(lambda: self._emit_edited(each.key))
        if quantity.kind == "file":
            browse = action(line, "Choose a file…", lambda: self._browse(each), "folder-open", "Alt+Down")
            browse.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            line.addAction(browse, QLineEdit.ActionPosition.TrailingPosition)
        return line

    def _browse(self, each: Input) -> None:
        if name := self._choose_file(each.quantity.label):
            self.set_values({each.key: name})

    def _slide(self, key: str) -> None:
        self._set_text(key, self.sliders[key].text())
        self._emit_edited(key)

    def _emit_edited(self, key: str | None) -> None:
        self.last_key = key
        self.edited.emit()

    def _set_text(self, key: str, text: str) -> None:
        if isinstance(editor := self.fields[key], QComboBox):
            editor.setCurrentIndex(max(editor.findData(text), 0))
        else:
            editor.setText(text)
        if isinstance(editor, QLineEdit):
            editor.setCursorPosition(0)

    def set_enabled(self, key: str, enabled: bool) -> None:
        """Allow or forbid changes to one input."""
        for each in filter(None, (self.fields[key], self.sliders.get(key))):
            each.setEnabled(enabled)

    def texts(self) -> dict[str, str]:
        """What each field holds, by its key, as `Study.answer` takes it."""
        return {
            key: each.currentData() if isinstance(each, QComboBox) else each.text() for key, each in self.fields.items()
        }

    def set_values(self, values: Mapping[str, Any]) -> None:
        """Fill fields from values or their texts, by key. A key that the form does not have is ignored."""
        for key in values.keys() & self.fields.keys():
            text = self._inputs[key].quantity.format(values[key])
            self._set_text(key, text)
            if key in self.sliders:
                self.sliders[key].follow(text)
        self._emit_edited(None)
