"""Targets from the rows of a CSV file or a workbook."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from swathplan.base.errors import InputError, listed, parse_whole, suggest, warn
from swathplan.base.progress import checkpoint
from swathplan.formats.common.delimited import (
    HEADER_WITHIN_LINES,
    SEPARATORS,
    Row,
    Sheet,
    split_rows,
    title_key,
    top_rows,
)
from swathplan.formats.targets.cells import is_missing, optional_height_m, optional_priority, priority_remark
from swathplan.formats.targets.column_titles import METRES_IN, is_descriptive, meaning_of, role_of, words_of
from swathplan.formats.targets.geometries import Feature, parse_wkt
from swathplan.formats.targets.request_columns import key_of
from swathplan.targets.coordinates import parse_angle, parse_point

# What a layout can assign a column to, with the label for the user.
ROLES = {
    "name": "Name",
    "label": "ID, before the name",
    "lat": "Latitude, or northing",
    "lon": "Longitude, or easting",
    "position": "Or both in one",
    "wkt": "Or a shape, as WKT",
    "height_m": "Height (m)",
    "priority": "Priority",
    "earliest": "Earliest (UTC)",
    "latest": "Latest (UTC)",
    "min_incidence_deg": "Incidence from (°)",
    "max_incidence_deg": "Incidence to (°)",
}
_CONDITIONS = "earliest", "latest", "min_incidence_deg", "max_incidence_deg"
_PARTS = "min", "sec", "hem"
_LETTERS = re.compile(r"[NS]|[EW]|NORTH|SOUTH|EAST|WEST|[NS][ /,]?[EW]")
_NOTES = {*METRES_IN, "datum", "crs", "epsg", "utm", "nad", "south", "west", "radians"} - {"m", "mm"}
_SUMS = "total", "totals", "sum", "grandtotal", "average"


@dataclass(frozen=True)
class Layout:
    """How to read a file of targets, where the file does not say that for itself.

    Attributes:
        columns: The column for any of the roles name, lat, lon, position, wkt, height_m, priority, earliest, latest,
            min_incidence_deg, max_incidence_deg and label, which is an ID to put before the name. Each is given as its
            title, as its number from 1 in text, or as "" for none.
        header: The header's line, 0 if there is no header, or None to look for it.
        sheet: The one sheet of a workbook to read. Otherwise all that have coordinates are read.
        crs: The coordinate system, as in EPSG:32607. It overrides the file's own.
        encoding: The encoding of a text file, as in cp1250.
        skip_bad_rows: Whether a bad row or feature is left out with a warning, in place of refusing the file.
        merge: A name, if all the file's areas are to be one target, as an ice chart's are.
    """

    columns: Mapping[str, str] = field(default_factory=dict)
    header: int | None = None
    sheet: str = ""
    crs: str = ""
    encoding: str = ""
    skip_bad_rows: bool = False
    merge: str = ""

    @classmethod
    def of_texts(cls, texts: Mapping[str, str]) -> "Layout":
        """Build a layout from texts under the roles, header, sheet, crs, encoding and merge.

        Raises InputError for any other key, or a header line that is not a whole number.
        """
        others = "header", "sheet", "crs", "encoding", "merge"
        if unknown := [key for key in texts if key not in (*ROLES, *others)]:
            raise InputError(f"{unknown[0]!r} is not a part of a layout; {suggest(unknown[0], (*ROLES, *others))}")
        header = parse_whole("header line", texts["header"]) if texts.get("header", "").strip() else None
        columns = {role: texts[role].strip() for role in ROLES if role in texts}
        sheet, crs, encoding = (texts.get(key, "").strip() for key in ("sheet", "crs", "encoding"))
        return cls(columns, header, sheet, crs, encoding, merge=texts.get("merge", "").strip())


def _has_place(roles: Iterable[str | None]) -> bool:
    return any({*roles} >= needed for needed in ({"lat", "lon"}, {"x", "y"}, {"position"}, {"wkt"}))


class _Header(NamedTuple):
    is_sure: bool
    line: int
    titles: list[str]


def _filled(cells: Iterable[str]) -> int:
    return sum(map(bool, cells))


def _header(top: Sequence[Row], layout: Layout) -> _Header:
    """Find the header among the first rows.

    It is the layout's line, or else the first row whose titles give a position. Failing that, it is the first full row,
    unless that holds a number: then it is data, and the columns have no titles.
    """
    widths = Counter(len(cells) for _, cells in top if _filled(cells) > 1)
    width = max(widths, key=widths.__getitem__, default=1)
    if layout.header is not None:
        return _Header(width > 1, layout.header, dict(top).get(layout.header) or [""] * width)
    named = {title_key(title): role for role, title in layout.columns.items() if title and not title.isdigit()}
    for line, cells in top:
        roles = [named.get(title_key(cell)) or role_of(cell) for cell in cells]
        # A title above the table may speak of coordinates too, but it stands alone on its line.
        if _has_place(roles) and (_filled(cells) > 1 or width == 1):
            return _Header(True, line, cells)
    for line, cells in top:
        if _filled(cells) > 1 and len(cells) >= width:
            if any(re.match(r"[-−+]?\d", cell) for cell in cells):
                return _Header(False, max(line - 1, 0), [""] * width)
            return _Header(False, line, cells)
    return _Header(False, 0, [""] * width)


def _column(title: str, header: list[str]) -> int:
    keys = [title_key(each) for each in header]
    if re.fullmatch("[0-9]{1,5}", title) and 1 <= int(title) <= len(header):
        return int(title) - 1
    if title_key(title) not in keys:
        raise InputError(f"there is no column {title!r}; give a number from 1 to {len(header)}, or one of the titles")
    return keys.index(title_key(title))


def _hemisphere_role(cells: Sequence[str]) -> str:
    """The role of a column of hemispheres, told by whether its cells speak of latitude, of longitude or of both."""
    letters = "".join(cell[0] if len(cell) > 3 else cell for cell in cells)
    has_longitude = re.search("[EW]", letters)
    if re.search("[NS]", letters):
        return "hem" if has_longitude else "lat_hem"
    return "lon_hem" if has_longitude else ""


def _roles(header: list[str], body: Sequence[list[str]]) -> list[str]:
    """Each column's role. One of minutes, seconds or hemispheres that names no axis takes that of the one before."""
    roles = [meaning_of(title).role for title in header]
    axis = ""
    has_extremes = any({"max", "maximum"} & {*words_of(title)} for title in header)
    for place, role in enumerate(roles):
        cells = [row[place].upper() for row in body if place < len(row) and row[place]]
        is_letters = bool(cells) and all(_LETTERS.fullmatch(cell) for cell in cells)
        if role in ("lat", "lon") and "s" in words_of(header[place]) and f"{role}_min" in roles[:place]:
            # After degrees and minutes, "lat_s" is the seconds, and not the south.
            role = f"{role}_sec"
        elif role == "hem" or (is_letters and (role in ("lat", "lon") or (not role and axis))):
            role = _hemisphere_role(cells)
        elif role in _PARTS:
            role = f"{axis}_{role}" if axis else ""
        elif role.endswith("_min") and has_extremes:
            # Beside a maximum, "lat_min" is a minimum, and not the minutes.
            role = ""
        roles[place] = role
        axis = next((each for each in ("lat", "lon") if role.startswith(each)), "")
    return roles


def arrange(source: Callable[[], Iterable[Row]], top: Sequence[Row], separator: str, layout: Layout) -> Sheet:
    """Find the header, and give each role its column: the layout's, or else the one with the plainest title."""
    top = top[:HEADER_WITHIN_LINES]
    _, line, header = _header(top, layout)
    roles = _roles(header, [cells for number, cells in top if number > line])
    spare = [meaning_of(title).spare_words for title in header]
    columns: dict[str, int] = {}
    for place in sorted(range(len(header)), key=spare.__getitem__):
        if roles[place]:
            columns.setdefault(roles[place], place)
        elif (key := key_of(header[place])) in _CONDITIONS:
            columns[key] = place
    twice = []
    for role in sorted({"lat", "lon"} & (columns.keys() - layout.columns.keys())):
        fewest = spare[columns[role]]
        alike = [header[place] for place, each in enumerate(roles) if each == role and spare[place] == fewest]
        if len(alike) > 1:
            twice += alike
    if "lat" not in columns and "lon" not in columns and columns.keys() >= {"x", "y"}:
        columns |= {"lat": columns["y"], "lon": columns["x"]}
    if "id" in columns:
        columns.setdefault("name", columns["id"])
    if columns.keys() >= {"lat", "lon"} or layout.columns.get("lat"):
        columns.pop("position", None)
    for role, title in layout.columns.items():
        place_before = columns.pop(role, None)
        if title:
            place = _column(title, header)
            columns = {key: own for key, own in columns.items() if own != place or key in ("id", "x", "y")}
            columns[role] = place
        if role in ("lat", "lon") and place_before != columns.get(role):
            # The minutes, seconds and hemisphere belonged to the column that has been replaced.
            columns = {key: own for key, own in columns.items() if not key.startswith(f"{role}_")}
    above = [" ".join(cells).strip() for number, cells in top if number < line]
    return Sheet(source, separator, line, header, columns, twice, above)


def sheet_of_text(text: str, layout: Layout) -> Sheet:
    """Find the table of targets in CSV text.

    The separator is one that gives a known header, or else the one that gives the most regular rows.
    """

    def merit(separator: str) -> tuple[bool, bool, int, bool]:
        top = top_rows(text, separator)
        is_sure, _, header = _header(top, layout)
        regular = sum(len(cells) == len(header) > 1 for _, cells in top)
        # A comma loses a tie, since it may be a decimal comma.
        return is_sure, len(header) > 1, regular, separator != "," or len(header) == 1

    separator = max(SEPARATORS, key=merit)
    return arrange(partial(split_rows, text, separator), top_rows(text, separator), separator, layout)


def has_places(sheet: Sheet) -> bool:
    """Whether a sheet has columns that place a target: latitude and longitude, a position, or WKT."""
    return _has_place(sheet.columns.keys() - {"x", "y"})


def _angle(axis: str, cells: Mapping[str, str], scale: float) -> float:
    """A latitude or longitude from its cell, and from any cells of minutes, seconds and hemisphere.

    A title such as "Longitude W" gives its hemisphere, by a negative `scale`, to the cells that name none.
    """
    name = "latitude" if axis == "lat" else "longitude"
    letters = "NS" if axis == "lat" else "EW"
    parts = [cells.get(key, "") for key in (axis, f"{axis}_min", f"{axis}_sec")]
    degrees, minutes, seconds = [
        re.sub(r"(?<=\d),(?=\d)", ".", part) if part.count(",") == 1 else part for part in parts
    ]
    if (minutes or seconds) and not degrees:
        raise InputError(f"{name} has minutes or seconds, but no degrees; write them, even if they are 0")
    text = " ".join([degrees, minutes or "0", seconds]) if minutes or seconds else degrees
    said = (cells.get(f"{axis}_hem") or cells.get("hem", "")).upper()
    if said and not _LETTERS.fullmatch(said) and said not in "+-":
        raise InputError(f"the hemisphere {said!r} is unknown; give {' or '.join(letters)}")
    letter = next((each for each in (said[:1] if len(said) > 3 else said) if each in letters), "")
    if cells.get(f"{axis}_hem") and not letter and said not in "+-":
        raise InputError(f"{name} has the hemisphere {said!r}; give {' or '.join(letters)}")
    value = parse_angle(name, text) * abs(scale)
    is_negative = letter in ("S", "W") or said == "-"
    if letter or said == "-":
        if value < 0 and not is_negative:
            raise InputError(
                f"{name} {text!r} is negative, but its hemisphere is {letter}; drop the sign or the letter"
            )
        return -abs(value) if is_negative else value
    if (f"{axis}_hem" in cells or "hem" in cells) and not said and value > 0 and not re.search("[NSEW]", text.upper()):
        raise InputError(f"{name} {text!r} has no hemisphere in its column; give {' or '.join(letters)}")
    if scale > 0 or re.search("[NSEW]", text.upper()):
        return value
    if value < 0:
        raise InputError(
            f"{name} {text!r} is negative, under a title that says west or south; drop the sign or the word"
        )
    return -value


def _feature(place: str, cells: Mapping[str, str], scales: Mapping[str, float]) -> Feature:
    if title_key(cells.get("name", "")) in _SUMS:
        raise InputError(f"{cells['name']!r} looks like a sum, and not a place; delete the row, or rename it")
    unit = cells.get("height_unit", "").lower()
    if unit and unit not in METRES_IN:
        raise InputError(f"the unit of height {unit!r} is unknown; give m or ft")
    height_m = optional_height_m(cells.get("height_m", ""), METRES_IN.get(unit, scales.get("height_m", 1)))
    crs = ""
    if "wkt" in cells and (cells["wkt"] or not cells.keys() & {"lat", "position"}):
        geometry, crs = parse_wkt(cells["wkt"])
    elif "position" in cells:
        point = parse_point(cells["position"], lon_first=scales["position"] < 0)
        geometry = point.lon_deg, point.lat_deg
        height_m = point.height_m if point.has_height and (point.height_m or height_m is None) else height_m
    else:
        lat_deg = _angle("lat", cells, scales["lat"])
        geometry = _angle("lon", cells, scales["lon"]), lat_deg
    priority = optional_priority(cells.get("priority", ""))
    name = " ".join(dict.fromkeys((cells.get("label", ""), cells.get("name") or cells.get("id", "")))).strip()
    return Feature(place, name, geometry, height_m, priority, crs)


def _warn_of_the_unused(sheet: Sheet, layout: Layout) -> None:
    """Name the columns, and the lines above the header, that may bear on the answer and are not used."""
    roles = [meaning_of(title).role for title in sheet.header]
    harmless = [
        title
        for title, role in zip(sheet.header, roles, strict=True)
        if layout.columns.get(role) == ""
        or key_of(title)
        or ("name" in sheet.columns and (is_descriptive(title) or role in ("name", "id")))
    ]
    sheet.warn_of_unused_columns(harmless, cure="to use one, say which role it has")
    if notes := [
        f"{text[:60]!r}" for text in sheet.above if {*words_of(text)} & _NOTES or re.search(r"\d\.\d.*\d\.\d", text)
    ]:
        warn(f"what stands above the header is not used: {listed(notes)}")
    if "height_m" in sheet.columns and (remark := meaning_of(sheet.header[sheet.columns["height_m"]]).remark):
        warn(remark)


def features_of(sheet: Sheet, layout: Layout) -> Iterator[Feature]:
    """Yield a feature for each row. That of a bad row has a `fault`, and that of a heading has no geometry.

    Warns of the columns that are not used. Raises InputError if no columns give a position, or if two mean the same.
    """
    if not has_places(sheet):
        raise InputError(
            "no header with lat and lon was found; start the file with the line name,lat,lon, or assign its columns"
        )
    _warn_of_the_unused(sheet, layout)
    meanings = {role: meaning_of(sheet.header[place]) for role, place in sheet.columns.items()}
    scales = {role: meaning.scale if meaning.role == role else 1.0 for role, meaning in meanings.items()}
    sheet.check_titles()
    remark = ""
    for line, row in sheet.body():
        checkpoint()
        place = sheet.place(line)
        filled = [cell for cell in row if cell]
        try:
            cells = sheet.cells(line, row)
            if len(filled) == 1 and len(sheet.header) > 1 and _is_heading(filled[0], row, cells):
                yield Feature(f"{place} ({filled[0][:40]})", filled[0], None)
            else:
                attributes = {title: cell for title, cell in zip(sheet.header, row, strict=False) if title and cell}
                attributes |= {role: cells.get(role, "") for role in _CONDITIONS if role in layout.columns}
                if not remark and (remark := priority_remark(cells.get("priority", ""))):
                    warn(remark)
                yield _feature(place, cells, scales)._replace(attributes=attributes)
        except InputError as error:
            yield Feature(place, "", None, fault=str(error).removeprefix(f"{place}: "))


def _is_heading(text: str, row: Sequence[str], cells: Mapping[str, str]) -> bool:
    """Whether a row's only cell is words that head a group of rows, and not a row that has lost its separators."""
    is_words = not re.search(r"\d[.,°]\s*\d|\(\(", text) and not is_missing(text)
    return is_words and text in (row[0], cells.get("name")) and bool(re.search(r"[^\W\d]{2}", text))
