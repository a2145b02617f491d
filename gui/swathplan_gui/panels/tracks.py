"""The comparison of the tracks over each target, with the map of how many see each spot."""

from functools import partial
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QModelIndex, Signal
from PySide6.QtWidgets import QCheckBox, QMenu, QToolButton, QWidget

from swathplan.access.schedule import Schedule
from swathplan.base.errors import InputError
from swathplan.base.progress import Progress
from swathplan.base.table import Table
from swathplan.coverage.tracks import access_of, compare_tracks, mapped_target
from swathplan.coverage.tracks_seen import count_tracks
from swathplan.formats.layers.masks import write_masks
from swathplan_gui.dialogs.chooser import FileChooser
from swathplan_gui.dialogs.prompts import reporting
from swathplan_gui.map.track_overlay import TrackOverlay
from swathplan_gui.model.scenario_model import ScenarioModel
from swathplan_gui.model.worker import Worker
from swathplan_gui.panels.exports import export_table
from swathplan_gui.panels.plain_table import PlainTable
from swathplan_gui.widgets import Notes, action, button, column, export_action, row

_FIRST = "target", "relative_orbit", "direction", "best_track", "best_pair", "seen_pct", "terrain", "downslope_pct"
_ONLY_WITH_TERRAIN = "best_track", "best_pair"


class _Found(NamedTuple):
    schedule: Schedule
    table: Table | None = None
    overlay: TrackOverlay | None = None
    problems: tuple[str, ...] = ()


def _find(schedule: Schedule, progress: Progress) -> _Found:
    table = compare_tracks(schedule, lambda share: progress(share / 2))
    if not (schedule.scenario.terrain and (target := mapped_target(schedule))):
        return _Found(schedule, table)
    try:
        counts = count_tracks(schedule, target, lambda share: progress((1 + share) / 2))
    except InputError as error:
        return _Found(schedule, table, problems=(f"the tracks are not mapped: {error}",))
    return _Found(schedule, table, TrackOverlay(counts, target.name))


def _for_the_eye(table: Table, has_terrain: bool) -> Table:
    """The columns that have values, with those that answer the question first."""
    names = dict.fromkeys((*_FIRST, *table.columns))
    kept = [name for name in names if has_terrain or name not in _ONLY_WITH_TERRAIN]
    # Within each target, the best track comes first.
    _, first, target = np.unique(table["target"], return_index=True, return_inverse=True)
    table = table.take(np.lexsort((~table["best_pair"], ~table["best_track"], first[target])))
    return table.select(name for name in kept if not (len(table) and table.is_blank(name)))


class TrackPanel(QWidget):
    """Compares the tracks among the accesses that the schedule shows, only while it is shown itself.

    A click on a row chooses that track's access, whose layover and shadow then take the place of the `overlay`.
    """

    overlay_changed = Signal()

    def __init__(self, model: ScenarioModel, chooser: FileChooser) -> None:
        super().__init__()
        self._model, self._chooser = model, chooser
        self._active = False
        self._found = _Found(model.shown)
        self.table = PlainTable("Tracks")
        self.notes = Notes()
        self.mapped = QCheckBox("Map how many tracks see each spot")
        self.mapped.setChecked(True)
        self.mapped.setToolTip("For the selected target, or else the first area. Click a row for that track alone")
        self.mapped.toggled.connect(self.overlay_changed)
        self.export = export_action(self, "the tracks", lambda: export_table(chooser, self._found.table, "tracks"))
        self.export_masks = action(self, "Export the masks…", self._export_masks, "layers")
        self.export_masks.setToolTip("Write each track's layover and shadow over the mapped target, as a GeoTIFF")
        self._top = top = row(
            self.mapped, None, *(button(each, with_text=True) for each in (self.export_masks, self.export))
        )
        self.setLayout(column(top, self.notes, self.table, margin=4, grows=self.table))
        self.worker = Worker(self)
        self.worker.failed.connect(self._fail)
        model.schedule_changed.connect(self._compute)
        self.table.picked.connect(self._go_to)

    def offer(self, terrain: QMenu) -> None:
        """Put a button for the menu of elevation models before the others."""
        opener = button(action(self, "Elevation model", icon="plus"), with_text=True)
        opener.setMenu(terrain)
        opener.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self._top.insertWidget(0, opener)

    @property
    def overlay(self) -> TrackOverlay | None:
        """What the map should draw for this panel, if anything."""
        return self._found.overlay if self._active and self.mapped.isChecked() else None

    def set_active(self, active: bool) -> None:
        """Say whether the panel is shown."""
        self._active = active
        self._compute()
        self.overlay_changed.emit()

    def cancel(self) -> None:
        """Stop a comparison that is running."""
        if self.worker.busy:
            self.worker.cancel()
            self._fail("the comparison was cancelled; change the scenario, or press F5 to make it again")

    def _compute(self) -> None:
        shown = self._model.shown
        if self._found.schedule is not shown and self._found.table is not None:
            self._show(_Found(shown))
        if not self._active:
            self.worker.cancel()
        elif self._found.table is None:
            self.worker.submit(partial(_find, shown), self._show)

    def _fail(self, reason: str) -> None:
        self._show(_Found(self._model.shown, problems=(reason,)))

    def _show(self, found: _Found) -> None:
        self._found = found
        has_terrain = found.schedule.scenario.terrain is not None
        self.table.show_table(None if found.table is None else _for_the_eye(found.table, has_terrain))
        self.notes.show_notes((*found.problems, *(() if found.table is None else found.table.warnings[::-1])))
        self.export.setEnabled(bool(found.table))
        self.export_masks.setEnabled(found.overlay is not None)
        self.mapped.setEnabled(found.overlay is not None)
        self.overlay_changed.emit()

    def _go_to(self, index: QModelIndex) -> None:
        if table := self.table.model.table:
            self.mapped.setChecked(False)
            self._model.choose(access_of(self._model.shown, table[index.row()]))

    def _export_masks(self) -> None:
        schedule = self._found.schedule
        with reporting(self._chooser.parent):
            if (target := mapped_target(schedule)) and (
                path := self._chooser.choose_new(f"Export the masks of {target.name}", {"GeoTIFF": ".tif"}, "-masks")
            ):
                self._chooser.write(path, partial(write_masks, schedule, target, path))
