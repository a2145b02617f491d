"""Numbers as people type them in a cell: with a decimal comma, a separator of thousands, or a unit."""

import re

from swathplan.base.errors import InputError, parse_number
from swathplan.formats.common.delimited import with_decimal_point
from swathplan.formats.targets.column_titles import METRES_IN

_MISSING = re.compile(r"|-+|–|—|\?|n/?a|#n/a|null|none|nan|unknown", re.IGNORECASE)
_PRIORITIES = {"low": 1.0, "medium": 2.0, "normal": 2.0, "high": 3.0, "urgent": 4.0, "critical": 4.0}
_WITH_UNIT = re.compile(r"(?P<number>.*\d)\s*(?P<unit>[a-z]+|['′])\.?(?:\s+(?:a\.?m?\.?s\.?l\.?|msl))?", re.IGNORECASE)


def is_missing(cell: str) -> bool:
    """Whether a cell is empty, or says that it has no value, as "n/a" and "-" do."""
    return bool(_MISSING.fullmatch(cell))


def optional_number(name: str, cell: str) -> float | None:
    """A cell's number, or None if it has none. Raises InputError if its comma may mark thousands or decimals."""
    if is_missing(cell):
        return None
    if re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", cell):
        raise InputError(f"{name} {cell!r} may be thousands or decimals; write it with a decimal point, or no comma")
    # The styles are 1,234.5, then 1.234,5, then 1 234,5 or 1'234.5. In "1.234" alone, the point marks decimals.
    for thousands, decimal in ((",", r"\."), (r"\.", ","), ("[ '’]", "[.,]")):
        found = re.fullmatch(rf"(?P<whole>[-−+]?\d{{1,3}}(?:{thousands}\d{{3}})+)(?:{decimal}(?P<fraction>\d+))?", cell)
        if found and (found["fraction"] or thousands != r"\." or cell.count(".") > 1):
            return parse_number(name, re.sub(r"[,. '’]", "", found["whole"]) + "." + (found["fraction"] or "0"))
    return parse_number(name, with_decimal_point(cell))


def optional_priority(cell: str) -> float | None:
    """A cell's priority, or None if it has none. A word such as "high" is given a number."""
    return _PRIORITIES.get(cell.casefold()) or optional_number("priority", cell)


def priority_remark(cell: str) -> str:
    """What the user is told of a priority that is a word. For any other it is empty."""
    scores = "1 for low, 2 for medium or normal, 3 for high, and 4 for urgent or critical"
    return f"priorities in words score {scores}" if cell.casefold() in _PRIORITIES else ""


def optional_height_m(cell: str, metres_in_unit: float = 1.0) -> float | None:
    """A cell's height in metres, or None if it has none. A unit in the cell overrules that of its column."""
    if (found := _WITH_UNIT.fullmatch(cell)) and found["unit"].lower() in METRES_IN:
        cell = found["number"]
        metres_in_unit = METRES_IN[found["unit"].lower()]
    if metres_in_unit == METRES_IN["ft"] and re.fullmatch(r"-?[1-9]\d?,\d{3}", cell):
        # Those who count in feet write no decimal commas.
        cell = cell.replace(",", "")
    value = optional_number("height", cell)
    return None if value is None else round(value * metres_in_unit, 9)
