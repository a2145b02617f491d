"""One box for places, coordinates and shapes in WKT."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QModelIndex, QStringListModel, Qt, QTimer, Signal
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import QCompleter, QLineEdit, QToolTip

from swathplan.base.errors import InputError, collecting_warnings
from swathplan.formats.targets.geometries import is_wkt
from swathplan.formats.typed import parse_targets
from swathplan.network.nominatim import CREDIT, ONLINE, OnlinePlace, look_up_places, online_name
from swathplan.targets.coordinates import format_position, looks_like_coordinates
from swathplan.targets.places import Place, load_places, search_places
from swathplan.targets.target import Target
from swathplan_gui.icons import set_icon
from swathplan_gui.model import edits
from swathplan_gui.model.scenario_model import ScenarioModel
from swathplan_gui.model.worker import Worker
from swathplan_gui.widgets import action, sentence, tip

# Qt's own limit of 32,767 would cut a pasted outline short.
_MAX_CHARACTERS = 1_000_000
_MAX_LIST_WIDTH_PX = 640


class _Suggestion(NamedTuple):
    line: str
    take: Callable[[], None]


def _line(place: Place | OnlinePlace, namesakes: int) -> str:
    """A suggestion's text. Places that share a name are told apart by their positions."""
    where = f", {format_position(place.lat_deg, place.lon_deg, 1)}" if namesakes > 1 else ""
    limits = ", with approximate limits" if isinstance(place, Place) and place.approximate else ""
    return f"{place.label}  ({place.kind}{where}{limits})"


def _is_a_name(text: str) -> bool:
    return bool(text.strip()) and not (looks_like_coordinates(text) or is_wkt(text))


class SearchBox(QLineEdit):
    """A search field that adds targets by name, coordinates or WKT, and suggests places as the user types.

    Enter makes a target of what is typed, or of the suggestion that is marked, and `added` is then emitted. The last
    suggestion looks the name up online, which nothing else does but Enter on "online:NAME".
    """

    added = Signal()

    def __init__(self, model: ScenarioModel) -> None:
        super().__init__(placeholderText="e.g. Lake Erie, or 42.2, -81.2", clearButtonEnabled=True)
        self.setAccessibleName("Search")
        self.setToolTip(
            tip(
                "Add a target (Ctrl+F): a lake, bay, sea, country, province, town or volcano by name; a point by its "
                "latitude and longitude, as in 42.2, -81.2 or 42°12' N 81°12' W; or a shape in WKT"
            )
        )
        self.setMaxLength(_MAX_CHARACTERS)
        self.setMinimumWidth(270)
        self.setMaximumWidth(420)
        lens = action(self, "Search")
        set_icon(lens, "search")
        self.addAction(lens, QLineEdit.ActionPosition.LeadingPosition)
        self._model = model
        self._worker = Worker(self)
        # The network has its own thread, so that a slow server does not hold up the suggestions.
        self._online = Worker(self)
        self._online.failed.connect(lambda reason: model.said.emit(sentence(reason)))
        self._offered: list[_Suggestion] = []
        self._lines = QStringListModel(self)
        self.suggestions = QCompleter(self._lines, self, maxVisibleItems=11)
        self.suggestions.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        self.suggestions.setWidget(self)
        self.suggestions.activated[QModelIndex].connect(lambda index: self._offered[index.row()].take())  # type: ignore[index]
        self.textEdited.connect(self._look_up)
        # Wait until the list of suggestions has handled Enter: if it takes the key, it clears the text or goes online.
        self.returnPressed.connect(lambda: QTimer.singleShot(0, self, self._add_typed))

    def focusInEvent(self, event: QFocusEvent) -> None:
        """Load the gazetteer in the background, so that the first letter is answered as quickly as the rest."""
        super().focusInEvent(event)
        if not self.text() and event.reason() != Qt.FocusReason.ActiveWindowFocusReason:
            self._worker.submit(lambda _: load_places(), lambda _: None)

    def _look_up(self, text: str) -> None:
        self._online.cancel()
        is_offline = _is_a_name(text) and online_name(text) is None
        self._worker.submit(lambda _: search_places(text) if is_offline else [], partial(self._suggest, text))

    def _suggestions_of(self, places: Sequence[Place | OnlinePlace], credit: str = "") -> list[_Suggestion]:
        labels = [(each.label, each.kind) for each in places]
        return [
            _Suggestion(_line(each, labels.count((each.label, each.kind))), partial(self._add, each.targets, credit))
            for each in places
        ]

    def _suggest(self, text: str, places: list[Place]) -> None:
        offered = self._suggestions_of(places)
        name = online_name(text)
        name = text.strip() if name is None else name
        if _is_a_name(name):
            offered.append(_Suggestion(f"Look up “{name}” online, in OpenStreetMap", partial(self._ask_online, name)))
        self._offer(offered)

    def _offer(self, offered: list[_Suggestion]) -> None:
        self._offered = offered
        self._lines.setStringList([each.line for each in offered])
        box = self.rect()
        if popup := self.suggestions.popup():
            box.setWidth(max(box.width(), min(popup.sizeHintForColumn(0) + 24, _MAX_LIST_WIDTH_PX)))
        self.suggestions.complete(box)
        if popup:
            # Qt would let Enter take the first suggestion unmarked, even a near miss or the one that goes online.
            popup.setCurrentIndex(QModelIndex())

    def _ask_online(self, name: str) -> None:
        def show(places: list[OnlinePlace]) -> None:
            self._offer(self._suggestions_of(places, CREDIT))
            found = f"Choose a place from the list ({CREDIT})."
            self._model.said.emit(found if places else f"OpenStreetMap has no place called {name!r}.")

        self._worker.cancel()
        self.setText(ONLINE + name)
        self._model.said.emit(f"Asking OpenStreetMap for {name!r}…")
        self._online.submit(lambda _: look_up_places(name), show)

    def _add_typed(self) -> None:
        if not (text := self.text().strip()) or self._online.busy:
            return
        if (name := online_name(text)) is not None:
            self._ask_online(name)
        else:
            self._add(partial(parse_targets, text))

    def _add(self, make: Callable[[], list[Target]], credit: str = "") -> None:
        """Add the targets that `make` gives, and say what it assumed. If it fails, say why and keep the text."""
        try:
            with collecting_warnings() as notes:
                targets = make()
        except InputError as error:
            self._model.said.emit(sentence(str(error)))
            if not _is_a_name(self.text()):
                QToolTip.showText(self.mapToGlobal(self.rect().bottomLeft()), tip(sentence(str(error))), self)
            self._look_up(self.text())
            return
        self._worker.cancel()
        self._online.cancel()
        self._offer([])
        self.clear()
        edits.add_own_targets(self._model, targets)
        self._model.looked_at.emit(targets)
        self.added.emit()
        if credit:
            notes.append(f"{targets[0].name} is from OpenStreetMap ({credit})")
        if notes:
            self._model.said.emit(" ".join(map(sentence, notes)))
