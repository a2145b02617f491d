"""The part of the Layers panel that lists and edits the user's own layers."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QIcon
from PySide6.QtWidgets import QColorDialog, QListWidget, QListWidgetItem, QMenu, QSlider, QToolButton, QWidget

from swathplan.formats.layers.raster_layers import RasterLayer
from swathplan.formats.layers.vector_layers import VectorLayer
from swathplan.scenario.view import UserLayer
from swathplan_gui.dialogs.prompts import show_modally
from swathplan_gui.icons import icon, swatch
from swathplan_gui.model.user_layers import COLOURS, UserLayers
from swathplan_gui.widgets import action, button, choice, column, fill, holder, label, quietly, row, sentence, tip

_MAX_ROWS_IN_SIGHT = 5
_ROW_PX = 22
_MAX_NOTE_LETTERS = 160


class UserLayerBox(QWidget):
    """A list of the layers, the top one first, and below it the settings of the selected one.

    It asks for files by its signals: `add_wanted`, and `file_wanted` with the index of a layer that needs another.
    `target_wanted` gives the index of one that is to be a target too.
    """

    add_wanted = Signal()
    file_wanted = Signal(int)
    target_wanted = Signal(int)

    def __init__(self, layers: UserLayers) -> None:
        super().__init__()
        self._layers = layers
        self.list = QListWidget()
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setAccessibleName("Your layers")
        self.list.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.list.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self._make_actions()
        self.opacity = QSlider(Qt.Orientation.Horizontal)
        self.opacity.setRange(5, 100)
        self.opacity.setAccessibleName("Opacity of the layer")
        self.colour_by = choice("The attribute whose values colour the features")
        self.note = label(role="muted", wrap=True)
        self._hint = label("Drop a GeoTIFF or a vector file on the window to see it on the map.", "muted", wrap=True)
        self._find_button = button(self.find_file, with_text=True)
        self._colouring = holder(row(label("Colour by"), self.colour_by, grows=self.colour_by))
        colour = button(self.recolour)
        colour.setMenu(self._colour_menu)
        colour.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        tools = row(*map(button, (self.raise_layer, self.lower_layer, self.zoom, self.rename)), colour, None)
        tools.addWidget(button(self.remove))
        fading = row(label("Opacity"), self.opacity, grows=self.opacity)
        self._target_button = button(self.as_target, with_text=True)
        rest = self._colouring, self.note, self._target_button, self._find_button
        self._details = holder(column(self.list, tools, fading, *rest))
        head = row(label("Your layers", "heading"), None, button(self.add, with_text=True))
        self.setLayout(column(head, self._hint, self._details))
        self.list.currentRowChanged.connect(self._show_selected)
        self.list.itemChanged.connect(self._take_item)
        self.opacity.valueChanged.connect(lambda value: self._change("fade", merges=True, opacity=value / 100))
        self.colour_by.activated.connect(lambda: self._change("recolour", colour_by=self.colour_by.currentData()))
        layers.changed.connect(self._refresh)
        layers.added.connect(self.list.setCurrentRow)
        self._refresh()

    def _make_actions(self) -> None:
        new, layers, selected = partial(action, self), self._layers, self.list.currentRow
        self.add = new("Add…", self.add_wanted.emit, "plus")
        self.add.setToolTip("Add a GeoTIFF or a vector file as a layer")
        self.raise_layer = new("Move up", partial(self._move, -1), "arrow-up")
        self.lower_layer = new("Move down", partial(self._move, 1), "arrow-down")
        self.zoom = new("Zoom to the layer", lambda: layers.zoom_to(selected()), "scan")
        self.rename = new("Rename", lambda: self.list.editItem(self.list.currentItem()), "pencil")
        self.recolour = new("Colour", icon="palette")
        self.find_file = new("Find the file…", lambda: self.file_wanted.emit(selected()), "folder-open")
        self.as_target = new("Use as a target", lambda: self.target_wanted.emit(selected()), "land-plot")
        self.as_target.setToolTip("Find the accesses to all of this layer's areas, as one target")
        self.remove = new("Remove the layer", lambda: layers.remove(selected()), "trash-2", "Del")
        self.remove.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.choose_colour = new("Choose a colour…", self._ask_colour)
        self.own_colours = new("The file's own colours", lambda: self._change("recolour", colour=""))
        self._colour_menu = QMenu(self)
        self._colour_menu.addActions([self.choose_colour, self.own_colours])
        self.list.addActions(
            [
                self.zoom,
                self.as_target,
                self.rename,
                self.choose_colour,
                self.raise_layer,
                self.lower_layer,
                self.find_file,
                self.remove,
            ]
        )

    def _change(self, verb: str, merges: bool = False, **changes: object) -> None:
        self._layers.change(self.list.currentRow(), verb, merges, **changes)

    def _move(self, way: int) -> None:
        index = self.list.currentRow()
        self._layers.move(index, index + way)
        self.list.setCurrentRow(index + way)

    def _ask_colour(self) -> None:
        dialog = QColorDialog(QColor(self._layers.layers[self.list.currentRow()].colour or COLOURS[0]), self)
        if show_modally(dialog):
            self._change("recolour", colour=dialog.currentColor().name(), colour_by="")

    def _take_item(self, item: QListWidgetItem) -> None:
        index = self.list.row(item)
        layer = self._layers.layers[index]
        visible, name = item.checkState() == Qt.CheckState.Checked, " ".join(item.text().split())
        if visible != layer.visible:
            self._layers.change(index, "show or hide", visible=visible)
        elif name and name != layer.name:
            self._layers.change(index, "rename", name=name)
        else:
            self._refresh()

    def _icon_of(self, layer: UserLayer) -> QIcon:
        content = self._layers.content(layer)
        if content is None:
            return icon("x", "#e53935") if layer.path in self._layers.loaded else QIcon()
        if layer.colour_by or (isinstance(content, RasterLayer) and not layer.colour):
            return icon("palette" if layer.colour_by else "image", "#888888")
        return swatch(layer.colour or COLOURS[0])

    def _refresh(self) -> None:
        """Items are changed and not made anew, since this may run inside one's own signal."""
        layers = self._layers.layers
        selected = min(max(self.list.currentRow(), 0), len(layers) - 1)
        with quietly(self.list):
            while self.list.count() > len(layers):
                self.list.takeItem(self.list.count() - 1)
            self.list.addItems([""] * (len(layers) - self.list.count()))
            for index, layer in enumerate(layers):
                item = self.list.item(index)
                item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable | Qt.ItemFlag.ItemIsUserCheckable)
                item.setText(layer.name)
                item.setCheckState(Qt.CheckState.Checked if layer.visible else Qt.CheckState.Unchecked)
                item.setIcon(self._icon_of(layer))
                item.setToolTip(tip(layer.path))
            self.list.setCurrentRow(selected)
        row_px = max(self.list.sizeHintForRow(0), _ROW_PX)
        self.list.setFixedHeight(min(len(layers), _MAX_ROWS_IN_SIGHT) * row_px + 2 * self.list.frameWidth() + 2)
        self._hint.setVisible(not layers)
        self._details.setVisible(bool(layers))
        self._show_selected()

    def _show_selected(self) -> None:
        index, layers = self.list.currentRow(), self._layers.layers
        if not 0 <= index < len(layers):
            return
        layer = layers[index]
        loaded, content = self._layers.loaded.get(layer.path), self._layers.content(layer)
        self.raise_layer.setEnabled(index > 0)
        self.lower_layer.setEnabled(index < len(layers) - 1)
        self.zoom.setEnabled(content is not None)
        self.as_target.setEnabled(isinstance(content, VectorLayer))
        self._target_button.setVisible(isinstance(content, VectorLayer))
        self.own_colours.setVisible(isinstance(content, RasterLayer))
        with quietly(self.opacity):
            self.opacity.setValue(round(100 * layer.opacity))
        self.opacity.setToolTip(f"Opacity {layer.opacity:.0%}")
        names = content.attribute_names if isinstance(content, VectorLayer) else []
        fill(self.colour_by, [("One colour", ""), *((name, name) for name in names)], layer.colour_by)
        self._colouring.setVisible(bool(names or layer.colour_by))
        self._find_button.setVisible(bool(loaded and not content))
        notes = [sentence(each.removeprefix(f"{layer.path}: ")) for each in (loaded.notes if loaded else ())]
        state = "Not shown." if loaded else "Reading…"
        text = content.summary if content else state
        whole = " ".join([text, *notes])
        self.note.setText(whole if len(whole) <= _MAX_NOTE_LETTERS else f"{text} Rest the cursor here for more.")
        self.note.setToolTip(tip("\n".join([layer.path, *notes])))
