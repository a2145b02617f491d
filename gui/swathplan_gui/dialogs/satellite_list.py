"""The list that satellites are picked from: grouped by family, and narrowed by name, band and date."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractItemView, QCheckBox, QTreeWidget, QTreeWidgetItem, QWidget

from swathplan.access.mission_list import ListedSatellite
from swathplan.base.errors import InputError
from swathplan.scenario.satellite import Satellite
from swathplan_gui.dialogs.form import field
from swathplan_gui.widgets import choice, column, label, quietly, row, show_text, tip

_COLUMNS = {
    "Satellite": "The satellite's name, under its family",
    "Band": "The radar's frequency band",
    "NORAD number": "The satellite's catalogue number",
    "Orbit": "The orbit that the satellite would be added with",
}
_ORBIT_COLUMN = list(_COLUMNS).index("Orbit")


class Picked(NamedTuple):
    """The satellites that the user picked.

    `to_fetch` names the satellites and families that have no orbit until CelesTrak is asked for one.
    """

    satellites: list[Satellite]
    to_fetch: tuple[str, ...] = ()


class SatelliteList(QWidget):
    """A tree of satellites to tick, with filters for name, band and service between `start` and `end`.

    A click on a family ticks those of its satellites that the filters show.
    """

    def __init__(
        self, entries: Sequence[ListedSatellite], start: datetime, end: datetime, only_in_service: bool
    ) -> None:
        super().__init__()
        self.search = field(
            help_text="Search by name, family or NORAD catalogue number", placeholder="e.g. Sentinel-1 or 62261"
        )
        bands = sorted({entry.band for entry in entries if entry.band}, key=lambda band: (len(band), band))
        texts = [(f"{band} band" if len(band) == 1 else band.capitalize(), band) for band in bands]
        self.band = choice("Show one frequency band only", [("All bands", ""), *texts])
        self.in_service = QCheckBox("In service only")
        self.in_service.setChecked(only_in_service)
        self.in_service.setToolTip(f"Show only the satellites in service between {start:%Y-%m-%d} and {end:%Y-%m-%d}")
        self.hint = label(role="muted", wrap=True)
        self.search.setAccessibleName("Search the satellites")
        self.tree = QTreeWidget()
        self.tree.setAccessibleName("Built-in satellites")
        self.tree.setUniformRowHeights(True)
        self.tree.setExpandsOnDoubleClick(False)
        self.tree.setHeaderLabels(list(_COLUMNS))
        for place, help_text in enumerate(_COLUMNS.values()):
            self.tree.headerItem().setToolTip(place, help_text)
        self.tree.setSelectionMode(QAbstractItemView.SelectionMode.MultiSelection)
        self._families: list[QTreeWidgetItem] = []
        self._rows: list[tuple[ListedSatellite, QTreeWidgetItem]] = []
        self._in_service = [entry.flies_between(start, end) for entry in entries]
        self._fill(entries)
        self.tree.expandAll()
        for place in range(_ORBIT_COLUMN):
            self.tree.resizeColumnToContents(place)
        self.tree.itemSelectionChanged.connect(self._tick_selected)
        for signal in (self.search.textChanged, self.band.currentIndexChanged, self.in_service.toggled):
            signal.connect(self._narrow)
        self.setLayout(column(row(self.search, self.band, self.in_service, grows=self.search), self.tree, self.hint))
        self.setMinimumSize(680, 420)
        self._narrow()

    def _fill(self, entries: Sequence[ListedSatellite]) -> None:
        """Add the rows. A satellite that is its family's only one, or has no family, stands by itself."""
        families = [entry.family for entry in entries]
        parents: dict[str, QTreeWidgetItem] = {}
        for entry in entries:
            if entry.family and families.count(entry.family) > 1 and entry.family not in parents:
                parents[entry.family] = QTreeWidgetItem(self.tree, [entry.family, entry.band])
            cells = [entry.name, entry.band, str(entry.catalogue_number or ""), entry.orbit]
            item = QTreeWidgetItem(parents.get(entry.family, self.tree.invisibleRootItem()), cells)
            item.setToolTip(_ORBIT_COLUMN, tip(entry.orbit))
            self._rows.append((entry, item))
        self._families = list(parents.values())
        for item in (*self._families, *(item for _, item in self._rows)):
            item.setFlags(item.flags() & ~Qt.ItemFlag.ItemIsUserCheckable)
            item.setCheckState(0, Qt.CheckState.Unchecked)

    def _tick_selected(self) -> None:
        """Make the ticks follow the selection. A family whose tick and selection differ has just been clicked."""
        with quietly(self.tree):
            for parent in self._families:
                shown = [item for _, item in self._rows if item.parent() is parent and not item.isHidden()]
                if parent.isSelected() != (parent.checkState(0) == Qt.CheckState.Checked):
                    for item in shown:
                        item.setSelected(parent.isSelected())
                parent.setSelected(bool(shown) and all(item.isSelected() for item in shown))
        for item in (*self._families, *(item for _, item in self._rows)):
            item.setCheckState(0, Qt.CheckState.Checked if item.isSelected() else Qt.CheckState.Unchecked)
        self._show_hint()

    def _narrow(self) -> None:
        text = self.search.text().strip().casefold()
        band = self.band.currentData()
        for (entry, item), in_service in zip(self._rows, self._in_service, strict=True):
            is_named = text in f"{entry.name} {entry.family} {entry.catalogue_number or ''}".casefold()
            in_band = band in ("", entry.band)
            in_time = in_service or not self.in_service.isChecked()
            item.setHidden(not (is_named and in_band and in_time))
        for parent in self._families:
            parent.setHidden(all(item.isHidden() for _, item in self._rows if item.parent() is parent))
        self._show_hint()

    def _show_hint(self) -> None:
        text = ""
        if to_fetch := [entry.name for entry in self._chosen() if entry.satellite is None]:
            text = f"Add will ask celestrak.org, over the network, for the elements of {', '.join(to_fetch)}."
        elif all(item.isHidden() for _, item in self._rows):
            text = "No satellite fits. Untick In service only, or change the search or the band."
        show_text(self.hint, text)

    def _chosen(self) -> list[ListedSatellite]:
        left = [entry for entry, item in self._rows if not item.isHidden()]
        return [entry for entry, item in self._rows if item.isSelected()] or (left if len(left) == 1 else [])

    def picked(self) -> Picked:
        """Return the ticked satellites or, if none is, the only one that the filters leave.

        Raises InputError if there is neither.
        """
        if not (chosen := self._chosen()):
            raise InputError("no satellite is ticked; click one or more")
        satellites = [entry.satellite for entry in chosen if entry.satellite]
        return Picked(satellites, tuple(entry.name for entry in chosen if entry.satellite is None))
