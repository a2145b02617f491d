"""A comparison of the tracks over each target: what each sees of the terrain, and of a movement down its slopes."""

from collections.abc import Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import shapely

from swathplan.access.assumptions import assumptions_of
from swathplan.access.explain import explain_misses
from swathplan.access.schedule import Schedule
from swathplan.access.terrain import UNKNOWN_GROUND, UNKNOWN_NEARBY, is_side_looking
from swathplan.base.arguments import checked
from swathplan.base.arrays import Flags, Floats, dot
from swathplan.base.progress import Progress, checkpoint
from swathplan.base.table import Row, Table, empty_column
from swathplan.base.time import seconds_of
from swathplan.coverage.track_groups import Track, group_tracks
from swathplan.earth.ellipsoid import normal_of
from swathplan.earth.polygons import area_km2
from swathplan.radar.reflectors import reflector_tilt_deg
from swathplan.targets.target import AreaTarget, PointTarget, Target
from swathplan.terrain.elevation import ElevationModel, elevation_model
from swathplan.terrain.masks import TerrainLimitError, usable_cell_m
from swathplan.terrain.plane import TangentPlane, east_and_north, middle_of
from swathplan.terrain.points import MAX_CELL_M
from swathplan.terrain.profiles import Visibility

COLUMNS = (
    *("target", "satellite", "mode", "relative_orbit", "direction", "side", "accesses", "best_track", "best_pair"),
    *("seen_pct", "pair_seen_pct", "covered_pct", "terrain", "layover_pct", "shadow_pct", "incidence_deg"),
    *("local_incidence_deg", "downslope_pct", "los_east", "los_north", "los_up"),
    *("reflector_azimuth_deg", "reflector_tilt_deg", "time_utc", "time_error_s", "orbit_age_days", "notes"),
)
# Ground that is flatter than this has no direction of movement to speak of.
MIN_SLOPE_DEG = 2.0
# Shares that differ by less than this many points count as equal when tracks are ranked.
TIE_PCT = 2.0
NO_TERRAIN = (
    "there is no terrain, so the share seen, the local incidence, the downslope share and the best tracks are unknown; "
    "add an elevation model"
)
_SAMPLES = 20_000
_RULES = (
    ("Line of sight", "The unit vector from the ground to the satellite"),
    ("Best track", f"Of those within {TIE_PCT:g} points of the greatest share seen, the greatest downslope share"),
    ("Best pair", "Looks from both east and west if any does, then sees the most ground with either, then with both"),
    ("Reflector", "Azimuth from true north; tilt is the rise of the base plate's open edge from level"),
)


class _Ground(NamedTuple):
    """Places that are spread evenly over a target, with their slopes' unit normals as (east, north, up)."""

    lon_deg: Floats
    lat_deg: Floats
    normals: Floats

    @classmethod
    def at(cls, model: ElevationModel, lon_deg: Floats, lat_deg: Floats) -> "_Ground":
        normals = model.slope_normals(lon_deg, lat_deg)
        axes = *east_and_north(lon_deg, lat_deg), normal_of(lon_deg, lat_deg)
        local = np.array([dot(normals, axis) for axis in axes])
        return cls(lon_deg, lat_deg, np.where(model.cell_m(lon_deg, lat_deg) <= MAX_CELL_M, local, np.nan))

    @classmethod
    def over(cls, model: ElevationModel, shape: shapely.Geometry) -> "_Ground":
        plane = TangentPlane.at(*middle_of(shape))
        flat = plane.project(shape)
        west_m, south_m, east_m, north_m = flat.bounds
        # A thin shape fills little of its box, so the box's samples are limited too.
        step_m = np.sqrt(max(flat.area, flat.envelope.area / 50) / _SAMPLES)
        x_m, y_m = np.arange(west_m + step_m / 2, east_m, step_m), np.arange(south_m + step_m / 2, north_m, step_m)
        lon_deg, lat_deg = plane.places_of(x_m, y_m[:, None])
        if not (inside := shapely.contains_xy(shape, lon_deg, lat_deg)).any():
            return cls.at(model, *shapely.get_coordinates(shape.point_on_surface()).T)
        return cls.at(model, lon_deg[inside], lat_deg[inside])


def _mean(values: Floats) -> float:
    known = values[np.isfinite(values)]
    return float(known.mean()) if len(known) else np.nan


def _downslope_pct(normals: Floats, sight: Floats) -> float:
    """The mean share of a movement along the steepest descent that lies along the line of sight, in either sense."""
    east, north, up = normals[:, normals[2] <= np.cos(np.radians(MIN_SLOPE_DEG))]
    sine = np.hypot(east, north)
    return _mean(100 * np.abs(sight @ np.array([east * up / sine, north * up / sine, -sine])))


def _row_of(track: Track) -> dict[str, Any]:
    """The figures that need no terrain."""
    first = track.first
    notes = [each for each in first.notes.split("; ") if each and not each.startswith((UNKNOWN_GROUND, UNKNOWN_NEARBY))]
    return {
        **dict.fromkeys(COLUMNS, np.nan),
        **{name: first[name] for name in ("target", "relative_orbit", "direction", "side", "incidence_deg")},
        **{name: track.names(name) for name in ("satellite", "mode")},
        **dict(zip(("los_east", "los_north", "los_up"), track.line_of_sight, strict=True)),
        **{name: track.schedule[name][0] for name in ("covered_pct", "terrain", "time_utc", "time_error_s")},
        "accesses": len(track.schedule),
        "best_track": False,
        "best_pair": False,
        "orbit_age_days": track.schedule["orbit_age_days"][0],
        "notes": notes,
    }


def _add_point(row: dict[str, Any], track: Track, normals: Floats) -> Flags:
    """Fill in a point's figures. Returns whether it is seen, as an array of one."""
    first = track.first
    row["reflector_azimuth_deg"] = first.azimuth_deg
    row["reflector_tilt_deg"] = reflector_tilt_deg(first.incidence_deg)
    row["seen_pct"] = first.clear_pct
    row["local_incidence_deg"] = first.local_incidence_deg
    row["notes"] = list(filter(None, first.notes.split("; ")))
    if first.terrain == "clear":
        row["downslope_pct"] = _downslope_pct(normals, track.line_of_sight)
        if np.isnan(row["downslope_pct"]) and np.isfinite(normals).all():
            row["notes"].append("level ground")
    return np.array([first.terrain == "clear"])


def _add_area(
    row: dict[str, Any], track: Track, area: AreaTarget, terrain: "tuple[ElevationModel, _Ground] | None"
) -> Flags:
    """Fill in an area's figures. Returns which of the ground's places are seen."""
    imaged = track.imaged(area.shape)
    if imaged is not area.shape and not imaged.is_empty:
        polygons = shapely.MultiPolygon([each for each in shapely.get_parts(imaged) if each.area > 0])
        together_pct = min(100 * float(area_km2(polygons)) / area.area_km2, 100)
        if together_pct > row["covered_pct"] + 1:
            row["covered_pct"] = together_pct
            row["notes"].append("covered by several passes together")
    if terrain is None:
        return np.zeros(1, dtype=bool)
    model, ground = terrain
    mask = track.mask(model, area.shape)
    unknown_pct, clear_pct, layover_pct, shadow_pct = mask.shares_pct(imaged)
    if unknown_pct == 100:
        row["notes"].append(UNKNOWN_GROUND)
        return np.zeros(len(ground.lon_deg), dtype=bool)
    if unknown_pct > 0:
        row["notes"].append(f"{UNKNOWN_GROUND} over {np.clip(unknown_pct, 1, 99):.0f}%")
    elif mask.is_doubtful:
        row["notes"].append(UNKNOWN_NEARBY)
    row["seen_pct"] = clear_pct * row["covered_pct"] / 100
    row["layover_pct"], row["shadow_pct"] = 100 * np.array([layover_pct, shadow_pct]) / (100 - unknown_pct)
    places = ground.lon_deg, ground.lat_deg
    is_seen: Flags = (mask.at(*places) == Visibility.CLEAR) & shapely.intersects_xy(imaged, *places)
    normals = ground.normals[:, is_seen]
    row["local_incidence_deg"] = _mean(np.degrees(np.arccos(np.clip(track.line_of_sight @ normals, -1, 1))))
    row["downslope_pct"] = _downslope_pct(normals, track.line_of_sight)
    return is_seen


def _best(*scores: Sequence[float]) -> int:
    """The index that wins by each score in turn. All but the last keep those within TIE_PCT of the greatest."""
    values = np.nan_to_num(scores)
    kept = np.arange(values.shape[1])
    for score in values[:-1]:
        kept = kept[score[kept] >= score[kept].max() - TIE_PCT]
    return int(kept[np.argmax(values[-1, kept])])


def _mark_best(rows: Sequence[dict[str, Any]], seen: Sequence[Flags]) -> None:
    """Mark the best track and the best pair of one target, among the tracks that see any of it."""
    usable = [number for number, row in enumerate(rows) if row["seen_pct"] > 0]
    if not usable:
        return
    # On level ground, where nothing else tells them apart, the share seen decides.
    merit = [np.nan_to_num(row["downslope_pct"]) + 1e-6 * row["seen_pct"] for row in rows]
    best = _best([rows[each]["seen_pct"] for each in usable], [merit[each] for each in usable])
    rows[usable[best]]["best_track"] = True
    by_direction = ([each for each in usable if rows[each]["direction"] == way] for way in ("ascending", "descending"))
    if not (pairs := list(product(*by_direction))):
        rows[usable[best]]["notes"].append("no pair of ascending and descending tracks sees it")
        return
    is_opposed = [100.0 * (rows[a]["los_east"] * rows[b]["los_east"] < 0) for a, b in pairs]
    either_pct = [100 * np.mean(seen[a] | seen[b]) for a, b in pairs]
    both_pct = [100 * np.mean(seen[a] & seen[b]) for a, b in pairs]
    best = _best(is_opposed, either_pct, both_pct, [merit[a] + merit[b] for a, b in pairs])
    # The pair's share comes from fewer samples than each track's, and must not read as less than those.
    pair_pct = max(either_pct[best], *(rows[each]["seen_pct"] for each in pairs[best]))
    for each in pairs[best]:
        rows[each] |= {"best_pair": True, "pair_seen_pct": pair_pct}


def _rows_of(
    target: Target, tracks: Sequence[Track], model: ElevationModel | None, normals: Floats
) -> list[dict[str, Any]]:
    """One target's rows. `normals` is the slope under a point."""
    rows = [_row_of(each) for each in tracks]
    if isinstance(target, PointTarget):
        seen = [_add_point(row, track, normals) for row, track in zip(rows, tracks, strict=True)]
    else:
        terrain = None
        try:
            if model and usable_cell_m(model, target.shape):
                terrain = model, _Ground.over(model, target.shape)
        except TerrainLimitError:
            # The schedule's warnings give the reason.
            for row in rows:
                row["notes"].append(UNKNOWN_GROUND)
        seen = []
        for row, track in zip(rows, tracks, strict=True):
            checkpoint()
            seen.append(_add_area(row, track, target, terrain))
    _mark_best(rows, seen)
    return [row | {"notes": "; ".join(row["notes"])} for row in rows]


@checked
def compare_tracks(schedule: Schedule, progress: Progress = lambda share: None) -> Table:
    """Compare the tracks over each target of a schedule, with a row for each target and track.

    `seen_pct` is the share of the target that the track images clear of layover and shadow. `los_east`, `los_north` and
    `los_up` point from the ground to the satellite. `downslope_pct` is the share of a movement straight down the slope
    that lies along that line. For an area, it and the local incidence are means over the ground that is seen.

    `best_track` marks the greatest downslope share among the tracks within 2 points of the greatest share seen.
    `best_pair` marks an ascending and a descending track: from opposite sides if possible, then those that see the most
    with either, then with both, within 2 points each, and then with the greatest downslope shares.

    `time_utc` is that of the access whose angles are given: the first of those that cover the most.

    Without terrain, only the geometry and the reflector's angles are given, and a warning says so.

    >>> import swathplan as sp
    >>> table = sp.compare_tracks(sp.find_accesses("Sentinel-1C", "Halifax", "2026-12-01", "2026-12-25"))
    >>> {row.los_east < 0 for row in table if row.direction == "ascending"}
    {True}
    """
    scenario = schedule.scenario
    model = elevation_model(scenario.terrain) if scenario.terrain else None
    usable = np.flatnonzero(is_side_looking(schedule))
    usable = usable[np.argsort(schedule.accesses.target[usable], kind="stable")]
    numbers, first = np.unique(schedule.accesses.target[usable], return_index=True)
    normals = np.full((3, len(numbers)), np.nan)
    if model and len(numbers):
        aims = schedule.accesses.at(usable[first])
        normals = _Ground.at(model, aims.aim_lon_deg, aims.aim_lat_deg).normals
    rows = []
    for done, (number, own) in enumerate(zip(numbers, np.split(usable, first[1:]), strict=False)):
        checkpoint()
        progress(done / len(numbers))
        rows += _rows_of(scenario.targets[number], group_tracks(schedule.take(own)), model, normals[:, [done]])

    warnings = list(schedule.warnings)
    if rows and model is None:
        warnings.append(NO_TERRAIN)
    if left_out := len(schedule) - len(usable):
        warnings.append(
            f"accesses near the nadir, with squint or to a moving target have no track; {left_out:,} are left out"
        )
    columns = {name: np.array([row[name] for row in rows], dtype=empty_column(name).dtype) for name in COLUMNS}
    remarks = tuple(("Rows", each) for each in schedule.remarks)
    table = Table(columns, warnings=tuple(warnings), assumptions=(*assumptions_of(scenario), *remarks, *_RULES))
    if len(schedule):
        return table
    reasons = [] if schedule.remarks else explain_misses(schedule)
    return table.explained(next(iter(reasons), "no access is left to compare; loosen the filters"))


def access_of(schedule: Schedule, track: Row) -> int:
    """The schedule's row of the access that stands for a row of `compare_tracks`."""
    time_s = seconds_of(track.time_utc)
    apart_s = np.where(schedule["target"] == track.target, np.abs(schedule.accesses.time_s - time_s), np.inf)
    return int(np.argmin(apart_s))


def mapped_target(schedule: Schedule) -> Target | None:
    """The target whose tracks are mapped if none is named: the first area with an access, or else the first point."""
    targets = [schedule.scenario.targets[each] for each in np.unique(schedule.accesses.target)]
    return next((each for each in targets if isinstance(each, AreaTarget)), next(iter(targets), None))
