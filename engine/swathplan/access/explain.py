"""Why a target has no access."""

from dataclasses import replace

import numpy as np
import shapely

from swathplan.access.propagation import Propagation, propagate
from swathplan.access.schedule import Schedule
from swathplan.access.strips import Strips, outlines
from swathplan.access.unmet import unmet_conditions
from swathplan.base.arguments import checked
from swathplan.earth.ellipsoid import lon_lat_of
from swathplan.scenario.satellite import mode_of

_MAX_NAMES = 3
_MAX_CONDITIONS = 10
_STEPS_A_REVOLUTION = 720


def _latitude_limits_deg(propagations: list[Propagation]) -> tuple[float, float]:
    """The southern and northern limits of all the fields of regard; ±90° if an orbit is too short to tell."""
    south, north = 90.0, -90.0
    for propagation in propagations:
        orbit = propagation.satellite.orbit
        mode = replace(mode_of(propagation.satellite), min_sun_elevation_deg=None)
        sample_s = propagation.trajectory.time_s
        if sample_s[-1] - sample_s[0] < orbit.period_s:
            return -90, 90
        time_s = sample_s[0] + np.linspace(0, orbit.period_s, _STEPS_A_REVOLUTION + 1)
        for sign in mode.signs:
            _, lat_deg = lon_lat_of(outlines(orbit, mode, Strips.of_reach(time_s[:-1], time_s[1:], sign), 1))
            south, north = min(south, lat_deg.min()), max(north, lat_deg.max())
    return south, north


def _listed(names: list[str], one: str, many: str) -> str:
    shown = names if len(names) <= _MAX_NAMES else [*names[: _MAX_NAMES - 1], f"{len(names) - _MAX_NAMES + 1:,} more"]
    return f"{shown[0]} {one}" if len(shown) == 1 else f"{', '.join(shown[:-1])} and {shown[-1]} {many}"


@checked
def explain_misses(schedule: Schedule) -> list[str]:
    """Say why some targets have no access in a schedule, and what to try.

    Give a schedule that has not been filtered. The result is a list of sentences, on the targets or on what the
    scenario lacks. It is empty if every target has an access.

    >>> import swathplan as sp
    >>> schedule = sp.find_accesses("NISAR", "Alert", "2026-12-01T00:00Z", "2026-12-02T00:00Z")
    >>> sp.explain_misses(schedule)[0].split(";")[0]
    "Alert lies north of this mode's field of regard, which ends at 77.7° N"
    """
    scenario = schedule.scenario
    modes = {satellite.mode for satellite in scenario.satellites if satellite.enabled}
    if not modes:
        return ["There is no satellite; add one, or switch one on."]
    if not scenario.targets:
        return ["There is no target; add a place or a point."]
    missed = [
        scenario.targets[each] for each in np.setdiff1d(np.arange(len(scenario.targets)), schedule.accesses.target)
    ]
    if not missed:
        return []
    if not (propagations := list(propagate(scenario, []))):
        return ["No satellite flies in this window; move the window, or add another satellite."]
    # The search itself asks for these explanations, so it cannot be imported before it is needed.
    from swathplan.access.search import search

    unmet = dict(unmet_conditions(scenario, missed, search))
    by_condition: dict[str, list[str]] = {}
    for number, condition in sorted(unmet.items()):
        by_condition.setdefault(condition, []).append(missed[number].name)
    sentences = [
        f"{_listed(own, 'has', 'have')} no access that meets {condition}; loosen that"
        + ("." if "latest" in condition else ", or try more days.")
        for condition, own in list(by_condition.items())[:_MAX_CONDITIONS]
    ]
    if others := [name for own in list(by_condition.values())[_MAX_CONDITIONS:] for name in own]:
        sentences.append(f"{_listed(others, 'has', 'have')} conditions that no access meets; a plan names each.")
    if not (missed := [each for number, each in enumerate(missed) if number not in unmet]):
        return sentences
    names = np.array([target.name for target in missed], dtype=object)
    _, lowest, _, highest = shapely.bounds([target.shape for target in missed]).T
    south, north = _latitude_limits_deg(propagations)
    too_north, too_south = lowest > north, highest < south
    whose = "this mode's" if len(modes) == 1 else "these modes'"
    for is_beyond, way, limit_deg in ((too_north, "north", north), (too_south, "south", south)):
        if is_beyond.any():
            hemisphere = "N" if limit_deg > 0 else "S"
            sentences.append(
                f"{_listed(list(names[is_beyond]), 'lies', 'lie')} {way} of {whose} field of regard, "
                f"which ends at {abs(limit_deg):.1f}° {hemisphere}; try another side, mode or satellite."
            )
    if (within_latitudes := names[~too_north & ~too_south]).size:
        passes = f"{scenario.direction} pass" if scenario.direction else "pass"
        remedy = "both directions" if scenario.direction else "a wider mode"
        if limits := [mode.min_sun_elevation_deg for mode in modes if mode and mode.min_sun_elevation_deg is not None]:
            passes += f" with the Sun above {min(limits):g}°"
            remedy = "a lower minimum Sun elevation"
        sentences.append(
            f"{_listed(list(within_latitudes), 'is', 'are')} under no {passes} in this window; "
            f"try more days, or {remedy}."
        )
    return sentences
