"""A schedule as a workbook to hand to a colleague."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from swathplan.access.assumptions import assumptions_behind
from swathplan.access.schedule import Schedule
from swathplan.base.arguments import checked
from swathplan.base.errors import InputError
from swathplan.base.files import PathLike
from swathplan.base.table import Table, text_column
from swathplan.formats.common.files import replacing
from swathplan.formats.tables.spreadsheets import write_workbook
from swathplan.formats.targets.request_columns import describe_conditions
from swathplan.planning.left_out import UNMET_COLUMNS

_MAIN_COLUMNS = (
    *("time_utc", "time_local", "satellite", "target", "status", "direction", "revolution", "relative_orbit"),
    *("incidence_deg", "covered_pct", "notes"),
)


def _overview(schedule: Schedule, columns: Sequence[str]) -> Table:
    """Some columns, with each time's error, and the mode and look side that an order needs. Empty ones are left out."""
    names = list(columns or [name for name in _MAIN_COLUMNS if name in schedule.columns])
    for name, more in (("time_utc", ["time_error_s"]), ("satellite", ["mode"]), ("direction", ["side"])):
        if name in names:
            names[names.index(name) + 1 : names.index(name) + 1] = more
    chosen = schedule.select(dict.fromkeys(names))
    return chosen.select([name for name in chosen.columns if not chosen.is_blank(name)] or chosen.columns)


def _targets(schedule: Schedule, is_plan: bool) -> Table:
    """Every target, with its number of rows in the schedule. One with none says what the rows are limited to."""
    targets = schedule.scenario.targets
    counts = np.bincount(schedule.accesses.target, minlength=len(targets))
    left_out = "No access."
    if is_plan:
        left_out = "See Unmet targets."
    elif schedule.remarks:
        left_out = f"It may have accesses that this workbook leaves out. {' '.join(schedule.remarks)}"
    notes = (describe_conditions(each) + [left_out] * (not count) for each, count in zip(targets, counts, strict=True))
    return Table(
        {
            "target": text_column(each.name for each in targets),
            "target_lat_deg": np.array([getattr(each, "lat_deg", np.nan) for each in targets], dtype=float),
            "target_lon_deg": np.array([getattr(each, "lon_deg", np.nan) for each in targets], dtype=float),
            "priority": np.array([each.priority for each in targets], dtype=float),
            "accesses": counts.astype(float),
            "notes": text_column(map("; ".join, notes)),
        }
    )


@checked
def write_overview(schedule: Schedule, path: PathLike, columns: Sequence[str] = (), unmet: Table | None = None) -> None:
    """Write a workbook whose first sheets are for the eye, with titles in words.

    Those are the Overview, of the main columns or of `columns`; the Targets, also those with no row; and any `unmet`
    targets, which is a plan's `left_out`. The two sheets of `write_schedule` follow.

    Raises InputError for an unknown column, for a name that does not end with .xlsx, or if it cannot be written.
    """
    if Path(path).suffix.lower() != ".xlsx":
        raise InputError(f"an overview is a workbook, and {path} is none; end its name with .xlsx")
    in_words = {"Overview": _overview(schedule, columns), "Targets": _targets(schedule, bool(unmet))}
    if unmet is not None and len(unmet):
        in_words["Unmet targets"] = unmet.select(UNMET_COLUMNS)
    with replacing(path) as scratch:
        write_workbook(
            in_words | {"Schedule": schedule, "Assumptions": assumptions_behind(schedule)}, scratch, in_words
        )
