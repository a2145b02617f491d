"""The user's own layers: their files as they were read, their edits, and the feature that was clicked."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from pathlib import Path
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, Signal

from swathplan.base.errors import InputError, collecting_warnings
from swathplan.base.progress import Progress
from swathplan.earth.polygons import LonLat
from swathplan.formats.common.markup import without_controls
from swathplan.formats.layers.layer_files import read_layer
from swathplan.formats.layers.raster_layers import RasterLayer
from swathplan.formats.layers.vector_layers import VectorLayer
from swathplan.scenario.view import UserLayer
from swathplan_gui.model import edits
from swathplan_gui.model.scenario_model import ScenarioModel
from swathplan_gui.model.worker import Worker

# The colours that vector layers get in turn, and that an attribute's values get.
COLOURS = "#c2185b", "#00897b", "#7e57c2", "#827717", "#6d4c41", "#039be5", "#f06292", "#7cb342", "#283593", "#ffb300"
_SIDE_FILES = ".shp", ".dbf", ".prj", ".cpg", ".tfw"


class Loaded(NamedTuple):
    """A layer's file as it was read. With no `content`, the one note says why; otherwise the notes are warnings."""

    content: RasterLayer | VectorLayer | None
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class PickedFeature:
    """A feature that was clicked at `spot`: its layer, and its index among that layer's features."""

    layer: UserLayer
    content: VectorLayer
    number: int
    spot: LonLat

    @property
    def name(self) -> str:
        """The feature's own name, or else its layer's name and its number."""
        own = " ".join(without_controls(self.content.features[self.number].name).split())
        return own or f"{self.layer.name} {self.number + 1}"


@lru_cache(maxsize=8)
def _read(path: str, stamps: tuple[tuple[int, int], ...]) -> Loaded:
    with collecting_warnings() as notes:
        return Loaded(read_layer(path), tuple(notes))


def load(path: str) -> Loaded:
    """Read a layer's file, unless it was read lately and has not changed. Raises InputError if it cannot be read."""
    stamps = []
    for each in (Path(path), *(Path(path).parent / f"{Path(path).stem}{suffix}" for suffix in _SIDE_FILES)):
        with suppress(OSError):
            stamps.append((each.stat().st_mtime_ns, each.stat().st_size))
    return _read(path, tuple(stamps))


def load_all(paths: Sequence[str], progress: Progress) -> dict[str, Loaded]:
    """Read layers' files. One that cannot be read has no content, and a note that says why."""
    found = {}
    for number, path in enumerate(paths):
        progress(number / len(paths))
        try:
            found[path] = load(path)
        except InputError as error:
            found[path] = Loaded(None, (str(error),))
    return found


def not_shown(layer: UserLayer, loaded: Loaded) -> str:
    """The message for a layer whose file could not be read."""
    return f"The layer {layer.name} is not shown: {' '.join(loaded.notes)}."


def with_files(layers: Sequence[UserLayer], files: dict[str, Loaded]) -> tuple[UserLayer, ...]:
    """The layers, with one for each file that they lack. A vector layer goes on top, in a colour that is free.

    A raster goes on top of the other rasters, but below the uppermost layers that have a colour, which it would hide.
    """
    result = list(layers)
    for path, loaded in files.items():
        if any(each.path == path for each in result):
            continue
        new = UserLayer(path, Path(path).stem.strip() or "Layer")
        if isinstance(loaded.content, VectorLayer):
            used = [each.colour for each in result]
            result.insert(0, replace(new, colour=min(COLOURS, key=used.count)))
        else:
            result.insert(next((n for n, each in enumerate(result) if not each.colour), len(result)), new)
    return tuple(result)


class UserLayers(QObject):
    """Follows the view's `user_layers`, and reads their files off the main thread.

    `loaded` holds the files that have been read, by path. `picked` is the feature whose attributes are shown.
    """

    changed = Signal()
    picked_changed = Signal()
    # The index of a layer that has been added, and the extent that the map should zoom to.
    added = Signal(int)
    reveal_wanted = Signal(object)
    zoom_wanted = Signal(object)

    def __init__(self, model: ScenarioModel) -> None:
        super().__init__(model)
        self._model = model
        self.layers: tuple[UserLayer, ...] = ()
        self.loaded: dict[str, Loaded] = {}
        self.picked: PickedFeature | None = None
        self.worker = Worker(self)
        self.worker.failed.connect(self._give_up)
        model.view_changed.connect(self._follow)
        model.opened.connect(self._reload)

    @property
    def _unread(self) -> list[str]:
        return [each.path for each in self.layers if each.path not in self.loaded]

    def _follow(self) -> None:
        if self._model.view.user_layers != self.layers:
            self._show()

    def _reload(self) -> None:
        self.loaded = {}
        self._show()

    def _show(self) -> None:
        self.layers = self._model.view.user_layers
        paths = {each.path for each in self.layers}
        self.loaded = {path: each for path, each in self.loaded.items() if path in paths}
        self.set_picked(None)
        if self._unread:
            self.worker.submit(partial(load_all, self._unread), self._take)
        else:
            self.worker.cancel()
        self.changed.emit()

    def _take(self, found: dict[str, Loaded]) -> None:
        self.loaded |= found
        self.changed.emit()
        failed = [each for each in self.layers if each.path in found and found[each.path].content is None]
        if failed:
            self._model.said.emit(" ".join(not_shown(each, found[each.path]) for each in failed))

    def _give_up(self, reason: str) -> None:
        self._take(dict.fromkeys(self._unread, Loaded(None, (reason,))))

    def cancel(self) -> None:
        """Stop reading files."""
        self.worker.cancel()
        self._give_up("its reading was cancelled; open the project again")

    def content(self, layer: UserLayer) -> RasterLayer | VectorLayer | None:
        """What a layer's file holds, or None while it is being read, or if it cannot be."""
        return self.loaded.get(layer.path, Loaded(None)).content

    def _edit(self, text: str, layers: Sequence[UserLayer], merges: bool = False) -> None:
        self._model.edit_view(text, merges, user_layers=tuple(layers))

    def add(self, files: dict[str, Loaded]) -> None:
        """Add layers for files that have been read, as one step, and bring the last into view."""
        before = self.layers
        after = with_files(before, files)
        self.loaded |= files
        new = [each.name for each in after if each not in before]
        what = f"the layer {new[0]}" if len(new) == 1 else f"{len(new)} layers"
        self._edit(f"add {what}", after)
        self.changed.emit()
        self._model.said.emit(f"Added {what}." if new else "That file is a layer already, and was read again.")
        index = [each.path for each in after].index(list(files)[-1])
        self.added.emit(index)
        if content := self.content(after[index]):
            self.reveal_wanted.emit(content.extent_deg)

    def change(self, index: int, verb: str, merges: bool = False, **changes: Any) -> None:
        """Change fields of a layer. `verb` names the step in the Edit menu."""
        layers = list(self.layers)
        layers[index] = replace(layers[index], **changes)
        self._edit(f"{verb} the layer {self.layers[index].name}", layers, merges)

    def relink(self, index: int, path: str, loaded: Loaded) -> None:
        """Give a layer another file, which has been read."""
        self.loaded[path] = loaded
        self.change(index, "change the file of", path=path)
        self.changed.emit()

    def move(self, index: int, to: int) -> None:
        """Move a layer to another place in the order."""
        layers = list(self.layers)
        layers.insert(to, layers.pop(index))
        self._edit(f"move the layer {layers[to].name}", layers)

    def remove(self, index: int) -> None:
        """Take a layer out of the project. Its file stays."""
        layers = list(self.layers)
        self._edit(f"remove the layer {layers.pop(index).name}", layers)

    def zoom_to(self, index: int) -> None:
        """Ask the map to show all of a layer."""
        if content := self.content(self.layers[index]):
            self.zoom_wanted.emit(content.extent_deg)

    def feature_at(self, spot: LonLat, within_deg: float) -> PickedFeature | None:
        """The feature at a place, in the uppermost visible vector layer that has one there."""
        for layer in self.layers:
            content = self.content(layer)
            if layer.visible and isinstance(content, VectorLayer):
                number = content.feature_at(spot, within_deg)
                if number is not None:
                    return PickedFeature(layer, content, number, spot)
        return None

    def set_picked(self, picked: PickedFeature | None) -> None:
        """Show a feature's attributes, or with None no longer."""
        if picked is not self.picked:
            self.picked = picked
            self.picked_changed.emit()

    def make_target(self, picked: PickedFeature) -> None:
        """Add a feature to the scenario's targets, and say what was assumed."""
        self.set_picked(None)
        try:
            with collecting_warnings() as notes:
                targets = picked.content.targets(picked.number, picked.name)
                edits.add(self._model, "targets", targets)
        except InputError as error:
            self._model.said.emit(f"No target was added: {error}.")
            return
        if notes:
            self._model.said.emit(f"Added {picked.name}; {'; '.join(notes)}.")
