"""Forms that add a satellite, pick some from a catalogue, and change one."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QCheckBox, QLabel, QLineEdit, QPlainTextEdit, QTabWidget, QWidget

from swathplan.access.assumptions import describe_numbering
from swathplan.access.mission_list import list_built_in, list_satellites
from swathplan.base.errors import error_context
from swathplan.base.time import now
from swathplan.formats.orbits.orbit_files import parse_satellites
from swathplan.formats.typed import (
    DESIGN_FIELDS,
    design_from_texts,
    format_revolution,
    parse_revolution,
    texts_of_design,
)
from swathplan.orbits.designed import DesignedOrbit
from swathplan.orbits.elements import Sgp4Orbit
from swathplan.orbits.joined import parts_of
from swathplan.orbits.orbit import Cycle
from swathplan.scenario.constellations import KINDS, constellation
from swathplan.scenario.missions import with_mission
from swathplan.scenario.satellite import Satellite
from swathplan_gui.dialogs.form import Form, field
from swathplan_gui.dialogs.satellite_list import Picked, SatelliteList
from swathplan_gui.widgets import choice, column, form, holder, label, tip

_EXAMPLE_TLE = "e.g.\nSENTINEL-1C\n1 62261U …\n2 62261 …"
# Wide enough for the list of satellites, which Qt would otherwise cut off on a small screen.
_LIST_DIALOG_PX = 724
_FIRST_DESIGN = {"repeat": "12/175", "ltan": "18:00"}


class _Wording(NamedTuple):
    """What the form adds to the label of one of DESIGN_FIELDS."""

    unit: str
    placeholder: str
    help: str


_DESIGN_WORDING = {
    "raan": _Wording("°", "e.g. 359", "The node's right ascension at the time below, in place of its local time"),
    "argument": _Wording("°", "0", "How far past the ascending node the satellite is at the time below"),
    "repeat": _Wording(
        "days/revs",
        "e.g. 12/175",
        "The days and the revolutions after which the ground track repeats. Give this or an altitude",
    ),
    "altitude": _Wording(
        "km", "e.g. 693", "The semi-major axis less the Earth's equatorial radius. Give this or a repeat cycle"
    ),
    "inclination": _Wording(
        "°", "Sun-synchronous", "The angle between the orbit plane and the equator. If empty, it is sun-synchronous"
    ),
    "ltan": _Wording(
        "hh:mm", "e.g. 18:00", "The mean local solar time of the ascending node (LTAN). Give this or its longitude"
    ),
    "longitude": _Wording(
        "° E", "e.g. -75", "Where the satellite crosses the equator northwards. Give this or the node's local time"
    ),
    "time": _Wording("UTC", "{start:%Y-%m-%d %H:%M}", "When the satellite crosses that ascending node"),
    "revolution": _Wording("", "1", "The number of the revolution that starts at that ascending node"),
    "eccentricity": _Wording("", "0", "How far the orbit departs from a circle, from 0 to 0.95"),
    "perigee": _Wording("°", "90", "The angle along the orbit from the ascending node to the perigee"),
}


def _name_field(name: str) -> QLineEdit:
    return field(name, "The satellite's name in the schedule and on the map", "e.g. Design")


def _described(text: str, help_text: str, wrap: bool = True) -> QLabel:
    """A value that cannot be edited, with a tool tip."""
    result = label(text, wrap=wrap)
    result.setToolTip(tip(help_text))
    return result


def pick_form(parent: QWidget, satellites: Sequence[Satellite], start: datetime, end: datetime) -> Form[Picked]:
    """Make the dialog that picks some of many satellites. It can hide those not in service from `start` to `end`."""
    listed = SatelliteList(list_satellites(satellites), start, end, only_in_service=False)
    dialog = Form(parent, f"Pick from {len(satellites):,} satellites", listed, listed.picked, "Add")
    dialog.setMinimumWidth(_LIST_DIALOG_PX)
    return dialog


def _design_fields(
    texts: dict[str, str], start: datetime
) -> tuple[list[tuple[str, QWidget]], Callable[[], DesignedOrbit]]:
    """The rows of a designed orbit's form, and the function that reads them. `start` is the node's default time."""
    fields: dict[str, QLineEdit] = {}
    lines: list[tuple[str, QWidget]] = []
    for key, each in DESIGN_FIELDS.items():
        wording = _DESIGN_WORDING[key]
        fields[key] = field(texts.get(key, ""), wording.help, wording.placeholder.format(start=start))
        fields[key].setObjectName(key)
        lines.append((f"{each.label} ({wording.unit})" if wording.unit else each.label, fields[key]))
    # Each pair gives one thing in two ways, so typing in one clears the other.
    for pair in (("repeat", "altitude"), ("ltan", "longitude"), ("ltan", "raan"), ("longitude", "raan")):
        for one, other in (pair, pair[::-1]):
            fields[one].textEdited.connect(fields[other].clear)
    return lines, lambda: design_from_texts({key: each.text() for key, each in fields.items()}, start)


def add_form(parent: QWidget, start: datetime, end: datetime, first_tab: int) -> Form[Picked]:
    """Make the dialog that adds satellites to a scenario whose time window runs from `start` to `end`.

    It opens at `first_tab`: 0 for the built-in list, 1 for pasted elements and 2 for a designed orbit.
    """
    built_in = SatelliteList(list_built_in(), start, end, only_in_service=True)
    pasted = QPlainTextEdit(placeholderText=_EXAMPLE_TLE, tabChangesFocus=True)
    pasted.setAccessibleName("Pasted elements")
    pasted.setToolTip(tip("A two-line element set (TLE), with or without a name, or an orbit mean-elements message"))
    pasted.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
    name = _name_field("Design")
    lines, read_orbit = _design_fields(_FIRST_DESIGN, start)
    tabs = QTabWidget()
    tabs.addTab(holder(column(built_in, margin=8)), "Built in")
    tabs.addTab(holder(column(label("Element sets (TLE, or OMM in any form)"), pasted, margin=8)), "Pasted elements")
    tabs.addTab(holder(form(("Name", name), *lines)), "Designed orbit")
    tabs.setCurrentIndex(first_tab)
    readers: list[Callable[[], Picked]] = [
        built_in.picked,
        lambda: Picked(parse_satellites(pasted.toPlainText())),
        lambda: Picked([Satellite(name.text().strip(), read_orbit())]),
    ]
    dialog = Form(parent, "Add a satellite", tabs, lambda: readers[tabs.currentIndex()](), "Add")
    dialog.setMinimumWidth(_LIST_DIALOG_PX)
    (built_in.search, pasted, name)[first_tab].setFocus()
    return dialog


def properties_form(parent: QWidget, satellite: Satellite, check: Callable[[Satellite], object]) -> Form[Satellite]:
    """Make the dialog that edits a satellite's name, orbit and revolution numbering.

    `check` raises SwathplanError for a satellite that the scenario cannot take.
    """
    name = _name_field(satellite.name)
    users_mark = satellite.revolution if satellite.revolution and satellite.revolution.numbering == "user" else None
    mark = field(
        users_mark and format_revolution(users_mark),
        "A revolution's number and a time within it, as N@TIME. It overrides the numbering above",
        "e.g. 9105@2026-08-22T07:30Z",
    )
    cycle = field(
        help_text="Keep the satellite on a repeat ground track of this cycle, through a node of its newest element "
        "set. If empty, it is propagated with SGP4",
        placeholder="e.g. 12/175",
    )
    for each, key in ((name, "name"), (mark, "mark"), (cycle, "hold")):
        each.setObjectName(key)
    lines: list[tuple[str, QWidget]] = [("Name", name)]
    read_orbit = None
    if isinstance(satellite.orbit, DesignedOrbit):
        design, read_orbit = _design_fields(texts_of_design(satellite.orbit), satellite.orbit.node_time)
        lines += design
    else:
        lines.append(("Orbit", _described(satellite.orbit.summary, "What the satellite's positions are computed from")))
    if isinstance(satellite.orbit, Sgp4Orbit):
        lines.append(("Repeat ground track (days/revs)", cycle))
    no_drag = QCheckBox("Propagate without the drag term")
    no_drag.setObjectName("no_drag")
    no_drag.setToolTip(tip("Leave out SGP4's drag term (B*), if it is implausible or the operator cancels the drag"))
    if sets := [part for part in parts_of(satellite.orbit) if isinstance(part, Sgp4Orbit)]:
        no_drag.setChecked(sets[0].no_drag)
        lines.append(("Drag", no_drag))

    def read() -> Satellite:
        changed = replace(satellite, name=name.text().strip(), orbit=read_orbit() if read_orbit else satellite.orbit)
        if sets and no_drag.isChecked() != sets[0].no_drag:
            changed = changed.without_drag(no_drag.isChecked())
        with error_context("Reference revolution"):
            if mark.text().strip():
                changed = changed.with_revolution(parse_revolution(mark.text()))
            elif users_mark:
                changed = changed.with_revolution(with_mission(changed.with_revolution(None)).revolution)
        with error_context("Repeat ground track"):
            changed = changed.held(Cycle.parse(cycle.text())) if cycle.text().strip() else changed
        check(changed)
        return changed

    numbering = _described(describe_numbering(satellite, now()), "Whose count the revolution numbers follow")
    lines += [("Revolution numbering", numbering), ("Reference revolution", mark)]
    dialog = Form(parent, "Satellite", form(*lines), read)
    dialog.setMinimumWidth(560)
    return dialog


def constellation_form(parent: QWidget, satellite: Satellite) -> Form[list[Satellite]]:
    """Make the dialog that builds a constellation. Its value is the satellite, followed by its copies."""
    kind = choice("How the satellites are spread round the Earth", ((text, key) for key, text in KINDS.items()))
    pattern = field(
        help_text="The number of satellites or, for a Walker constellation, SATELLITES/PLANES/PHASING. Each plane's "
        "satellites are PHASING × 360° / SATELLITES ahead of those in the plane to its west"
    )
    kind.setObjectName("kind")
    pattern.setObjectName("pattern")
    about = label(role="muted", wrap=True)

    def follow() -> None:
        along = kind.currentData() == "along-track"
        pattern.setText("3" if along else "6/3/1")
        pattern.setPlaceholderText(f"e.g. {pattern.text()}")
        about.setText(
            "The number of satellites. They share one ground track, evenly spread through its cycle."
            if along
            else "Satellites/planes/phasing. A delta's planes go all round the equator, and a star's half way."
        )

    kind.activated.connect(follow)
    follow()
    reference = _described(satellite.name, "The satellite whose orbit and mode the others copy", wrap=False)
    fields = form(("Reference satellite", reference), ("Constellation type", kind), ("Pattern", pattern), ("", about))
    return Form(
        parent, "Constellation", fields, lambda: constellation(satellite, kind.currentData(), pattern.text()), "Add"
    )
