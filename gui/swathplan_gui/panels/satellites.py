"""The scenario's satellites, and the mode of each."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeVar

from PySide6.QtCore import QItemSelectionModel, Qt, QTimer, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QMenu, QPushButton, QToolButton, QWidget

from swathplan.network.celestrak import fetch_satellites
from swathplan.orbits.designed import DesignedOrbit
from swathplan.orbits.orbit import Orbit, is_equatorial
from swathplan.radar.mode import Mode
from swathplan.scenario.corrections import find_corrections, with_corrections
from swathplan.scenario.merging import is_same_satellite, merged
from swathplan.scenario.satellite import Satellite, mode_of
from swathplan.scenario.scenario import default_window, replaced
from swathplan_gui.dialogs.form import Form
from swathplan_gui.dialogs.mode import mode_form
from swathplan_gui.dialogs.prompts import report, reporting, run_with_progress
from swathplan_gui.dialogs.satellites import add_form, constellation_form, pick_form, properties_form
from swathplan_gui.dialogs.tasking import limits_form
from swathplan_gui.icons import swatch
from swathplan_gui.model import edits
from swathplan_gui.model.map_style import Appearance
from swathplan_gui.model.scenario_model import ScenarioModel
from swathplan_gui.widgets import action, button, choice, column, fill, holder, label, quietly, row, tip

Value = TypeVar("Value")
_FIRST_MODE = Mode((20.0, 45.0))
_MAX_WITHOUT_PICKING = 4
_MIN_ROWS_SHOWN = 3
_MAX_ROWS_SHOWN = 6


def _is_stand_in(design: Orbit, real: Orbit) -> bool:
    """Whether a study's orbit says no more than an altitude, which the real one has within about 40 km."""
    only_a_size = isinstance(design, DesignedOrbit) and design.cycle is None
    return (
        only_a_size
        and abs(design.period_s / real.period_s - 1) < 0.008
        and is_equatorial(design.tilt_deg) == is_equatorial(real.tilt_deg)
    )


class SatellitePanel(QWidget):
    """The list of the scenario's satellites, with the actions that add, edit, switch off and delete them.

    A mission design's satellite is edited as that design, which `design_wanted` names.
    """

    design_wanted = Signal(str)

    def __init__(self, model: ScenarioModel, appearance: Appearance) -> None:
        super().__init__()
        self._model, self._appearance = model, appearance
        self.add_menu = QMenu("Add &satellite", self)
        self.add_actions = [
            action(self, "From the &built-in list…", lambda: self._ask_new(0), "satellite", "Ctrl+L"),
            action(self, "From &pasted elements…", lambda: self._ask_new(1)),
            action(self, "From a &designed orbit…", lambda: self._ask_new(2)),
            action(self, "As a &constellation of the selected one…", self._ask_constellation),
        ]
        self.add_menu.addActions(self.add_actions)
        add = button(action(self, "Add a satellite", icon="plus"))
        add.setMenu(self.add_menu)
        add.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.properties = action(self, "Satellite's name, orbit and numbering…", self._edit_satellite, "pencil")
        self.delete = action(self, "Delete the satellite", self._delete, "trash-2", "Del")
        self.delete.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.edit_mode = action(self, "Edit the mode…", self._edit_mode, "sliders-horizontal")
        self.limits = action(self, "Satellites' own li&mits and outages…", self._edit_limits, "satellite")

        self.list = QListWidget()
        self.list.setUniformItemSizes(True)
        self.list.setSelectionMode(QListWidget.SelectionMode.ExtendedSelection)
        self.list.setAccessibleName("Satellites")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.addActions([self.properties, self.edit_mode, self.limits, self.delete])
        self.list.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.list.currentRowChanged.connect(self._show_current)
        self.list.itemChanged.connect(self._switch)
        self.list.itemDoubleClicked.connect(lambda: QTimer.singleShot(0, self, self._edit_satellite))
        self.mode = choice("The imaging mode of the selected satellites, which sets their look side and swath")
        mode_label = label("Mode")
        mode_label.setToolTip(self.mode.toolTip())
        self.mode.activated.connect(self._pick_mode)
        self.about = label(role="muted", wrap=True)
        heading = row(label("Satellites", "heading"), None, add, button(self.properties), button(self.delete))
        mode_row = row(mode_label, self.mode, button(self.edit_mode), grows=self.mode)
        self.correct = action(self, "Update the missions", self._correct)
        update = QPushButton(self.correct.text())
        update.setToolTip(tip("Bring the project's satellites up to date with the built-in missions"))
        update.clicked.connect(self.correct.trigger)
        self.outdated = label(role="caution", wrap=True)
        self._offer = holder(column(self.outdated, update))
        self.setLayout(column(heading, self._offer, self.list, mode_row, self.about))
        model.scenario_changed.connect(self._refresh)
        appearance.theme_changed.connect(self._refresh)

    def current(self) -> Satellite | None:
        """The satellite that is selected in the list, or None."""
        index = self.list.currentRow()
        satellites = self._model.scenario.satellites
        return satellites[index] if 0 <= index < len(satellites) else None

    def _refresh(self) -> None:
        satellites = self._model.scenario.satellites
        current, count = self.list.currentRow(), self.list.count()
        with quietly(self.list):
            while self.list.count() > len(satellites):
                self.list.takeItem(self.list.count() - 1)
            for number, satellite in enumerate(satellites):
                item = self.list.item(number) or QListWidgetItem(self.list)
                item.setText(f"{satellite.name}, {satellite.mode.name if satellite.mode else 'no mode'}")
                item.setIcon(swatch(self._appearance.style.theme.satellite(number)))
                item.setToolTip(tip(f"{satellite.name}\n{satellite.orbit.summary}"))
                item.setCheckState(Qt.CheckState.Checked if satellite.enabled else Qt.CheckState.Unchecked)
            wanted = min(max(current, 0), len(satellites) - 1)
            if wanted != self.list.currentRow() or count != len(satellites):
                self._select(wanted)
        rows = min(max(len(satellites), _MIN_ROWS_SHOWN), _MAX_ROWS_SHOWN)
        self.list.setFixedHeight(rows * max(self.list.sizeHintForRow(0), 18) + 6)
        corrections = find_corrections(self._model.scenario)
        self._offer.setVisible(bool(corrections))
        more = f", and {len(corrections) - 1} more" if len(corrections) > 1 else ""
        self.outdated.setText(f"Out of date in this project: {''.join(corrections[:1])}{more}.")
        self._offer.setToolTip(tip("\n".join(corrections)))
        self._show_current()

    def _show_current(self) -> None:
        satellite = self.current()
        for each in (self.properties, self.delete, self.edit_mode, self.limits, self.mode, self.add_actions[-1]):
            each.setEnabled(satellite is not None)
        if satellite is None:
            fill(self.mode, ())
            self.about.setText("Add a satellite with the + button, or drop an orbit file here.")
            return
        mode = satellite.mode
        modes = satellite.with_mode(mode).modes if mode else satellite.modes
        fill(self.mode, ((each.name, each.name) for each in modes), mode and mode.name)
        summary = f"{mode.summary[:1].upper()}{mode.summary[1:]}" if mode else "It has no mode yet"
        self.about.setText(f"{summary}.\n{satellite.orbit.summary.partition(', fitted')[0]}.")

    def _switch(self, item: QListWidgetItem) -> None:
        index = self.list.row(item)
        enabled = item.checkState() == Qt.CheckState.Checked
        satellite = replace(self._model.scenario.satellites[index], enabled=enabled)
        if enabled and satellite.mode is None:
            satellite = self._with_modes([satellite])[0]
        edits.change(self._model, "satellites", index, satellite, "switch on" if enabled else "switch off")
        self._refresh()

    def _pick_mode(self) -> None:
        """Give the mode to the current satellite, and to each other selected one that has it."""
        name, satellites = self.mode.currentData(), self._model.scenario.satellites
        selected = {self.list.currentRow(), *(each.row() for each in self.list.selectedIndexes())}
        changed = {
            number: each.with_mode(name)
            for number, each in enumerate(satellites)
            if number in selected
            and name in [mode.name for mode in each.modes]
            and (each.mode and each.mode.name) != name
        }
        if changed:
            whose = satellites[min(changed)].name if len(changed) == 1 else f"{len(changed)} satellites"
            after = tuple(changed.get(number, each) for number, each in enumerate(satellites))
            self._model.edit(f"change the mode of {whose}", satellites=after)

    def _delete(self) -> None:
        if self.current():
            selected = [each.row() for each in self.list.selectedIndexes()]
            edits.remove(self._model, "satellites", selected or [self.list.currentRow()])

    def _select(self, number: int) -> None:
        self.list.setCurrentRow(number, QItemSelectionModel.SelectionFlag.ClearAndSelect)

    def _edit_live(self, dialog: Form[Value], changed: Callable[[Value], Satellite], verb: str) -> None:
        """Show a form whose values the map previews. The result is one step to undo, and cancelling leaves none."""
        before = self._model.scenario
        index = self.list.currentRow()
        dialog.follow(lambda value: self._model.preview(before.with_replaced("satellites", index, changed(value))))
        dialog.move(self.mapToGlobal(self.rect().bottomLeft()))
        value = dialog.ask()
        if self._model.scenario is not before:
            self._model.preview(before)
        if value is not None:
            edits.change(self._model, "satellites", index, changed(value), verb)

    def _edit_mode(self) -> None:
        if (satellite := self.current()) and satellite.design:
            self.design_wanted.emit(satellite.design.name)
        elif satellite:
            dialog = mode_form(self, f"Mode of {satellite.name}", satellite.mode or _FIRST_MODE)
            enabled = satellite.enabled or satellite.mode is None
            self._edit_live(dialog, replace(satellite, enabled=enabled).with_mode, "change the mode of")

    def _edit_limits(self) -> None:
        if changed := limits_form(self, self._model.scenario.satellites).ask():
            self._model.edit("change the satellites' limits", satellites=changed)

    def _edit_satellite(self) -> None:
        if (satellite := self.current()) and satellite.design:
            self.design_wanted.emit(satellite.design.name)
        elif satellite:
            satellites = self._model.scenario.satellites
            index = self.list.currentRow()
            dialog = properties_form(self, satellite, lambda changed: replaced(satellites, index, changed))
            self._edit_live(dialog, lambda changed: changed, "change")

    def _ask_new(self, tab: int) -> None:
        if picked := add_form(self, self._model.scenario.start, self._model.scenario.end, tab).ask():
            self.add(picked.satellites, picked=all(each.orbit.is_steady for each in picked.satellites))
            for name in picked.to_fetch:
                self.fetch(name)

    def fetch(self, name: str) -> None:
        """Download a satellite or a family from CelesTrak and add it. A failure is shown in a message box."""
        with reporting(self):
            satellites, warnings = run_with_progress(self, "Asking CelesTrak…", partial(fetch_satellites, name))
            if warnings:
                report(self, "\n".join(warnings))
            self.add(satellites)

    def _correct(self) -> None:
        self._model.edit("update the missions", satellites=with_corrections(self._model.scenario).satellites)

    def _satellite_for_mode(self, orbit: Orbit | None, mode: Mode | None) -> int | None:
        """The index of the satellite that a study's mode goes to, or None if there is none.

        It must be switched on, and on the study's orbit if there is one. The selected satellite comes first if it is a
        design, then the other designs from the newest, and then the selected satellite of any kind.
        """
        satellites = self._model.scenario.satellites
        if not (mode and satellites):
            return None
        selected = self.list.currentRow()
        designs = [n for n, each in enumerate(satellites) if isinstance(each.orbit, DesignedOrbit)]
        candidates = [*reversed(designs), selected]
        if selected in designs:
            candidates.insert(0, selected)
        for number in candidates:
            if satellites[number].design:
                continue
            if satellites[number].enabled and (orbit is None or _is_stand_in(orbit, satellites[number].orbit)):
                return number
        return None

    def _new_design(self, orbit: Orbit, mode: Mode | None) -> Satellite:
        name = "Node table"
        current = self.current()
        if isinstance(orbit, DesignedOrbit):
            name = f"Design {orbit.cycle or f'{orbit.altitude_km:,.0f} km'}"
        return Satellite(name, orbit).with_mode(mode or (current and current.mode) or _FIRST_MODE)

    def destination(self, orbit: Orbit | None, mode: Mode | None) -> str:
        """Say in a sentence what `take_design` would do with these. The text is empty if it would do nothing."""
        if (number := self._satellite_for_mode(orbit, mode)) is not None:
            return f"As the mode of {self._model.scenario.satellites[number].name}."
        if orbit is None:
            return ""
        new = self._new_design(orbit, mode)
        borrowed = "" if mode else f" Until you size a radar, it borrows the mode {mode_of(new).name}."
        return f"As a new satellite, {new.name}.{borrowed}"

    def take_design(self, orbit: Orbit | None, mode: Mode | None) -> None:
        """Put a study's result in the scenario: as the mode of a satellite on that orbit, or as a new satellite."""
        if mode and (number := self._satellite_for_mode(orbit, mode)) is not None:
            changed = self._model.scenario.satellites[number].with_mode(mode)
            edits.change(self._model, "satellites", number, changed, "change the mode of")
            self._select(number)
        elif orbit:
            self.add([self._new_design(orbit, mode)])
            self.follow_orbits([self._model.scenario.satellites[-1]])

    def follow_orbits(self, satellites: Sequence[Satellite]) -> None:
        """Move the time window to these satellites' default window, if that ends before the present one starts."""
        start, end = default_window(satellites)
        if end < self._model.scenario.start:
            self._model.edit("move the window to the orbit", start=start, end=end)
            self._model.said.emit("The window has moved to the span of the orbit.")

    def _ask_constellation(self) -> None:
        if (satellite := self.current()) and (made := constellation_form(self, satellite).ask()):
            edits.add(self._model, "satellites", made[1:])

    def _with_modes(self, satellites: Sequence[Satellite]) -> list[Satellite]:
        """Ask for one mode for all that have none. Without an answer, they are switched off."""
        if not (unknown := [each.name for each in satellites if each.mode is None]):
            return list(satellites)
        who = f"{unknown[0]} is" if len(unknown) == 1 else f"{unknown[0]} and {len(unknown) - 1} more are"
        note = f"{who} not among the built-in missions. Give the radar's look side and field of regard."
        mode = mode_form(self, "Radar mode", _FIRST_MODE, note).ask()
        if mode is None:
            return [each if each.mode else replace(each, enabled=False) for each in satellites]
        return [each if each.mode else each.with_mode(mode) for each in satellites]

    def add(self, satellites: Sequence[Satellite], picked: bool = False) -> None:
        """Add satellites to the scenario, and ask for a mode for those that have none.

        The user picks from a list of more than four, unless they are `picked` already. Orbit data for a satellite that
        the scenario has is joined to that satellite's orbit.
        """
        if len(satellites) > _MAX_WITHOUT_PICKING and not picked:
            chosen = pick_form(self, satellites, self._model.scenario.start, self._model.scenario.end).ask()
            satellites = chosen.satellites if chosen else []
        if satellites:
            known = self._model.scenario.satellites
            more = [each for each in satellites if any(is_same_satellite(old, each) for old in known)]
            joined, warnings = merged(known, more)
            new = joined[len(known) :] + [each for each in satellites if not any(each is other for other in more)]
            extended = tuple(joined[: len(known)])
            if extended != known:
                self._model.edit(f"add to the orbit of {more[0].name}", satellites=extended)
                self._model.said.emit(f"Joined to the orbit of {', '.join(each.name for each in more)}.")
            elif not new:
                self._model.said.emit("The scenario has these orbits already.")
            edits.add(self._model, "satellites", self._with_modes(new))
            self._select(self.list.count() - 1)
            if warnings:
                report(self, "\n".join(warnings))
