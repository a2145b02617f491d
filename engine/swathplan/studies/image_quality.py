"""Studies of a SAR's images, from its antenna's patterns, and of the data that they make."""

import numpy as np

from swathplan.base.arrays import Floats
from swathplan.base.charts import Chart, Series
from swathplan.base.errors import InputError, error_context, parse_number
from swathplan.base.table import Table
from swathplan.orbits.drift import EARTH
from swathplan.radar.imaging import Imaging
from swathplan.radar.instrument import Beams, Instrument, Technique
from swathplan.radar.mode import parse_limits
from swathplan.radar.sphere import Sphere, decibels
from swathplan.studies.study import Figure, Result

_INCIDENCE = "Incidence angle (°)"
_IW = " ".join(f"{near:g}:{far:g}" for near, far in Beams.limits_deg)
_FLOOR_DB = -60
# The synthetic array in the plot has so few pulses that its lobes can be seen.
_PULSES_SHOWN = 16

# Rules of thumb, above those of the SARs in orbit.
_MAX_USUAL_PEAK_W = 30e3
MAX_USUAL_INCIDENCE_DEG = 65


def parse_beams(text: str) -> tuple[tuple[float, float], ...]:
    """Read beams from NEAR:FAR pairs of incidences."""
    with error_context("beam incidence limits"):
        return tuple(map(parse_limits, text.replace(",", " ").split()))


def parse_prfs(text: str) -> tuple[float, ...]:
    """Read a PRF for each beam."""
    with error_context("beam PRFs"):
        return tuple(parse_number("the rate", each) for each in text.replace(",", " ").split())


def _across(name: str, imaging: Imaging, values: Floats) -> Series:
    """One series for all the beams. NaN separates each from the next."""
    x, y = np.pad(np.broadcast_arrays(imaging.incidence_deg, values), ((0, 0), (0, 0), (0, 1)), constant_values=np.nan)
    return Series(name, x.ravel(), y.ravel())


def imaging_warnings(imaging: Imaging) -> list[str]:
    """What keeps a radar from working as it is described, each with the input to change."""
    warnings = []
    if len(blocked := np.flatnonzero(~imaging.is_clear) + 1):
        cure = (
            "empty the PRFs" if imaging.beams.prfs_hz else "add sub-swaths, shorten the pulse, or lengthen the antenna"
        )
        warnings.append(f"the PRF is not clear in beam {', '.join(map(str, blocked))}; {cure}")
    if imaging.widening.max() > 2:
        warnings.append(
            f"a beam is widened {imaging.widening.max():.1f} times, which costs gain; add sub-swaths, or reduce the "
            "antenna's height"
        )
    if imaging.peak_power_w > _MAX_USUAL_PEAK_W:
        warnings.append(
            f"the peak power is {imaging.peak_power_w / 1e3:,.0f} kW, and SARs in orbit send under about 10 kW; "
            "lengthen the pulse, or lower the average power"
        )
    return warnings


def image(
    altitude: float = 693,
    technique: Technique = "tops",
    incidence: float | None = None,
    far_incidence: float | None = None,
    sub_swaths: int | None = None,
    antenna_length: float = Instrument.length_m,
    antenna_height: float = Instrument.height_m,
    wavelength: float = Instrument.wavelength_m,
    bandwidth_mhz: float = Instrument.bandwidth_mhz,
    power: float = Instrument.power_w,
    *,
    side: str = "right",
    swaths: str = _IW,
    prfs: str = "",
    dwell: float = Beams.dwell_s,
    pulse_us: float = Instrument.pulse_us,
    antenna: str = "flat",
    efficiency: float = Instrument.efficiency,
    noise_temperature: float = Instrument.noise_temperature_k,
    losses_db: float = Instrument.losses_db,
    bits: float = Instrument.bits,
    channels: int = 1,
) -> Result:
    """Find the NESZ, the ambiguities and the resolution across a SAR's beams, from its antenna's patterns.

    The beams are `swaths`, unless other incidences or another number are given. The table has a row for each. The
    parameters are described in `radar_inputs.QUANTITIES`.
    """
    sizes = antenna_length, antenna_height, efficiency
    radar = Instrument(
        wavelength, bandwidth_mhz, power, pulse_us, antenna, *sizes, noise_temperature, losses_db, bits, channels
    )
    sphere, beams = Sphere(altitude), Beams(parse_beams(swaths), technique, side, (), dwell)  # type: ignore[arg-type]
    given = beams.stretched(incidence or beams.near_deg, far_incidence or beams.far_deg)
    is_moved = not np.allclose(given.limits_deg, beams.limits_deg, atol=1e-3)
    if sub_swaths != len(beams.limits_deg) and (sub_swaths or is_moved):
        given = given.divided(sub_swaths, radar, sphere)
    found = Imaging(radar, Beams(given.limits_deg, technique, beams.side, parse_prfs(prfs), dwell), sphere)
    figures = [
        Figure("swath_km", "Swath width", found.swath_km, "km"),
        Figure("worst_nesz_db", "NESZ, worst", found.nesz_db.max(), "dB", 3),
        Figure("best_nesz_db", "NESZ, best", found.nesz_db.min(), "dB", 3),
        Figure("range_ambiguity_db", "Range ambiguity, worst", found.range_ambiguity_db.max(), "dB", 3),
        Figure("azimuth_ambiguity_db", "Azimuth ambiguity, worst", found.azimuth_ambiguity_db.max(), "dB", 3),
        Figure("ground_resolution_m", "Ground range resolution", found.ground_resolution_m.max(), "m", 3),
        Figure("azimuth_resolution_m", "Azimuth resolution", found.azimuth_resolution_m.max(), "m", 3),
        Figure("all_clear", "Clear echo in all beams", bool(found.is_clear.all())),
        Figure("peak_power_w", "Peak power", found.peak_power_w, "W", 3),
        Figure("data_rate_mbit_s", "Data rate", found.data_rate_mbit_s, "Mbit/s", 3),
    ]
    table = Table(
        {
            "beam": np.arange(1.0, len(found.prf_hz) + 1),
            "prf_hz": found.prf_hz,
            "clear": found.is_clear,
            "swath_km": np.ptp(sphere.ground_km(found.incidence_deg), axis=1),
            "worst_nesz_db": found.nesz_db.max(axis=1),
            "ambiguity_db": found.ambiguity_db.max(axis=1),
        }
    )
    ratios = (
        _across("Range", found, found.range_ambiguity_db),
        _across("Azimuth", found, found.azimuth_ambiguity_db[:, None]),
    )
    cells = (
        _across("Ground range", found, found.ground_resolution_m),
        _across("Azimuth", found, found.azimuth_resolution_m),
    )
    charts = [
        Chart("NESZ across the beams", _INCIDENCE, "NESZ (dB)", (_across("NESZ", found, found.nesz_db),)),
        Chart("Ambiguities", _INCIDENCE, "Ambiguity ratio (dB)", ratios),
        Chart("Resolution", _INCIDENCE, "Resolution (m)", cells),
    ]
    notes = [
        "For an evenly lit antenna, even backscatter and one look. A real radar shapes its beams, and does better."
    ]
    return Result(figures, charts, notes, imaging_warnings(found), table=table)


def patterns(
    altitude: float = 693,
    antenna_length: float = Instrument.length_m,
    antenna_height: float = Instrument.height_m,
    wavelength: float = Instrument.wavelength_m,
    swaths: str = _IW,
    prfs: str = "",
    *,
    antenna: str = "flat",
    pulse_us: float = Instrument.pulse_us,
) -> Result:
    """Show the antenna's patterns in elevation and in azimuth, with the grating lobes of the synthetic aperture.

    The parameters are described in `radar_inputs.QUANTITIES`.
    """
    radar = Instrument(wavelength, pulse_us=pulse_us, antenna=antenna, length_m=antenna_length, height_m=antenna_height)
    found = Imaging(radar, Beams(parse_beams(swaths), prfs_hz=parse_prfs(prfs)), Sphere(altitude))
    prf_hz = found.prf_hz[0]
    if (sine := wavelength * prf_hz / (2 * found.sphere.speed_m_s)) > 1:
        raise InputError("the antenna is too short to form a beam along the track; lengthen it")
    lobe_deg, width_deg = np.degrees(np.arcsin(sine)), radar.beamwidth_deg(radar.height_m)

    def in_db(gain: Floats) -> Floats:
        return np.asarray(decibels(np.maximum(gain, 10 ** (_FLOOR_DB / 10))))

    figures = [
        Figure("elevation_beamwidth_deg", "Elevation beamwidth", width_deg, "°", 3),
        Figure("azimuth_beamwidth_deg", "Azimuth beamwidth", radar.beamwidth_deg(radar.length_m), "°", 3),
        Figure("grating_lobe_deg", "First grating lobe", lobe_deg, "°", 3),
        Figure("grating_lobe_db", "Gain at that lobe", decibels(found.azimuth_gain(prf_hz) + 1e-12), "dB", 3),
    ]
    look_deg = found.axis_deg[:, None] + width_deg * found.widening[:, None] * np.append(
        np.linspace(-2.3, 2.3, 120), np.nan
    )
    gains = np.array([found.elevation_gain(*each) for each in enumerate(look_deg)])
    turns = np.linspace(-2.4, 2.4, 769) + 1e-9
    real = found.azimuth_gain(prf_hz * turns)
    array = (np.sin(_PULSES_SHOWN * np.pi * turns) / (_PULSES_SHOWN * np.sin(np.pi * turns))) ** 2
    named = {"Synthetic array": array, "Real antenna": real, "Both": real * array}
    along = tuple(Series(name, lobe_deg * turns, in_db(gain)) for name, gain in named.items())
    charts = [
        Chart(
            "Elevation patterns",
            "Look angle (°)",
            "Two-way gain (dB)",
            (Series("Beams", look_deg.ravel(), in_db(gains).ravel()),),
        ),
        Chart("Azimuth pattern", "Angle from broadside (°)", "Two-way gain (dB)", along),
    ]
    return Result(
        figures, charts, [f"The synthetic array is drawn with {_PULSES_SHOWN} pulses, at the first beam's PRF."]
    )


def data(
    altitude: float = 693, data_rate: float = 300, duty: float = 25, downlink: float = 520, contact_min: float = 17
) -> Result:
    """Set the data that a radar records in a revolution against what its contacts can bring down.

    The parameters are described in `radar_inputs.QUANTITIES`.
    """
    period_s, duties_pct = float(EARTH.period_s(altitude)), np.array([0.0, 100])
    volume_gbit, down_gbit = data_rate * period_s * duty / 1e5, downlink * contact_min * 60 / 1e3
    figures = [
        Figure("volume_gbit", "Data volume per orbit", volume_gbit, "Gbit", 3),
        Figure("downlink_gbit", "Downlink volume per orbit", down_gbit, "Gbit", 3),
        Figure("contact_share_pct", "Required contact share", duty * data_rate / downlink, "%", 3),
    ]
    series = (
        Series("Recorded", duties_pct, data_rate * period_s * duties_pct / 1e5),
        Series("Downlink", duties_pct, np.full(2, down_gbit), "dashes"),
        Series("Recorded", np.array([duty], dtype=float), np.array([volume_gbit]), "ring"),
    )
    warnings = ["more is recorded than comes down; lower the duty cycle or the bandwidth, or raise the downlink rate"]
    chart = Chart("Data against duty cycle", "Orbit duty cycle (%)", "Data per orbit (Gbit)", series)
    notes = ["Where the project has ground stations, the summary takes the contact time from them."]
    return Result(figures, [chart], notes, warnings if volume_gbit > down_gbit else [])
