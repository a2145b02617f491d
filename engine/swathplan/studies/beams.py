"""Studies of a multibeam radar's swath and power."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from swathplan.base.charts import Chart, Series
from swathplan.base.errors import InputError, check_range, error_context, parse_whole
from swathplan.base.table import Table
from swathplan.base.time import midnight
from swathplan.design.equatorial import Equatorial
from swathplan.design.patterns import Pattern, all_repeats, find_pattern
from swathplan.design.radiation import radiation_warnings
from swathplan.design.transfers import node_for_site_deg
from swathplan.earth.ellipsoid import wrap_longitude
from swathplan.earth.polygons import extent_deg
from swathplan.orbits.designed import DesignedOrbit
from swathplan.orbits.drift import EARTH, Value, highest_sun_synchronous_km
from swathplan.orbits.orbit import Cycle
from swathplan.radar.mode import Mode, Side
from swathplan.radar.multibeam import Beam, Multibeam, aperture_speed_m_s
from swathplan.radar.sphere import Sphere
from swathplan.radar.timing import azimuth_limit_hz
from swathplan.studies.study import Figure, Result
from swathplan.targets.places import find_targets

# The note that goes with every power of a multibeam radar.
FITTED = "The power is by a method of 1974, with a factor of 22 that is fitted to the figures of its authors."
_MIN_GRAZING_DEG = 10.0
_MAX_BEAMS = 60
# The sphere and the ellipsoid place a swath's edges a little differently.
_MARGIN = 1.01


def orbit_at(altitude_km: float, equatorial: bool = False) -> DesignedOrbit:
    """Make a circular orbit on which to try a radar, with its epoch at midnight today.

    Unless it is equatorial, it is dawn-dusk sun-synchronous, or polar where it is too high for that.
    """
    inclination_deg: float | None
    if equatorial:
        inclination_deg = 0
    elif altitude_km < highest_sun_synchronous_km() - 1:
        inclination_deg = None
    else:
        inclination_deg = 90
    return DesignedOrbit(midnight(), altitude_km, inclination_deg=inclination_deg, local_time_h=18)


def _carriers(text: str, beams: int | None) -> list[int]:
    """The number of carriers in each beam, from one count for all or from a count for each."""
    with error_context("carriers"):
        counts = [parse_whole("the count", part) for part in text.replace(",", " ").split()] or [1]
        for count in counts:
            check_range("the count", count, 1, 100)
        if beams is not None and len(counts) not in (1, beams):
            raise InputError(f"{len(counts)} counts are given for {beams} beams; give one, or one for each")
    return counts * (beams or 1) if len(counts) == 1 else counts


def _laid_out(radar: Multibeam, near_deg: float, prf_hz: float | None, carriers: list[int]) -> tuple[Beam, float]:
    """The beams, edge to edge, and their PRF, which is the minimum unless one is given. Refuses what cannot work."""
    if radar.least_prf_hz < 0.01:
        raise InputError(
            "the satellite stands still over the ground, so there is no synthetic aperture; lower the orbit"
        )
    if prf_hz is not None and prf_hz < radar.least_prf_hz:
        raise InputError(
            f"a PRF of {prf_hz:g} Hz breaks the azimuth limit of {radar.least_prf_hz:,.0f} Hz; "
            f"raise it, or lengthen the antenna to {2 * radar.speed_m_s / prf_hz:.3g} m"
        )
    if radar.resolution_m < radar.length_m / 2:
        raise InputError(
            f"a resolution of {radar.resolution_m:g} m is finer than a focused {radar.length_m:g} m antenna gives; "
            f"shorten it to {2 * radar.resolution_m:g} m"
        )
    prf_hz = prf_hz or float(radar.least_prf_hz)
    beams = radar.beams(near_deg, prf_hz, carriers)
    if (lost := np.flatnonzero(np.isnan(beams.swath_km))).size:
        raise InputError(
            f"beam {lost[0] + 1} reaches past the horizon; "
            "start at a higher grazing angle, use fewer beams or carriers, or raise the PRF"
        )
    return beams, prf_hz


def _side_view(sphere: Sphere, beams: Beam) -> Chart:
    radius_km = EARTH.radius_m / 1e3
    central = np.radians(sphere.central_deg(np.append(beams.near_incidence_deg, beams.far_incidence_deg[-1])))
    ground = np.linspace(0, 1.1 * central[-1], 60)
    # Each edge is a line from the satellite to the ground, with nadir at the origin. NaN separates it from the next.
    gap = np.full_like(central, np.nan)
    x_km = np.column_stack([np.zeros_like(central), radius_km * np.sin(central), gap]).ravel()
    y_km = np.column_stack([np.full_like(central, sphere.altitude_km), radius_km * (np.cos(central) - 1), gap]).ravel()
    series = (
        Series("Beam edges", x_km, y_km),
        Series("Ground", radius_km * np.sin(ground), radius_km * (np.cos(ground) - 1)),
    )
    return Chart("Side view", "Cross-track distance (km)", "Height above nadir (km)", series)


def _mode(beams: Beam, side: Side = "right") -> Mode:
    """One fixed swath over all the beams, for the map."""
    near_deg = round(float(beams.near_incidence_deg[0]), 3)
    far_deg = round(float(beams.far_incidence_deg[-1]), 3)
    if far_deg == near_deg:
        far_deg += 0.001
    count = len(beams.swath_km)
    return Mode((near_deg, far_deg), side, name="1 beam" if count == 1 else f"{count} beams")


def swath(
    altitude: float = 1000,
    grazing: float | None = None,
    antenna_length: float = 10,
    wavelength: float = 0.03,
    beams: int | None = None,
    carriers: str = "1",
    *,
    incidence: float | None = None,
    plane: str = "polar",
    prf: float | None = None,
    resolution: float = 100,
    noise_temperature: float = 500,
    losses: float = 2,
    signal_to_noise: float = 2.75,
    efficiency: float = 0.5,
    backscatter: float = 1,
    guard: float = 1,
) -> Result:
    """Find the widest swath that ambiguities allow a SAR with several beams and carriers, and the power it needs.

    The parameters are described in `radar_inputs.QUANTITIES`. The table has a row for each beam. Raises InputError
    if the PRF or the resolution is impossible for the antenna, or if a beam passes the horizon.
    """
    if grazing is not None and incidence is not None:
        raise InputError("both a grazing and an incidence angle are given; give one of them")
    sphere = Sphere(altitude)
    near_deg = incidence or 90 - (grazing or 20)
    radar = Multibeam(
        sphere,
        speed_m_s=aperture_speed_m_s(sphere, plane == "equatorial"),
        length_m=antenna_length,
        wavelength_m=wavelength,
        resolution_m=resolution,
        temperature_k=noise_temperature,
        losses=losses,
        signal_to_noise=signal_to_noise,
        efficiency=efficiency,
        backscatter=backscatter,
        guard=guard,
    )
    counts = _carriers(carriers, beams)
    found, prf_hz = _laid_out(radar, near_deg, prf, counts)
    figures = [
        Figure("swath_km", "Swath width", found.swath_km.sum(), "km"),
        Figure("average_power_w", "Average power", found.power_w.sum(), "W", 3),
        Figure("prf_hz", "PRF", prf_hz, "Hz"),
        Figure("least_prf_hz", "Minimum PRF", radar.least_prf_hz, "Hz"),
        Figure("antenna_height_m", "Antenna height", found.height_m.max(), "m", 3),
        Figure("bandwidth_mhz", "Bandwidth", found.bandwidth_mhz.sum(), "MHz", 3),
        Figure("near_grazing_deg", "Near grazing angle", 90 - near_deg, "°"),
        Figure("far_grazing_deg", "Far grazing angle", 90 - found.far_incidence_deg[-1], "°"),
        Figure("focused_resolution_m", "Focused azimuth resolution", antenna_length / 2, "m", 3),
        Figure(
            "unfocused_resolution_m", "Unfocused azimuth resolution", radar.unfocused_resolution_m(near_deg), "m", 3
        ),
        Figure("stability", "Oscillator stability", radar.stability(near_deg)),
        Figure("aperture_s", "Aperture time", radar.aperture_s(near_deg), "s", 3),
    ]
    table = Table(
        {
            "beam": np.arange(1.0, len(counts) + 1),
            "grazing_deg": 90 - found.near_incidence_deg,
            "swath_km": found.swath_km,
            "power_w": found.power_w,
            "slant_range_km": found.slant_km,
            "ground_resolution_m": found.range_resolution_m,
            "azimuth_resolution_m": found.azimuth_resolution_m,
            "antenna_height_m": found.height_m,
            "bandwidth_mhz": found.bandwidth_mhz,
        }
    )
    grazing_deg = np.linspace(5, 80, 76)
    speed_m_s = np.geomspace(100, 9000, 80)
    by_angle = radar.beam(90 - grazing_deg, prf_hz, counts[0])
    by_speed = radar.beam(near_deg, azimuth_limit_hz(speed_m_s, antenna_length), counts[0]).swath_km
    limit_km = max(sphere.ground_km(90 - _MIN_GRAZING_DEG) - sphere.ground_km(near_deg), 0) + 0 * speed_m_s
    widths = Series("One beam", speed_m_s, by_speed), Series("Limit at 10° grazing", speed_m_s, limit_km, "dashes")
    charts = [
        _side_view(sphere, found),
        Chart("Swath against speed", "Speed (m/s)", "Swath width (km)", widths),
        Chart(
            "Power of one beam",
            "Grazing angle (°)",
            "Power (W)",
            (Series("Power", grazing_deg, by_angle.power_w),),
            log_y=True,
        ),
        Chart(
            "Antenna height of one beam",
            "Grazing angle (°)",
            "Antenna height (m)",
            (Series("Height", grazing_deg, by_angle.height_m),),
            log_y=True,
        ),
    ]
    mode = _mode(found, "left" if plane == "equatorial" else "right")
    orbit = orbit_at(altitude, plane == "equatorial")
    return Result(
        figures, charts, [FITTED], radiation_warnings(altitude, orbit.inclination_deg), orbit, mode, table=table
    )


def _equatorial_beam(radar: Multibeam, lat_deg: Value, widest_km: float, tallest_m: float) -> tuple[Beam, Value, Value]:
    """One beam northward from a latitude, with its PRF and carriers.

    It has the fewest carriers that keep the antenna to `tallest_m`. The PRF then rises to keep to `widest_km`.
    """
    near_deg = radar.sphere.incidence_at_ground(np.radians(lat_deg) * EARTH.radius_m / 1e3)
    carriers = np.nan_to_num(np.ceil(radar.beam(near_deg, radar.least_prf_hz).height_m / tallest_m), nan=1)
    prf_hz = np.fmax(radar.least_prf_hz, radar.highest_prf_hz(near_deg, widest_km, carriers))
    beam = radar.beam(near_deg, prf_hz, carriers)
    return beam, prf_hz, carriers


def equatorial(
    altitude: float = 6400,
    latitude: float = 48,
    antenna_length: float = 15,
    wavelength: float = 0.03,
    *,
    resolution: float = 100,
    widest: float = 900,
    tallest: float = 15,
) -> Result:
    """Size a SAR in an equatorial orbit, with one beam whose near edge is at a given latitude.

    The parameters are described in `radar_inputs.QUANTITIES`. Raises InputError if the latitude is out of sight.
    """
    orbit = Equatorial(altitude)
    latitude = abs(latitude)
    if not 0.1 < orbit.grazing_deg(latitude) < 89.9:
        raise InputError(
            f"latitude {latitude:g}° is not in sight to the side; give one from 1° to {orbit.latitude_deg(0.1):.0f}°"
        )

    def radar_at(altitude_km: Value) -> Multibeam:
        sphere = Sphere(altitude_km)
        return Multibeam(sphere, aperture_speed_m_s(sphere, True), antenna_length, wavelength, resolution)

    radar = radar_at(altitude)
    near_deg = 90 - float(orbit.grazing_deg(latitude))
    _, prf_hz, carriers = _equatorial_beam(radar, latitude, widest, tallest)
    beam, _ = _laid_out(radar, near_deg, float(prf_hz), [int(carriers)])
    figures = [
        Figure("swath_km", "Swath width", beam.swath_km[0], "km"),
        Figure("average_power_w", "Average power", beam.power_w[0], "W", 3),
        Figure("antenna_height_m", "Antenna height", beam.height_m[0], "m", 3),
        Figure("carriers", "Number of carriers", int(carriers)),
        Figure("prf_hz", "PRF", prf_hz, "Hz"),
        Figure("near_grazing_deg", "Near grazing angle", 90 - near_deg, "°"),
        Figure("stability", "Oscillator stability", radar.stability(near_deg)),
        Figure("aperture_s", "Aperture time", radar.aperture_s(near_deg), "s", 3),
    ]
    altitude_km = np.linspace(2000, 35_500, 336)
    lat_deg = np.linspace(3, max(orbit.latitude_deg(3.0), 4), 80)
    higher = radar_at(altitude_km)
    by_altitude, _, _ = _equatorial_beam(higher, latitude, widest, tallest)
    by_latitude, _, _ = _equatorial_beam(radar, lat_deg, widest, tallest)
    angle_deg = by_altitude.near_incidence_deg
    drifts = (
        Series("Per aperture time", altitude_km, higher.stability(angle_deg)),
        Series("Per second", altitude_km, higher.stability(angle_deg) / higher.aperture_s(angle_deg)),
    )
    across = Series("Power (W)", lat_deg, by_latitude.power_w), Series("Swath (km)", lat_deg, by_latitude.swath_km)
    charts = [
        Chart(
            "Swath against altitude",
            "Altitude (km)",
            "Swath width (km)",
            (Series("Swath", altitude_km, by_altitude.swath_km),),
        ),
        Chart(
            "Power against altitude",
            "Altitude (km)",
            "Power (W)",
            (Series("Power", altitude_km, by_altitude.power_w),),
            log_y=True,
        ),
        Chart("Oscillator stability", "Altitude (km)", "Allowed drift (Δf/f)", drifts, log_y=True),
        Chart("Power and swath against latitude", "Latitude (°)", "Power (W), swath (km)", across, log_y=True),
    ]
    steered = Mode(
        (20, 90 - _MIN_GRAZING_DEG), "left", swath_km=max(round(float(beam.swath_km[0]), 1), 0.1), name="Steered beam"
    )
    warnings = list(radiation_warnings(altitude, 0))
    if carriers > 1:
        one = radar.beam(near_deg, radar.least_prf_hz)
        warnings.insert(
            0,
            f"this swath takes {carriers:.0f} carriers, to keep the antenna under {tallest:g} m; one carrier gives "
            f"{one.swath_km:.0f} km, from an antenna {one.height_m:.3g} m tall",
        )
    return Result(figures, charts, [FITTED], warnings, orbit_at(altitude, True), steered)


class _Design(NamedTuple):
    """A repeat orbit, and the fewest beams that leave no gaps from it, or None if no number of beams does."""

    pattern: Pattern
    beams: Beam | None


def _beams_to_close(
    radar: Multibeam, pattern: Pattern, near_deg: float, carriers: int, lats_deg: list[float]
) -> Beam | None:
    """The fewest beams whose ascending swaths meet at all these latitudes, or None if they never do.

    A place is in the swath for a span of node longitudes, from the node that puts it at the near edge to the node
    that puts it at the far edge. If that span is as wide as the track spacing, one of the cycle's nodes lies in it.
    """
    sphere = Sphere(pattern.altitude_km)
    radar = replace(radar, sphere=sphere, speed_m_s=sphere.speed_m_s)
    beams = radar.beams(near_deg, radar.least_prf_hz, [carriers] * _MAX_BEAMS)
    # A row for the near edge and for each beam's far edge, and a column for each latitude.
    edges_km = sphere.ground_km(np.append(near_deg, beams.far_incidence_deg))[:, None]
    revolutions_a_day = pattern.cycle.revolutions / pattern.cycle.days
    nodes_deg = node_for_site_deg(np.array(lats_deg), 0, edges_km, pattern.inclination_deg, revolutions_a_day, True)
    spans_deg = np.abs(wrap_longitude(nodes_deg[1:] - nodes_deg[0]))
    closes = (spans_deg >= _MARGIN * pattern.track_spacing_deg).all(axis=1)
    if not closes.any():
        return None
    count = np.argmax(closes) + 1
    return Beam._make(column[:count] for column in beams)


def cover(
    region: str = "Great Lakes",
    days: int = 3,
    altitude: float = 1000,
    grazing: float = 20,
    antenna_length: float = 10,
    *,
    wavelength: float = 0.03,
    resolution: float = 100,
    carriers: str = "1",
) -> Result:
    """Find the beams and power that cover a region in a given time, on ascending passes of a sun-synchronous orbit.

    The orbit is the one nearest to `altitude` that repeats in `days`. The parameters are described in
    `radar_inputs.QUANTITIES`. Raises InputError if there is none within 400 km, or if no swath closes its gaps.
    """
    check_range("days", days, 1, 30)
    west, south, east, north = extent_deg([each.shape for each in find_targets(region)])
    nearest_equator_deg = float(np.clip(0, south, north))
    lats_deg = [south, north, nearest_equator_deg]
    (count,) = _carriers(carriers, 1)
    near_deg = 90 - grazing
    sphere = Sphere(altitude)
    radar = Multibeam(sphere, sphere.speed_m_s, antenna_length, wavelength, resolution)
    one, _ = _laid_out(radar, near_deg, None, [count])
    repeats = all_repeats((max(altitude - 400, 150), altitude + 400), max(days, 10))
    if days not in repeats.days:
        raise InputError(f"no sun-synchronous orbit of {days} days lies within 400 km of {altitude:,.0f} km; go lower")
    designs = {}
    for each in np.unique(repeats.days).tolist():
        nearest = np.argmin(np.where(repeats.days == each, np.abs(repeats.altitude_km - altitude), np.inf))
        pattern = find_pattern(Cycle(each, int(repeats.revolutions[nearest])))
        designs[each] = _Design(pattern, _beams_to_close(radar, pattern, near_deg, count, lats_deg))
    pattern, beams = designs[days]
    if beams is None:
        raise InputError(
            f"no swath from {grazing:g}° grazing to the horizon closes the gaps of {pattern.cycle} over {region}; "
            "allow more days, or start at a higher grazing angle"
        )
    width_km = np.radians(east - west) * EARTH.radius_m / 1e3 * np.cos(np.radians((south + north) / 2))
    day = np.array(list(designs), dtype=float)
    by_width = np.maximum(np.round(width_km / day / one.swath_km[0]), 1)
    figures = [
        Figure("beams", "Number of beams", len(beams.swath_km)),
        Figure("average_power_w", "Average power", beams.power_w.sum(), "W", 3),
        Figure("swath_km", "Swath width", beams.swath_km.sum(), "km"),
        Figure("antenna_height_m", "Antenna height", beams.height_m.max(), "m", 3),
        Figure("cycle", "Repeat cycle", str(pattern.cycle)),
        Figure("altitude_km", "Altitude", pattern.altitude_km, "km", 5),
        Figure("beams_by_width", "Beams by the 1974 rule", int(by_width[day == days][0])),
        Figure("power_by_width_w", "Power by the 1974 rule", by_width[day == days][0] * one.power_w[0], "W", 3),
    ]
    layouts = [each.beams for each in designs.values()]
    needed_w = np.array([each.power_w.sum() if each else np.nan for each in layouts])
    needed_beams = np.array([len(each.swath_km) if each else np.nan for each in layouts], dtype=float)

    def chart(title: str, y_label: str, without_gaps: Value, by_the_rule: Value) -> Chart:
        series = Series("No gaps", day, without_gaps), Series("1974 rule", day, by_the_rule, "dashes")
        return Chart(title, "Coverage time (days)", y_label, series)

    charts = [
        chart("Power against coverage time", "Power (W)", needed_w, by_width * one.power_w[0]),
        chart("Beams against coverage time", "Number of beams", needed_beams, by_width),
    ]
    notes = [
        "The 1974 rule shares the region's width among the days. It leaves gaps, as tracks lie further apart.",
        FITTED,
    ]
    orbit = DesignedOrbit(midnight(), cycle=pattern.cycle, local_time_h=18)
    return Result(figures, charts, notes, radiation_warnings(pattern.altitude_km), orbit, _mode(beams))
