"""Image quality across a SAR's beams, from its antenna's patterns: NESZ, ambiguities and resolution.

The Earth is a sphere at rest, the orbit is circular, the backscatter is the same everywhere, and no spectrum is
weighted.

- **Elevation.** Each beam points at the middle of its look angles. One that spans more than the antenna's half-power
  width is widened to its span. It then has the pattern and the gain of a shorter antenna.
- **Azimuth.** The Doppler band within the half-power width is processed. A ScanSAR target sees only the share
  1/(N + 1) of that, and a spotlight target only one direction. Both are judged where they are worst: at the edge of a
  burst, and of a scene that is half as long as the footprint.
- **NESZ** is that at the beam's centre (`sensitivity`), over the two-way patterns. Beams that image at once share the
  power.
- **Range ambiguities** are the echoes of 30 pulses before and after, each weighted by g²/(R³ sin θ).
- **Azimuth ambiguities** are the two-way pattern at the processed frequencies, plus and minus up to ten PRFs.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from swathplan.base.arrays import Flags, Floats
from swathplan.radar.instrument import Beams, Instrument
from swathplan.radar.sensitivity import BEAM_FACTORS, Radar, azimuth_factor_on, data_rate_mbit_s
from swathplan.radar.sphere import LIGHT_M_S, Sphere, decibels
from swathplan.radar.timing import Timing, azimuth_limit_hz

# So many incidences across each beam, and frequencies across the processed band.
_SAMPLES = 21
_PULSES = np.r_[-30:0, 1:31]
_ALIASES = np.r_[-10:0, 1:11]
_RANGES_TRIED = 5
# Within this of the nadir, an ambiguous echo is no brighter than it is here.
_LEAST_SINE = 0.05


@dataclass(frozen=True)
class Imaging:
    """The performance of a radar and its beams at an altitude.

    An array has a row for each beam and, where the quantity varies across that, a column for each of `incidence_deg`.
    """

    radar: Instrument
    beams: Beams
    sphere: Sphere

    @cached_property
    def incidence_deg(self) -> Floats:
        """Incidences from each beam's near edge to its far one, evenly in look angle."""
        near_deg, far_deg = self.sphere.look_deg(np.array(self.beams.limits_deg)).T
        return np.asarray(self.sphere.incidence_at_look(np.linspace(near_deg, far_deg, _SAMPLES, axis=1)))

    @cached_property
    def axis_deg(self) -> Floats:
        """The look angle at which each beam points."""
        return np.asarray(self.sphere.look_deg(self.incidence_deg[:, _SAMPLES // 2]))

    @cached_property
    def widening(self) -> Floats:
        """How many times wider each beam is than the antenna's narrowest."""
        span_deg = np.ptp(self.sphere.look_deg(self.incidence_deg), axis=1)
        return np.asarray(np.maximum(span_deg / self.radar.beamwidth_deg(self.radar.height_m), 1))

    def elevation_gain(self, beam: int, look_deg: Floats) -> Floats:
        """A beam's two-way gain at some look angles, as a share of its peak."""
        sine = np.sin(np.radians(look_deg - self.axis_deg[beam]))
        return self.radar.pattern(self.radar.height_m / self.widening[beam], sine) ** 2

    def azimuth_gain(self, doppler_hz: Floats) -> Floats:
        """The two-way gain at some Doppler frequencies, as a share of its peak."""
        sine = doppler_hz * self.radar.wavelength_m / (2 * self.sphere.speed_m_s)
        return self.radar.pattern(self.radar.length_m, sine) ** 2

    @property
    def min_prf_hz(self) -> float:
        """The azimuth limit."""
        return float(azimuth_limit_hz(self.sphere.speed_m_s, self.radar.length_m))

    @cached_property
    def processed_hz(self) -> Floats:
        """The Doppler frequencies, from the beam's axis, at which the worst target is seen."""
        half_hz = BEAM_FACTORS[self.radar.antenna] * self.min_prf_hz / 2
        count = len(self.beams.limits_deg)
        first_hz = half_hz * (1 - 2 / (count + 1)) if self.beams.technique == "scansar" and count > 1 else -half_hz
        middles_hz = first_hz + (half_hz - first_hz) * (np.arange(_SAMPLES) + 0.5) / _SAMPLES
        return np.array([half_hz / 2]) if self.beams.technique == "spotlight" else middles_hz

    @cached_property
    def at_centre(self) -> Radar:
        """The radar of the equation at a beam's centre, with the mean widening.

        Its antenna's length is that of the stripmap radar which has the same azimuth resolution.
        """
        radar, middle_deg = self.radar, self.incidence_deg[:, _SAMPLES // 2]
        length_m = 2 * self.azimuth_resolution_m[:, _SAMPLES // 2] / azimuth_factor_on(self.sphere, middle_deg)
        sharing = len(middle_deg) if self.beams.technique == "multibeam" else 1
        sizes = radar.area_m2 / float(self.widening.mean()), float(length_m.mean())
        return Radar(
            radar.wavelength_m,
            radar.bandwidth_mhz,
            radar.power_w,
            *sizes,
            radar.noise_temperature_k,
            radar.losses_db,
            sharing,
        )

    @cached_property
    def nesz_db(self) -> Floats:
        """The noise-equivalent sigma zero."""
        sphere, angle_deg = self.sphere, self.incidence_deg
        gain = np.array([self.elevation_gain(*each) for each in enumerate(sphere.look_deg(angle_deg))])
        gain *= (self.widening.mean() / self.widening[:, None]) ** 2 * self.azimuth_gain(self.processed_hz).mean()
        return np.asarray(
            self.at_centre.nesz_db(sphere.slant_m(angle_deg), angle_deg, sphere.speed_m_s) - decibels(gain)
        )

    @cached_property
    def azimuth_resolution_m(self) -> Floats:
        """The azimuth resolution of one look."""
        radar, sphere, count = self.radar, self.sphere, len(self.beams.limits_deg)
        if self.beams.technique == "spotlight":
            turn_rad = sphere.speed_m_s * self.beams.dwell_s / sphere.slant_m(self.incidence_deg)
            return np.asarray(0.886 * radar.wavelength_m / (4 * np.sin(np.arctan(turn_rad / 2))))
        bursts = count + 1 if self.beams.technique in ("scansar", "tops") and count > 1 else 1
        return np.asarray(bursts * radar.length_m / 2 * azimuth_factor_on(sphere, self.incidence_deg))

    @property
    def ground_resolution_m(self) -> Floats:
        """The ground-range resolution."""
        return np.asarray(self.at_centre.ground_resolution_m(self.incidence_deg))

    @property
    def swath_km(self) -> float:
        """The width of one image: of all the beams, or of the narrowest if an image has one."""
        ground_km = self.sphere.ground_km(self.incidence_deg)
        return float(np.ptp(ground_km) if self.beams.images_all else np.ptp(ground_km, axis=1).min())

    def _range_ratio(self, beam: int, prf_hz: Floats) -> Floats:
        """The range ambiguities over the signal, for each PRF (row) across a beam."""
        sphere = self.sphere

        def echo(slant_m: Floats) -> Floats:
            angle_deg = sphere.incidence_at_slant(np.where(slant_m > 1e3 * sphere.altitude_km, slant_m, np.nan))
            sine = np.maximum(np.sin(np.radians(angle_deg)), _LEAST_SINE)
            return np.asarray(self.elevation_gain(beam, sphere.look_deg(angle_deg)) / (slant_m**3 * sine))

        own_m = sphere.slant_m(self.incidence_deg[beam])
        others_m = own_m + _PULSES[:, None, None] * LIGHT_M_S / (2 * prf_hz[:, None])
        return np.asarray(np.nansum(echo(others_m), axis=0) / echo(own_m) + 1e-12)

    def _azimuth_ratio(self, prf_hz: Floats) -> Floats:
        aliases = self.azimuth_gain(self.processed_hz + _ALIASES[:, None, None] * prf_hz[:, None])
        return np.asarray(aliases.sum(axis=(0, 2)) / self.azimuth_gain(self.processed_hz).sum() + 1e-12)

    @property
    def _timing(self) -> Timing:
        """The pulses' timing, with no guard time."""
        return Timing(self.sphere, self.radar.pulse_us / 1e6)

    def _best_prf_hz(self, beam: int) -> float:
        windows_hz = self._timing.windows_hz(self.beams.limits_deg[beam], self.min_prf_hz)[:_RANGES_TRIED]
        if not len(windows_hz):
            return float(np.ceil(self.min_prf_hz))
        tried_hz = (windows_hz @ np.array([[0.8, 0.5, 0.2], [0.2, 0.5, 0.8]])).ravel().round(2)
        return float(tried_hz[np.argmin(self._range_ratio(beam, tried_hz).max(axis=1) + self._azimuth_ratio(tried_hz))])

    @cached_property
    def prf_hz(self) -> Floats:
        """Each beam's PRF: the one given, or else the clear one with the least ambiguity, or else the minimum."""
        return np.array(self.beams.prfs_hz or [self._best_prf_hz(each) for each in range(len(self.beams.limits_deg))])

    @property
    def peak_power_w(self) -> float:
        """The power in a pulse, in the beam with the lowest PRF."""
        return float(self.radar.power_w / (self.radar.pulse_us / 1e6 * self.prf_hz.min()))

    @cached_property
    def is_clear(self) -> Flags:
        """Whether each beam's PRF is above the minimum, and its echo clear of the pulses and of the nadir echo."""
        pairs = zip(self.beams.limits_deg, self.prf_hz, strict=True)
        blocked = [self._timing.blocked(*each, False) or self._timing.blocked(*each, True) for each in pairs]
        return np.asarray(~np.array(blocked) & (self.prf_hz >= self.min_prf_hz))

    @cached_property
    def range_ambiguity_db(self) -> Floats:
        """The range ambiguity-to-signal ratio (RASR)."""
        return np.asarray(decibels(np.vstack([self._range_ratio(*each) for each in enumerate(self.prf_hz[:, None])])))

    @cached_property
    def azimuth_ambiguity_db(self) -> Floats:
        """The azimuth ambiguity-to-signal ratio (AASR) of each beam."""
        return np.asarray(decibels(self._azimuth_ratio(self.prf_hz)))

    @property
    def ambiguity_db(self) -> Floats:
        """Both kinds of ambiguity together, over the signal."""
        return np.asarray(
            decibels(10 ** (self.range_ambiguity_db / 10) + 10 ** (self.azimuth_ambiguity_db[:, None] / 10))
        )

    @property
    def data_rate_mbit_s(self) -> float:
        """The raw data rate: of all the beams at once, their mean if they take turns, or else of the worst."""
        radar = self.radar
        echo_s = 2 * np.ptp(self.sphere.slant_m(self.incidence_deg), axis=1) / LIGHT_M_S + radar.pulse_us / 1e6
        rates = radar.channels * data_rate_mbit_s(radar.bandwidth_mhz, echo_s, self.prf_hz, radar.bits)
        if self.beams.technique == "multibeam":
            return float(rates.sum())
        return float(rates.mean() if self.beams.images_all else rates.max())
