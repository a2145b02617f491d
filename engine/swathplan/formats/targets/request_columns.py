"""A target's request and drift as texts: the columns of a file, and the cells of the window's table."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import UTC, datetime, time, timedelta
from functools import lru_cache
from typing import Any, NamedTuple, TypeVar

from swathplan.base.errors import InputError, error_context, parse_whole
from swathplan.base.time import parse_time
from swathplan.formats.common.delimited import title_key
from swathplan.formats.targets.cells import is_missing, optional_number
from swathplan.targets.motion import Drift
from swathplan.targets.request import Request
from swathplan.targets.target import AreaTarget, PointTarget

AnyTarget = TypeVar("AnyTarget", bound=PointTarget | AreaTarget)
_KNOT_M_S = 1852 / 3600


def _number(text: str) -> float | None:
    return optional_number("the value", text.removesuffix("°").strip())


def _latest(text: str) -> datetime:
    """A date with no time of day stands for all of that day."""
    is_date = not re.search(r":|\dT\d|now", text, re.IGNORECASE)
    return parse_time(text) + timedelta(days=is_date)


def _word(*choices: str) -> Callable[[str], str | None]:
    """A reader of one of the choices, or of its start. Words for both of them bind nothing."""

    def parse(text: str) -> str | None:
        word = text.casefold().removesuffix(".").replace("dsc", "desc")
        if word in ("any", "both", "either", "all"):
            return None
        if found := [each for each in choices if each.startswith(word)]:
            return found[0]
        raise InputError(f"{text!r} is unknown; choose {' or '.join(choices)}, or leave it empty")

    return parse


class RequestColumn(NamedTuple):
    """One column: its title in the window, its definition, and what reads a cell."""

    label: str
    help: str
    parse: Callable[[str], Any]


REQUEST_COLUMNS = {
    "earliest": RequestColumn("Earliest (UTC)", "No image before this time, as in 2026-12-21 06:00", parse_time),
    "latest": RequestColumn(
        "Latest (UTC)", "No image after this time. A date alone means the end of that day", _latest
    ),
    "min_incidence_deg": RequestColumn("Incidence from (°)", "The least incidence angle", _number),
    "max_incidence_deg": RequestColumn("Incidence to (°)", "The greatest incidence angle", _number),
    "direction": RequestColumn("Direction", "Ascending or descending", _word("ascending", "descending")),
    "every_days": RequestColumn("Revisit (days)", "In a plan, it scores again in each period of this length", _number),
    "min_azimuth_deg": RequestColumn("Azimuth from (°)", "The satellite's bearing lies clockwise from this", _number),
    "max_azimuth_deg": RequestColumn("Azimuth to (°)", "The end of that range, which may pass north", _number),
    "side": RequestColumn("Look side", "Right or left", _word("right", "left")),
    "modes": RequestColumn(
        "Modes",
        "The modes that are allowed, as in IW+EW",
        lambda text: tuple(filter(None, re.split(r"\s*[+;|]\s*", text))),
    ),
    "stack": RequestColumn(
        "Stack", "In a plan, so many images on one track and beam", lambda text: parse_whole("the value", text)
    ),
    "max_delay_h": RequestColumn(
        "Downlink within (h)", "In a plan, the longest time from an image to the ground", _number
    ),
}
MOTION_COLUMNS = {
    "fix_time": RequestColumn("Position at (UTC)", "For a moving point: when it is at its position", parse_time),
    "speed_kn": RequestColumn("Speed (kn)", "For a moving point: its speed in knots", _number),
    "course_deg": RequestColumn("Course (°)", "For a moving point: its course, clockwise from true north", _number),
}
_READ = {**REQUEST_COLUMNS, **MOTION_COLUMNS, "speed_m_s": RequestColumn("", "", _number)}
STATION_COLUMNS = "mask_deg", "horizon"
_KEYS = {
    title_key(title): key
    for key in (*_READ, *STATION_COLUMNS)
    for title in (key, key.removesuffix("_deg"), f"{key}_utc")
} | {"lookside": "side", "passdirection": "direction", "orbitdirection": "direction", "speedknots": "speed_kn"}
_KEYS |= {f"{end}inc{unit}": f"{end}_incidence_deg" for end in ("min", "max") for unit in ("", "deg")}
# A shapefile cuts its titles to ten letters.
_KEYS |= {title_key(key[:10]): key for key in _READ}


@lru_cache(maxsize=4096)
def key_of(title: str) -> str | None:
    """The name of the condition, or of the station's figure, that a column's title stands for, if any."""
    return _KEYS.get(title_key(title))


def means_something_else(key: str, text: str) -> bool:
    """Whether a cell under a condition's title is plainly another thing: a yes or a no, or a point of the compass."""
    other = r"yes|no|true|false|[NSEW]{1,3}|(north|south|east|west|[ -])+(bound|ward)?"
    return key != "modes" and bool(re.fullmatch(other, text.strip(), re.IGNORECASE))


def _values(texts: Mapping[str, str]) -> dict[str, Any]:
    values = {}
    for key in _READ.keys() & texts.keys():
        if not is_missing(text := texts[key].strip()):
            with error_context(key):
                values[key] = _READ[key].parse(text)
    return values


def fix_time_of(texts: Mapping[str, str]) -> datetime | None:
    """The time of a row that is one fix of a timed track, which is so if it has no speed."""
    values = _values(texts) if "fix_time" in texts else {}
    return None if values.keys() & {"speed_kn", "speed_m_s"} else values.get("fix_time")


def with_texts(target: AnyTarget, texts: Mapping[str, str]) -> AnyTarget:
    """A target with the request and any drift that texts give, by their keys. Raises InputError for a bad one."""
    values = _values(texts)
    request = Request(**{key: value for key, value in values.items() if key in REQUEST_COLUMNS})
    changes: dict[str, Any] = {"request": None if request == Request() else request}
    speed_m_s = values["speed_kn"] * _KNOT_M_S if "speed_kn" in values else values.get("speed_m_s")
    if speed_m_s is not None or ("course_deg" in values and "fix_time" not in values):
        if speed_m_s is None or not values.keys() >= {"fix_time", "course_deg"}:
            raise InputError("a drift needs fix_time, a speed and course_deg; give all three, or none")
        if not isinstance(target, PointTarget):
            raise InputError(f"{target.name} is an area, and only a point can move; give a point in it")
        changes["motion"] = Drift(values["fix_time"], speed_m_s, values["course_deg"])
    elif isinstance(getattr(target, "motion", None), Drift):
        changes["motion"] = None
    is_same = all(getattr(target, name) == value for name, value in changes.items())
    return target if is_same else replace(target, **changes)


def _text(value: Any) -> str:
    if isinstance(value, datetime):
        return value.astimezone(UTC).isoformat(" ").removesuffix("+00:00")
    if isinstance(value, tuple):
        return "+".join(value)
    return "" if value is None else value if isinstance(value, str) else f"{value:.10g}"


def texts_of(target: PointTarget | AreaTarget) -> dict[str, str]:
    """A target's request and drift, as `with_texts` reads them."""
    values = {key: getattr(target.request, key, None) for key in REQUEST_COLUMNS} | dict.fromkeys(MOTION_COLUMNS)
    if isinstance(drift := getattr(target, "motion", None), Drift):
        values |= {"fix_time": drift.time, "speed_kn": drift.speed_m_s / _KNOT_M_S, "course_deg": drift.course_deg}
    if (latest := values["latest"]) and latest.astimezone(UTC).time() == time():
        # As it was typed: a date alone stands for the end of that day.
        values["latest"] = f"{latest.astimezone(UTC) - timedelta(days=1):%Y-%m-%d}"
    return {key: _text(value) for key, value in values.items()}


def describe_conditions(target: PointTarget | AreaTarget) -> list[str]:
    """Each condition of a target's request and drift, as in "Look side: left"."""
    if target.request is None and getattr(target, "motion", None) is None:
        return []
    texts = texts_of(target)
    return [f"{each.label}: {texts[key]}" for key, each in (REQUEST_COLUMNS | MOTION_COLUMNS).items() if texts[key]]
