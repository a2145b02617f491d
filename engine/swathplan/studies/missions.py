"""The trade study: a search for the Pareto-optimal missions that meet a coverage requirement."""

import os
from collections.abc import Sequence
from typing import Literal, cast

import numpy as np

from swathplan.base.charts import Chart, Series
from swathplan.base.errors import InputError, check_range, error_context, parse_number, parse_whole
from swathplan.base.files import home
from swathplan.base.table import Table
from swathplan.base.time import midnight
from swathplan.design.radiation import radiation_warnings
from swathplan.formats.targets.target_files import read_targets
from swathplan.radar.mode import Side, parse_limits
from swathplan.scenario.scenario import Direction
from swathplan.studies import radar_inputs
from swathplan.studies.beams import FITTED
from swathplan.studies.image_quality import MAX_USUAL_INCIDENCE_DEG
from swathplan.studies.study import Context, Figure, Quantity, Result
from swathplan.targets.places import find_targets
from swathplan.targets.target import Target
from swathplan.trade.pareto import Trade, find_missions
from swathplan.trade.requirements import Requirements

_LIST = "Give values, or FROM:TO[:STEP]"
QUANTITIES = radar_inputs.QUANTITIES | {
    "target": Quantity(
        "Targets",
        help="The places to cover, as names or LAT,LON, separated by semicolons",
        empty="the targets on the map, or else the Great Lakes",
        kind="text",
        example="Lake Erie",
    ),
    "targets": Quantity(
        "Target file",
        help="A file of targets to cover, instead of the named ones or besides them",
        empty="no file is read",
        kind="file",
        example="areas.kml",
    ),
    "days": Quantity(
        "Revisit interval",
        "days",
        (1, 60),
        help="The areas must be covered in every period of this length",
        kind="whole",
    ),
    "resolution": radar_inputs.QUANTITIES["resolution"]._replace(usual=None),
    "antenna_length": radar_inputs.QUANTITIES["antenna_length"]._replace(usual=None),
    "altitude": Quantity(
        "Altitude range",
        "km",
        (200, 36_000),
        help="Altitudes between which repeat orbits are tried, as FROM:TO",
        kind="text",
        control="range",
    ),
    "inclination": Quantity(
        "Inclinations",
        "°",
        (0, 180),
        help=f"Inclinations to try. {_LIST}, or sun for sun-synchronous",
        kind="text",
        control="inclinations",
    ),
    "grazing": Quantity(
        "Near grazing angles",
        "°",
        (1, 89),
        help=f"Grazing angles to try at the swath's near edge. {_LIST}",
        kind="text",
        control="steps",
    ),
    "beams": Quantity(
        "Numbers of beams", "", (1, 100), help=f"Numbers of beams to try. {_LIST}", kind="text", control="range"
    ),
    "satellites": Quantity(
        "Numbers of satellites", "", (1, 24), help=f"Constellation sizes to try. {_LIST}", kind="text", control="range"
    ),
    "planes": Quantity(
        "Numbers of planes", "", (1, 24), help=f"Numbers of orbit planes to try. {_LIST}", kind="text", control="range"
    ),
    "sizing": Quantity(
        "Power sizing",
        help="By the 1974 study's formula and fitted factor, or by the radar equation for a required NESZ",
        empty="for the NESZ if one is given, and otherwise as in 1974",
        choices=("1974", "nesz"),
        choice_labels=("1974 method", "For the NESZ"),
    ),
    "nesz": Quantity(
        "Required NESZ",
        "dB",
        (-100, 50),
        help="The NESZ at the worst place in the swath",
        empty="−20 dB, if the power is sized for it",
        example="-20",
    ),
    "phases": Quantity(
        "Node phases",
        "",
        (1, 360),
        help="Number of node longitudes that are tried between two neighbouring tracks",
        kind="whole",
    ),
    "direction": Quantity(
        "Pass direction",
        help="The passes that may image. Ascending is northbound",
        choices=("ascending", "descending", "both"),
    ),
    "side": Quantity("Look side", help="The side of the track to which the radar looks", choices=("right", "left")),
    "share": Quantity("Required coverage", "%", (1, 100), help="Share of the areas that a design must cover"),
    "least_grazing": Quantity(
        "Minimum grazing angle", "°", (0, 89), help="A design whose far edge is shallower than this is rejected"
    ),
    "tallest": Quantity(
        "Maximum antenna height", "m", (0.1, 1000), help="A design that needs a taller antenna is rejected"
    ),
    "workers": Quantity(
        "Worker processes",
        "",
        (1, 1024),
        help="Number of processes that evaluate designs at once",
        empty="one for each core",
        kind="whole",
        example="4",
    ),
    "scheduler": Quantity(
        "Dask scheduler",
        help="Address of a Dask cluster on which to evaluate the designs",
        empty="this computer does the work",
        kind="text",
        example="tcp://HOST:8786",
    ),
    "listed": Quantity(
        "Listed designs",
        help="The rows of the table: the Pareto-optimal designs, or all that were evaluated",
        choices=("pareto", "all"),
        choice_labels=("Pareto-optimal", "All"),
        synonyms=(("unbeaten", "pareto"),),
    ),
}
_MAX_DOTS = 4000


def _values(name: str, text: str) -> tuple[float, ...]:
    """The distinct numbers in a list of values and FROM:TO[:STEP] ranges. A range includes its end."""
    values: list[float] = []
    with error_context(name):
        for part in text.replace(",", " ").split():
            first, *rest = (parse_number("the value", each) for each in part.split(":", 2))
            last = rest.pop(0) if rest else first
            step = rest.pop(0) if rest else 1.0
            if step <= 0 or last < first:
                raise InputError(f"{part!r} is an empty range; write FROM:TO or FROM:TO:STEP, rising")
            check_range("the number of steps", (last - first) / step, 0, 1000)
            values += np.round(np.arange(first, last + step / 1e6, step), 6).tolist()
    return tuple(dict.fromkeys(values))


def _counts(name: str, text: str) -> tuple[int, ...]:
    return tuple(parse_whole(name, f"{each:g}") for each in _values(name, text))


def _inclinations_deg(text: str) -> tuple[float | None, ...]:
    """The listed inclinations. The word "sun" gives None, which stands for sun-synchronous."""
    numbers = _values("inclinations", text.lower().replace("sun", ""))
    return (None, *numbers) if "sun" in text.lower() else numbers


def _areas(target: str, targets: str, context: Context) -> Sequence[Target]:
    given = [each for name in target.split(";") if name.strip() for each in find_targets(name)]
    given += read_targets(targets) if targets else []
    return given or context.targets or find_targets("Great Lakes")


def _power_series(name: str, rows: Table, x_column: str, style: Literal["dots", "picks"]) -> Series:
    """A point for each design. Its name starts with the design's number, which a click in the window reads."""
    parts = zip(*map(rows.texts, ("design", "cycle", "satellites", "beams")), strict=True)
    names = tuple(f"#{design} ({count} × {cycle}, {beams} beams)" for design, cycle, count, beams in parts)
    return Series(name, rows[x_column], rows["power_w"], style, names=names)


def _thinned(rows: Table) -> Table:
    """Every n-th row, so that a chart has no more than `_MAX_DOTS`."""
    return rows.take(slice(None, None, len(rows) // _MAX_DOTS + 1))


def _charts(found: Trade) -> list[Chart]:
    rows = found.candidates
    compliant = rows.take(rows["covered_pct"] >= found.need.share_pct)
    by_coverage = (
        _power_series("All", _thinned(rows), "covered_pct", "dots"),
        _power_series("Pareto-optimal", found.front, "covered_pct", "picks"),
    )
    by_altitude = (
        _power_series("Compliant", _thinned(compliant), "altitude_km", "dots"),
        _power_series("Pareto-optimal", found.front, "altitude_km", "picks"),
    )
    return [
        Chart("Power against coverage", "Coverage (%)", "Power per satellite (W)", by_coverage, log_y=True),
        Chart("Compliant designs", "Altitude (km)", "Power per satellite (W)", by_altitude, log_y=True),
    ]


def trade(
    context: Context,
    target: str = "",
    days: int = 3,
    resolution: float = 100,
    antenna_length: float = 10,
    altitude: str = "500:1200",
    inclination: str = "sun",
    grazing: str = "20 25 30 40",
    beams: str = "1:10",
    satellites: str = "1",
    planes: str = "1",
    sizing: str | None = None,
    nesz: float | None = None,
    *,
    targets: str = "",
    phases: int = 4,
    direction: str = "ascending",
    side: str = "right",
    share: float = 100,
    least_grazing: float = 5,
    tallest: float = 15,
    wavelength: float = 0.03,
    ltan: float = 18,
    years: float = 5,
    ballistic: float = 50,
    isp: float = 300,
    listed: str = "pareto",
    workers: int | None = None,
    scheduler: str = "",
) -> Result:
    """Search repeat orbits and multibeam radars for the Pareto-optimal missions that cover some targets.

    The parameters are described in QUANTITIES. A search that was stopped resumes from its files in the user's folder.
    """
    with error_context("altitudes"):
        altitudes_km = parse_limits(altitude)
    if sizing == "1974" and nesz is not None:
        raise InputError("the 1974 method takes no NESZ; size the power for the NESZ, or leave that out")
    nesz = -20 if sizing == "nesz" and nesz is None else nesz
    requirements = Requirements(
        planes=_counts("planes", planes),
        nesz_db=nesz,
        days=days,
        resolution_m=resolution,
        antenna_length_m=antenna_length,
        altitudes_km=altitudes_km,
        inclinations_deg=_inclinations_deg(inclination),
        grazings_deg=_values("grazing", grazing),
        beams=_counts("beams", beams),
        satellites=_counts("satellites", satellites),
        areas=tuple(_areas(target, targets, context)),
        phases=phases,
        direction=None if direction == "both" else cast(Direction, direction),
        side=cast(Side, side),
        share_pct=share,
        least_grazing_deg=least_grazing,
        tallest_m=tallest,
        wavelength_m=wavelength,
        local_time_h=ltan,
        years=years,
        ballistic_kg_m2=ballistic,
        isp_s=isp,
    )
    workers = workers or os.cpu_count() or 1
    found = find_missions(requirements, context.progress, workers, scheduler, home() / "searches")
    rows = found.candidates
    first = {name: column[0] for name, column in found.front.columns.items()}
    compliant = int((rows["covered_pct"] >= share).sum())
    area, *others = requirements.areas
    figures = [
        Figure("areas", "Targets", f"{area.name} and {len(others)} more" if others else area.name),
        Figure("candidates", "Evaluated designs", len(rows)),
        Figure("left_out", "Rejected designs", found.left_out),
        Figure("meeting", "Compliant designs", compliant),
        Figure("unbeaten", "Pareto-optimal designs", len(found.front)),
        Figure("cycle", "First design's repeat cycle", first["cycle"]),
        Figure("satellites", "First design's satellites", int(first["satellites"])),
        Figure("beams", "First design's beams", int(first["beams"])),
        Figure("power_w", "First design's power per satellite", first["power_w"], "W", 3),
    ]
    notes = [
        "No other design is as good as a Pareto-optimal one in satellites, power, eclipse, propellant and radiation.",
        "Compliant means that the targets are covered in time. Only a design's summary judges PRF and ambiguity.",
        FITTED
        if nesz is None
        else f"The power gives an NESZ of {nesz:g} dB at 500 K, with 3 dB of losses and an efficiency of 0.5.",
    ]
    if found.resumed:
        notes.append(f"It went on from {found.resumed:,} orbits that a stopped search had evaluated.")
    warnings = [] if compliant else [f"no design covers {share:g}%; allow more days, beams or satellites"]
    if (far_deg := 90 - first["far_grazing_deg"]) > MAX_USUAL_INCIDENCE_DEG:
        warnings.append(
            f"the first design reaches {far_deg:.0f}° of incidence, and SARs in orbit keep under about 60°; for that, "
            "set the minimum grazing angle to 30°, and try near ones from 45° to 65°"
        )
    return Result(
        figures,
        _charts(found),
        notes,
        [*warnings, *radiation_warnings(first["altitude_km"], first["inclination_deg"])],
        table=rows if listed == "all" else found.front.select(name for name in rows.columns if name != "unbeaten"),
        lists_table=True,
        designs=lambda number: found.scenario(number, midnight()),
    )
