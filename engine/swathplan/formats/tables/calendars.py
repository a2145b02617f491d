"""Accesses or contacts as an iCalendar (RFC 5545).

An event's UID comes from its satellite, place, pass and direction, and not from its time. So a later export, with newer
elements, another orbit file or another mode, updates the event.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any, NamedTuple
from uuid import NAMESPACE_URL, uuid5

import numpy as np

from swathplan.access.assumptions import as_lines, assumptions_behind
from swathplan.access.events import Events
from swathplan.access.schedule import NOT_A_PROMISE, Schedule
from swathplan.access.terrain import is_side_looking
from swathplan.base.arrays import Floats, Ints
from swathplan.base.errors import InputError
from swathplan.base.fields import FIELDS
from swathplan.base.progress import checkpoint
from swathplan.base.table import Table
from swathplan.base.time import format_time_error
from swathplan.formats.common.markup import without_controls
from swathplan.orbits.orbit import is_equatorial
from swathplan.orbits.revolutions import share_of_revolution
from swathplan.radar.reflectors import reflector_tilt_deg
from swathplan.scenario.catalogues import is_web_address
from swathplan.scenario.filters import CONFIRMED
from swathplan.scenario.mission_data import member_of, name_key
from swathplan.scenario.satellite import Satellite
from swathplan.scenario.scenario import Scenario
from swathplan.targets.target import PointTarget

_MAX_EVENTS = 20_000
_SHORTEST = timedelta(minutes=1)
_FIRST_SEQUENCE = datetime(2026, 1, 1, tzinfo=UTC)
_PRODUCT = "-//Swathplan//Schedule//EN"
_TIMES = "_utc", "_local"
_FATES = {
    "acquired": "The image was taken.",
    "not acquired": "The catalogue has no such image.",
    "planned": "The image is in the operator's plan, which can still change.",
    "not planned": "The operator's plan has no such image.",
    "likely": "This track was imaged in most of the last cycles.",
    "possible": "It is not known whether the operator takes this image.",
}
# The columns that an event's description lists.
_DESCRIBED = (
    *("time_utc", "time_local", "start_utc", "end_utc", "mode", "revolution", "numbering", "relative_orbit"),
    *("sub_swath", "burst_id", "frame", "direction", "side", "incidence_deg", "azimuth_deg", "covered_pct"),
    *("terrain", "local_incidence_deg", "layover_pct", "shadow_pct"),
    *("squint_deg", "downlink_station", "downlink_utc", "peak_utc"),
    *("max_elevation_deg", "status", "history", "datatake", "polarisation", "scene"),
    *("orbit_age_days", "notes"),
)


class _Origin(NamedTuple):
    """The scenario of a table of accesses or contacts, and each row's satellite and time."""

    scenario: Scenario
    satellite: Ints
    time_s: Floats


def _origin_of(table: Table) -> _Origin | None:
    if isinstance(table, Schedule):
        return _Origin(table.scenario, table.accesses.satellite, table.accesses.time_s)
    if isinstance(table, Events) and table.scenario:
        return _Origin(table.scenario, table.satellite, table.spans_s.mean(axis=0))
    return None


def _pass_of(satellite: Satellite | None, time_s: float, row: dict[str, str]) -> tuple[object, ...]:
    """What tells a satellite's pass from its others.

    For a built-in mission that is its revolution on the built-in orbit, which does not depend on any file's own count.
    For others it is their count or, if they have none, the hour. A design is numbered afresh in each window, so its
    date counts too.
    """
    member = satellite and member_of(satellite)
    if satellite and member and member.orbit and not is_equatorial(satellite.orbit.tilt_deg):
        # Counted from the orbit's southern tip, so that a place on the equator has the same number on either side.
        share = (share_of_revolution(satellite.orbit.states(np.array([time_s])))[0] + 0.25) % 1 - 0.25
        return member.catalogue_number, member.orbit.nodes_passed(time_s + (0.5 - share) * member.orbit.period_s)
    number = satellite and satellite.catalogue_number
    if not row["revolution"]:
        when = row["start_utc"][: len("YYYY-MM-DDTHH")]
    elif not number:
        when = row["start_utc"][: len("YYYY-MM-DD")]
    else:
        when = ""
    return number or name_key(row["satellite"]), row["revolution"], when


def _place_of(table: Table, number: int, row: dict[str, str]) -> tuple[object, ...]:
    """A target's name and, since two files may each have a "Site 1", where it is, to about 100 m."""
    if isinstance(table, Schedule):
        bounds = table.scenario.targets[table.accesses.target[number]].shape.bounds
        return row["target"], *(f"{each:z.3f}" for each in bounds)
    origin = _origin_of(table)
    name = row.get("target") or row["station"]
    stations = [each for each in origin.scenario.stations if each.name == name] if origin else []
    return name, *(f"{each.lat_deg:z.3f} {each.lon_deg:z.3f}" for each in stations[:1])


def _rows(table: Table) -> Iterator[tuple[str, dict[str, str]]]:
    """Each row's UID and texts."""
    if not ("start_utc" in table.columns and table.columns.keys() & {"target", "station"}):
        raise InputError("a calendar holds accesses or contacts; write this table as CSV, XLSX or JSON")
    if len(table) > _MAX_EVENTS:
        raise InputError(
            f"{len(table):,} events are over {_MAX_EVENTS:,}, too many for a calendar; narrow the schedule"
        )
    seen = Counter[tuple[object, ...]]()
    origin = _origin_of(table)
    for number, cells in enumerate(zip(*map(table.texts, table.columns), strict=True)):
        checkpoint()
        row = dict(zip(table.columns, map(without_controls, cells), strict=True))
        satellite = origin.scenario.satellites[origin.satellite[number]] if origin else None
        time_s = origin.time_s[number] if origin else 0.0
        identity = (
            *_pass_of(satellite, time_s, row),
            *_place_of(table, number, row),
            row.get("direction"),
            row.get("side"),
        )
        seen[identity] += 1
        yield str(uuid5(NAMESPACE_URL, f"swathplan:{identity}:{seen[identity]}")), row


def _reflector_lines(table: Table) -> dict[int, str]:
    """How to aim a corner reflector, by row, for the side-looking accesses to points."""
    if not isinstance(table, Schedule):
        return {}
    is_point = np.array([isinstance(each, PointTarget) for each in table.scenario.targets], dtype=bool)
    rows = np.flatnonzero(is_point[table.accesses.target] & is_side_looking(table))
    return {
        row: f"Corner reflector: azimuth {table['azimuth_deg'][row]:.1f}° from true north, "
        f"tilt {reflector_tilt_deg(table['incidence_deg'][row]):+z.1f}° (the base plate's open edge above level)"
        for row in rows.tolist()
    }


def _in_short(row: dict[str, str]) -> str:
    """The first lines of an access's event: its revolution and time, and how sure the time and the image are."""
    revolution = f"Revolution {row['revolution']}, at" if row["revolution"] else "At"
    odds = " The real time lies within that error 19 times in 20." if "±" in row["time_utc"] else ""
    return f"{revolution} {row['time_utc']} UTC.{odds} {_FATES.get(row.get('status', ''), _FATES['possible'])}\n"


def gone_events(table: Table, earlier: Path) -> list[Any]:
    """The events of an earlier export that lie in a table's window, and are not among its rows.

    There are none if the file does not exist. Raises InputError if Swathplan did not write it.
    """
    from icalendar import Calendar

    if not earlier.is_file():
        return []
    try:
        calendar = Calendar.from_ical(earlier.read_bytes())
        events = [(each, each.decoded("dtstart")) for each in calendar.walk("VEVENT")]
    except (ValueError, KeyError, OSError):
        calendar = None
    if calendar is None or calendar.get("prodid") != _PRODUCT:
        raise InputError(f"{earlier} is no calendar that Swathplan wrote, so its events cannot be cancelled")
    kept = {uid for uid, _ in _rows(table)}
    if origin := _origin_of(table):
        events = [(event, start) for event, start in events if origin.scenario.start <= start < origin.scenario.end]
    return [event for event, _ in events if event.get("uid") not in kept]


def _stamp(event: Any, stamp: datetime) -> None:
    """Mark an event as newer than every earlier export of it."""
    sequence = max(int((stamp - _FIRST_SEQUENCE).total_seconds()), int(event.pop("sequence", -1)) + 1)
    for name, value in (("dtstamp", stamp), ("last-modified", stamp), ("sequence", sequence)):
        event.pop(name, None)
        event.add(name, value)


def _utc_zone() -> Any:
    """The definition of UTC, which stands in an empty calendar, as RFC 5545 allows none with no component."""
    from icalendar import Timezone, TimezoneStandard

    zone = Timezone()
    zone.add("tzid", "UTC")
    rule = TimezoneStandard()
    rule.add("dtstart", datetime(1970, 1, 1))  # noqa: DTZ001
    for name in ("tzoffsetfrom", "tzoffsetto"):
        rule.add(name, timedelta())
    zone.add_component(rule)
    return zone


def write_calendar(table: Table, path: Path, cancelled: Sequence[Any] = ()) -> None:
    """Write an iCalendar file with an event for each row, and the `cancelled` events of an earlier export.

    Raises InputError if the table is not of accesses or contacts, or has over 20,000 rows.
    """
    from icalendar import Calendar, Event, vGeo, vText

    class PlainGeo(vGeo):  # type: ignore[misc]
        """RFC 5545 allows no exponent in a number."""

        def to_ical(self) -> str:
            return f"{self.latitude:z.6f};{self.longitude:z.6f}"

    stamp = datetime.now(UTC).replace(microsecond=0)
    calendar = Calendar()
    calendar.add("prodid", _PRODUCT)
    calendar.add("version", "2.0")
    calendar["x-wr-caldesc"] = vText(without_controls("\n".join(as_lines(assumptions_behind(table)))))
    times = {name: table.known_times(name) for name in _DESCRIBED if name in table.columns and name.endswith(_TIMES)}
    reflectors = _reflector_lines(table)
    for number, (uid, row) in enumerate(_rows(table)):
        event = Event()
        place = row.get("target") or row["station"]
        shown = row | {name: texts[number] for name, texts in times.items()}
        lines = [f"{FIELDS[name].label}: {shown[name]}" for name in _DESCRIBED if row.get(name)]
        if isinstance(table, Schedule):
            lines.insert(0, _in_short(shown))
        if number in reflectors:
            lines.append(reflectors[number])
        if "time_utc" not in row and (error := format_time_error(float(row.get("time_error_s") or 0))):
            lines.append(f"Time error: {error}")
        lines += [
            without_controls(f"Warning: {each}") for each in table.warnings if each.startswith(f"{row['satellite']}:")
        ]
        if isinstance(table, Schedule):
            lines += [] if row.get("status") == "acquired" else [NOT_A_PROMISE]
            if isinstance(target := table.scenario.targets[table.accesses.target[number]], PointTarget):
                event["geo"] = PlainGeo((target.lat_deg, target.lon_deg))
        start, end = (datetime.fromisoformat(row[key]).replace(microsecond=0) for key in ("start_utc", "end_utc"))
        event.add("uid", uid)
        _stamp(event, stamp)
        event.add("dtstart", start)
        event.add("dtend", max(end + timedelta(seconds=1), start + _SHORTEST))
        status = row.get("status", "possible")
        event.add("summary", f"{row['satellite']} over {place}" + ("" if status == "possible" else f" ({status})"))
        if "status" in row:
            event.add("status", "CONFIRMED" if status in CONFIRMED else "TENTATIVE")
        if is_web_address(row.get("scene_url", "")):
            event.add("url", row["scene_url"])
        event.add("location", place)
        event.add("description", "\n".join(lines))
        event.add("transp", "TRANSPARENT")
        calendar.add_component(event)
    for event in cancelled:
        _stamp(event, stamp)
        event["status"] = "CANCELLED"
        event["summary"] = "Cancelled: " + str(event.get("summary", "")).removeprefix("Cancelled: ")
        event.pop("geo", None)
        calendar.add_component(event)
    if not calendar.subcomponents:
        calendar.add_component(_utc_zone())
    path.write_bytes(calendar.to_ical())
