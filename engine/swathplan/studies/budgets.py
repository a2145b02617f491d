"""Closing a design's budgets: each line passes or fails against what is required."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from swathplan.access.events import find_contacts
from swathplan.access.search import find_schedule
from swathplan.base.arguments import checked
from swathplan.base.arrays import Floats
from swathplan.base.errors import listed
from swathplan.base.table import Table, text_column
from swathplan.base.time import DAY_S
from swathplan.coverage.grid import target_grid
from swathplan.coverage.revisit import find_revisit
from swathplan.design.drag import HIGHEST_KM, AtmosphereModel, reboost_make_up
from swathplan.design.radiation import radiation_warnings
from swathplan.design.sunlight import find_season
from swathplan.orbits.orbit import is_equatorial
from swathplan.radar.power import size_supply
from swathplan.scenario.design import Design, Needs
from swathplan.scenario.designing import design_satellites
from swathplan.scenario.scenario import Scenario
from swathplan.studies.image_quality import MAX_USUAL_INCIDENCE_DEG, imaging_warnings
from swathplan.studies.study import Figure
from swathplan.targets.target import AreaTarget, PointTarget

_CELLS = 1000
_LONGEST_DAYS = 120
_CONTACT_DAYS = 4
# These are the defaults of the pages for the power supply and the drag make-up.
_BATTERY_EFFICIENCY = 0.9
_REBOOST_AFTER_PCT = 5


class BudgetLine(NamedTuple):
    """One line of a design's summary.

    Attributes:
        title: What is judged.
        value: The design's worst case, or NaN if that is not known.
        limit: What is required.
        unit: That of both.
        at_least: Whether the value must reach the limit, and not stay within it.
        page: The name of the study on which it can be changed.
        cure: What to change if it fails, or why it is not known.
    """

    title: str
    value: float
    limit: float
    unit: str
    at_least: bool
    page: str
    cure: str

    @property
    def verdict(self) -> str:
        """One of pass, fail and unknown. Days are allowed a thousandth, for the length of a nodal day."""
        if np.isnan(self.value):
            return "unknown"
        slack = 1e-3 * self.limit if self.unit == "days" else 1e-9
        return (
            "pass"
            if (self.value >= self.limit - slack if self.at_least else self.value <= self.limit + slack)
            else "fail"
        )

    @property
    def value_text(self) -> str:
        """The value with its unit."""
        return "none" if np.isinf(self.value) else _text(self.value, self.unit)

    @property
    def limit_text(self) -> str:
        """The requirement, as in "≤ 25 m"."""
        return f"{'≥' if self.at_least else '≤'} {_text(self.limit, self.unit)}"


def _text(value: float, unit: str) -> str:
    return Figure("", "", int(value) if float(value).is_integer() else value, unit).text


@dataclass(frozen=True)
class Budgets:
    """A design's summary, as `close_budgets` returns it: its `lines`, what they assume, and what is wrong with it."""

    design: Design
    lines: tuple[BudgetLine, ...]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]

    @property
    def summary(self) -> str:
        """A sentence that counts the lines that pass, fail and are unknown."""
        passed, failed, unknown = map([each.verdict for each in self.lines].count, ("pass", "fail", "unknown"))
        others = [f"{count} {word}" for count, word in ((failed, "not met"), (unknown, "unknown")) if count]
        return "; ".join([f"{self.design.name} meets {passed} of {len(self.lines)} requirements", *others]) + "."

    def table(self, other: "Budgets | None" = None) -> Table:
        """The lines as a table. Those of an `other` design stand beside them."""
        columns = {
            "budget_line": [each.title for each in self.lines],
            "required": [each.limit_text for each in self.lines],
            "achieved": [each.value_text for each in self.lines],
            "verdict": [each.verdict for each in self.lines],
        }
        if other:
            columns["other_achieved"] = [each.value_text for each in other.lines]
            columns["other_verdict"] = [each.verdict for each in other.lines]
        columns["cure"] = ["" if each.verdict == "pass" else each.cure for each in self.lines]
        return Table({name: text_column(texts) for name, texts in columns.items()})


class _Ground(NamedTuple):
    """The share of the targets that is imaged, the longest gap there, and the mean contact in a revolution."""

    covered_pct: float = np.nan
    gap_days: float = np.nan
    contact_min: float = np.nan


def _at_points(scenario: Scenario, points: list[PointTarget]) -> Floats:
    """Each point's longest gap in days: the whole window if it has one access, and NaN if it has none."""
    plain = tuple(replace(each, request=None, motion=None) for each in points)
    accesses = find_schedule(replace(scenario, targets=plain)).accesses
    order = np.argsort(accesses.target, kind="stable")
    target, time_s = accesses.target[order], accesses.time_s[order]
    gaps_days = np.full(len(points), np.nan)
    np.fmax.at(gaps_days, target[1:], np.where(np.diff(target) == 0, np.diff(time_s) / DAY_S, np.nan))
    return np.where(np.bincount(target, minlength=len(points)) == 1, scenario.days, gaps_days)


@lru_cache(maxsize=4)
def _over_the_ground(scenario: Scenario) -> _Ground:
    found = _Ground()
    areas = [each for each in scenario.targets if isinstance(each, AreaTarget)]
    points = [each for each in scenario.targets if isinstance(each, PointTarget)]
    gaps_days = [_at_points(scenario, points[:: len(points) // _CELLS + 1])] if points else []
    if areas:
        values = find_revisit(scenario, target_grid(areas, _CELLS)).values
        gaps_days.append(
            np.where(values["accesses"] > 0, np.nan_to_num(values["max_gap_h"] / 24, nan=scenario.days), np.nan)
        )
    if gaps_days:
        longest_days = np.nan_to_num(np.concatenate(gaps_days)).max() or np.inf
        found = _Ground(float(min(100 * np.isfinite(each).mean() for each in gaps_days)), float(longest_days))
    if scenario.stations:
        first = replace(scenario.with_window(scenario.start, _CONTACT_DAYS), satellites=scenario.satellites[:1])
        start_s, end_s = find_contacts(first).spans_s
        # Time in which several stations see it counts once.
        ends_s = np.maximum.accumulate(end_s)
        seen_s = (ends_s - np.maximum(start_s, np.append(-np.inf, ends_s[:-1]))).sum() if len(ends_s) else 0
        found = found._replace(contact_min=seen_s / 60 * first.satellites[0].orbit.period_s / (_CONTACT_DAYS * DAY_S))
    return found


def _ground(design: Design, project: Scenario | None) -> _Ground:
    """Two repeat cycles hold every gap between images."""
    if project is None:
        return _Ground()
    orbit = design.orbit
    days = min(2 * (orbit.repeat_s or 15 * DAY_S) / DAY_S, _LONGEST_DAYS)
    # Only the geometry is kept, so that a change of anything else finds the answer ready.
    mode = replace(design.mode, radar=None)
    satellites = tuple(replace(each, design=None, mode=mode, modes=()) for each in design_satellites(design))
    direction = None if is_equatorial(orbit.tilt_deg) else project.direction
    window = orbit.node_time, orbit.node_time + timedelta(days=days)
    return _over_the_ground(Scenario(satellites, project.targets, *window, direction, project.stations))


def _platform_lines(design: Design, needs: Needs, contact_min: float) -> Iterator[BudgetLine]:
    platform, orbit = design.platform, design.orbit
    data_gbit = design.imaging.data_rate_mbit_s * orbit.period_s * platform.duty_pct / 1e5
    ltans_h = (design.ltan_h + 24 * np.arange(design.planes) / design.planes) % 24
    eclipse_min = max(find_season(design.altitude_km, each, orbit.inclination_deg).shadow_min.max() for each in ltans_h)
    radar_w = design.radar.power_w / platform.radar_efficiency
    supply = size_supply(
        orbit.period_s / 60, eclipse_min, radar_w, platform.duty_pct / 100, platform.load_w, _BATTERY_EFFICIENCY
    )
    air = AtmosphereModel(inclination_deg=orbit.tilt_deg)
    make_up = reboost_make_up(
        air,
        min(design.altitude_km, HIGHEST_KM),
        platform.ballistic_kg_m2,
        platform.years,
        platform.isp_s,
        _REBOOST_AFTER_PCT,
    )
    battery_wh = platform.battery_wh * platform.discharge_pct / 100
    for title, needed, has, unit, page, cure in (
        (
            "Data per orbit",
            data_gbit,
            platform.downlink_mbit_s * contact_min * 0.06,
            "Gbit",
            "data",
            "Lower the duty cycle, or raise the downlink rate",
        ),
        (
            "Solar array power",
            supply.array_w,
            platform.array_w,
            "W",
            "power",
            "Enlarge the array, or lower the duty cycle",
        ),
        (
            "Battery discharge",
            np.ptp(supply.lack_wh),
            battery_wh,
            "Wh",
            "power",
            "Enlarge the battery, or lower the duty cycle",
        ),
        (
            "Propellant",
            platform.mass_kg * make_up.propellant_share,
            platform.propellant_kg,
            "kg",
            "make-up",
            "Carry more, or raise the orbit",
        ),
    ):
        yield BudgetLine(title, float(needed), has / (1 + needs.margin_pct / 100), unit, False, page, cure)


def _geometry_warnings(design: Design, covers_too_little: bool) -> Iterator[str]:
    """N satellites, evenly spread in one plane, fly N / gcd(N, D) sets of tracks in a cycle of D days."""
    cycle = design.orbit.cycle
    days = cycle.reduced().days if cycle else 1
    if covers_too_little and design.planes == 1 and (sharing := math.gcd(design.satellites, days)) > 1:
        yield (
            f"each ground track is flown by {sharing} of the satellites, which shortens the revisit and covers no "
            f"more; try a number of satellites that has no factor in common with the cycle's {days} days"
        )
    if (far_deg := design.imaging.incidence_deg.max()) > MAX_USUAL_INCIDENCE_DEG:
        yield (
            f"the far edge lies at {far_deg:.0f}° of incidence; SARs in orbit keep under about 60°, as the ground's "
            "echo fades beyond that, so check that the NESZ required is low enough"
        )


@checked
def close_budgets(design: Design, project: Scenario | None = None, needs: Needs | None = None) -> Budgets:
    """Judge a design against its requirements, or other `needs`, over a project's targets and ground stations.

    Example:
        >>> import swathplan as sp
        >>> budgets = sp.close_budgets(sp.start_design("Sentinel-1C"), sp.example())
        >>> [(line.title, line.value_text, line.verdict) for line in budgets.lines[:2]]
        [('Repeat cycle', '12 days', 'pass'), ('Targets covered', '100%', 'pass')]
    """
    needs, imaging, ground = needs or design.needs, design.imaging, _ground(design, project)
    cycle = design.orbit.cycle
    wider = "Add satellites, raise the far incidence under Radar, or lengthen the cycle"
    sooner = "Raise the number of satellites, or shorten the cycle"
    is_short = ground.covered_pct < needs.covered_pct - 1e-9
    if is_short:
        sooner = "Cover the targets first: some places are never imaged"
    elif not (project and project.targets):
        wider = sooner = "Add a target"
    resolution_m = max(imaging.ground_resolution_m.max(), imaging.azimuth_resolution_m.max())
    finer = (
        "Raise the bandwidth"
        if resolution_m in imaging.ground_resolution_m
        else "Shorten the antenna, or use fewer sub-swaths"
    )
    rows: tuple[Any, ...] = (
        (
            "Repeat cycle",
            cycle.reduced().days if cycle else np.inf,
            needs.repeat_days,
            "days",
            False,
            "repeat",
            "Choose a repeat orbit of fewer days",
        ),
        ("Targets covered", ground.covered_pct, needs.covered_pct, "%", True, "repeat", wider),
        (
            "Longest revisit",
            np.inf if is_short else ground.gap_days,
            needs.revisit_days,
            "days",
            False,
            "repeat",
            sooner,
        ),
        (
            "Swath width",
            imaging.swath_km,
            needs.swath_km,
            "km",
            True,
            "image",
            "Raise the far incidence, or image all beams",
        ),
        ("Resolution", resolution_m, needs.resolution_m, "m", False, "image", finer),
        (
            "Beams with no clear PRF",
            (~imaging.is_clear).sum(),
            0,
            "",
            False,
            "timing",
            "Add sub-swaths, or shorten the pulse",
        ),
        ("NESZ", imaging.nesz_db.max(), needs.nesz_db, "dB", False, "image", "Raise the power, or add sub-swaths"),
        (
            "Ambiguity ratio",
            imaging.ambiguity_db.max(),
            needs.ambiguity_db,
            "dB",
            False,
            "image",
            "Enlarge the antenna, or add sub-swaths",
        ),
    )
    has_stations = not np.isnan(ground.contact_min)
    contact_min = ground.contact_min if has_stations else design.platform.contact_min
    lines = (
        *(BudgetLine(title, float(value), *rest) for title, value, *rest in rows),
        *_platform_lines(design, needs, contact_min),
    )
    whose = "that of the stations" if has_stations else "assumed"
    where = f" of {listed([each.name for each in project.targets], 5)}" if project and project.targets else ""
    notes = [
        design.origin,
        f"Each value is the worst case. Coverage and revisit are at up to {_CELLS:,} places{where}, over two cycles, "
        f"or 30 days if there is none, and at most {_LONGEST_DAYS}.",
        "" if design.beams.images_all else "They count all the field of regard, though a pass takes one beam.",
        f"The contact time, {contact_min:.1f} min a revolution, is {whose}.",
        f"The last four limits are what the platform has, less a margin of {needs.margin_pct:g}%. "
        "The propellant is for drag alone, at mean solar activity.",
        "The budgets take the orbit as circular." if design.orbit.eccentricity else "",
    ]
    warnings = (
        *_geometry_warnings(design, is_short),
        *imaging_warnings(imaging),
        *radiation_warnings(design.altitude_km, design.orbit.tilt_deg),
    )
    return Budgets(design, lines, tuple(filter(None, notes)), warnings)
