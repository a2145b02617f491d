"""The orbit of a satellite that its operator keeps on a repeat ground track.

SGP4 applies drag that the operator cancels, so an element set soon runs ahead of such a satellite. This model follows
the track that the operator keeps. With no drag and a frozen perigee, every revolution has the same form, so:

1. The mean motion is adjusted until the cycle's revolutions take exactly its nodal days.
2. One revolution, from node to node, is sampled from SGP4 in a frame that turns with the orbit plane. The gap of some
   metres between its ends is spread over its length, so that it closes on itself.
3. The state at any time is interpolated in that revolution, at the time since the last node. It is then rotated to the
   longitude of the orbit plane, which moves west by `Cycle.node_step_deg` in each revolution.

The cycle then closes exactly, with no jump anywhere.

Over the years a real satellite keeps its track, but passes along it a little earlier or later, as the Sun pulls its
orbit plane and the operator corrects that. *Anchors*, which are nodes measured on other dates, give that delay, and any
shift in longitude. Both are interpolated linearly between them, and applied in step 3, with the yearly swing of
`TrackKeeping`. A move to another place in the cycle starts a new *phase*, which is a repeat ground track of its own.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime, timedelta
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from swathplan.base.arrays import Floats
from swathplan.base.errors import InputError, check_range
from swathplan.base.time import DAY_S, datetime_of, seconds_of, set_time
from swathplan.earth.ellipsoid import EARTH_ROTATION_RAD_S, lon_lat_of, wrap_longitude
from swathplan.earth.sun import MEAN_SUN_RAD_S
from swathplan.orbits.arcs import arc_near, on_nearest_arc
from swathplan.orbits.elements import ElementSet, Sgp4Orbit
from swathplan.orbits.interpolation import cubic
from swathplan.orbits.keeping import TrackKeeping
from swathplan.orbits.orbit import Cycle, Numbering, Orbit, RevolutionMark, States, check_numbering, is_equatorial
from swathplan.orbits.revolutions import count_revolutions
from swathplan.orbits.trajectory import sample_trajectory

_SAMPLES_A_REVOLUTION = 1024
# A node that turns within this share of the Sun's rate is kept at one local time by its operator.
_SUN_SYNCHRONOUS_WITHIN = 0.02
# An element set whose period is off by more than this share (5 km of height in a low orbit) is on another cycle.
_PERIOD_WITHIN = 1e-3
# A node that lies further than this from where the track puts it belongs to another phase.
SAME_TRACK_DEG = 0.25


def _is_sun_synchronous(elements: ElementSet) -> bool:
    return abs(elements.node_rate_rad_s / MEAN_SUN_RAD_S - 1) < _SUN_SYNCHRONOUS_WITHIN


def _cycle_period_s(elements: ElementSet, cycle: Cycle) -> float:
    """The nodal period that closes the cycle in this orbit plane."""
    nodal_day_s = 2 * math.pi / (EARTH_ROTATION_RAD_S - elements.node_rate_rad_s)
    day_s = DAY_S if _is_sun_synchronous(elements) else nodal_day_s
    return day_s * cycle.days / cycle.revolutions


def _ascending_node(elements: ElementSet, period_s: float) -> tuple[float, float]:
    """The first ascending node after the epoch: its seconds from the epoch, and its right ascension in radians.

    Samples of two revolutions bracket it, and Newton's method on the height above the equator's plane refines it.
    """
    sample_s = np.linspace(0, 2 * period_s, _SAMPLES_A_REVOLUTION + 1)
    (_, _, z_m), _ = elements.teme_states(sample_s)
    node_s = sample_s[np.argmax((z_m[:-1] <= 0) & (z_m[1:] > 0))]
    for _ in range(5):
        position, velocity = elements.teme_states(np.array([node_s]))
        node_s -= position[2, 0] / velocity[2, 0]
    return node_s, math.atan2(position[1, 0], position[0, 0])


def _closed(samples: States, elapsed_s: Floats, period_s: float) -> States:
    """Make the samples of one revolution end in the state in which they start.

    The perigee's drift leaves a gap of some metres. A parabola in time takes up the gaps in both position and velocity,
    and its slope is taken from the velocities, so that they still fit the positions.
    """
    position, velocity = samples
    share = elapsed_s / period_s
    gap_m = position[:, -1:] - position[:, :1]
    gap_m_s = velocity[:, -1:] - velocity[:, :1]
    correction_m = gap_m * share + gap_m_s * period_s * share * (share - 1) / 2
    correction_m_s = gap_m / period_s + gap_m_s * (share - 0.5)
    return States(position - correction_m, velocity - correction_m_s)


class _MeasuredNodes(NamedTuple):
    """Measured nodes in order of time, with their delays less the yearly swing, and their shifts eastward."""

    time_s: Floats
    delay_s: Floats
    east_deg: Floats


@dataclass(frozen=True)
class Anchor:
    """A measured ascending node, which corrects a `HeldOrbit` near its date.

    At `time`, the satellite crossed the equator `delay_s` later, and `east_deg` further east, than an exact repeat.
    """

    time: datetime
    delay_s: float
    east_deg: float

    def __post_init__(self) -> None:
        set_time(self, "time", "time of the anchor")
        check_range("delay of the anchor", self.delay_s, -3000, 3000, " s")
        check_range("shift of the anchor", self.east_deg, -5, 5, "°")


@dataclass(frozen=True)
class HeldOrbit(Orbit):
    """The orbit of a satellite that is maintained on a repeat ground track, through one measured ascending node.

    It ages far more slowly than an element set, but knows nothing of a later re-phasing. Raises InputError if the orbit
    is equatorial or enters the atmosphere, or if its phases overlap.

    Attributes:
        cycle: The repeat cycle.
        inclination_deg: The inclination. Like the eccentricity and the perigee, it is a mean element of SGP4.
        node_time: The time of the reference ascending node.
        node_longitude_deg: The Earth-fixed longitude of that node, east positive.
        revolution: The number of the revolution that starts there, if it is known.
        eccentricity: The mean eccentricity.
        perigee_deg: The argument of perigee, which is frozen.
        valid_from: When the satellite came to this track; None for no limit.
        valid_until: When it left the track; None for no limit.
        numbering: Whose count `revolution` is.
        keeping: How closely the operator keeps the track, which sets the errors.
        anchors: Other measured nodes, which the orbit also passes through.
        earlier_phases: The tracks that the satellite kept before, in order of time.

    >>> import swathplan as sp
    >>> orbit = sp.HeldOrbit(sp.Cycle(12, 175), 98.18, node_time="2026-12-21T00:00Z", node_longitude_deg=-90)
    >>> round(orbit.repeat_s / 86400, 3)
    12.0
    >>> first, repeated = orbit.states_at(["2026-12-21T00:20Z", "2027-01-02T00:20Z"]).position_ecef_m.T
    >>> round(float(abs(repeated - first).max()))
    0
    """

    cycle: Cycle
    inclination_deg: float
    node_time: datetime
    node_longitude_deg: float
    revolution: int | None = None
    eccentricity: float = 0.0
    perigee_deg: float = 90.0
    valid_from: datetime | None = None
    valid_until: datetime | None = None
    numbering: Numbering = "elements"
    keeping: TrackKeeping = field(default_factory=TrackKeeping)
    anchors: tuple[Anchor, ...] = ()
    earlier_phases: tuple["HeldOrbit", ...] = ()

    def __post_init__(self) -> None:
        check_numbering(self.numbering)
        set_time(self, "valid_until", "end of validity")
        set_time(self, "node_time", "node time")
        set_time(self, "valid_from", "start of validity")
        check_range("node longitude", self.node_longitude_deg, -180, 360, "°")
        if is_equatorial(self.tilt_deg):
            raise InputError(f"an orbit inclined {self.inclination_deg:g}° has no node to repeat; use it as it is")
        _, samples = self._revolution
        if not np.isfinite(samples.position_ecef_m).all():
            raise InputError(
                f"a {self.cycle} track of eccentricity {self.eccentricity:g} enters the atmosphere; raise it"
            )
        spans_s = [*(phase.span_s for phase in self.earlier_phases), self._own_span_s]
        if any(before >= after for before, after in pairwise(np.ravel(spans_s))):
            raise InputError("the phases of the repeat ground track overlap or run backward; give them dates in order")

    @cached_property
    def _elements(self) -> ElementSet:
        """Drag-free elements with the mean motion that closes the cycle."""
        elements = ElementSet(
            epoch=self.node_time,
            mean_motion_rev_day=self.cycle.revolutions / self.cycle.days,
            eccentricity=self.eccentricity,
            inclination_deg=self.inclination_deg,
            node_deg=0,
            perigee_deg=self.perigee_deg,
            mean_anomaly_deg=0,
            revolution=self.revolution,
        )
        for _ in range(4):
            period_ratio = elements.nodal_period_s / _cycle_period_s(elements, self.cycle)
            elements = replace(elements, mean_motion_rev_day=elements.mean_motion_rev_day * period_ratio)
        return elements

    @cached_property
    def _revolution(self) -> tuple[Floats, States]:
        """The one revolution that is replayed, which starts and ends at the ascending node.

        Returns the seconds from the node, and the states in the frame that turns with the node and has it on the x
        axis.
        """
        node_s, raan_rad = _ascending_node(self._elements, self.period_s)
        elapsed_s = np.linspace(0, self.period_s, _SAMPLES_A_REVOLUTION + 1)
        inertial = States(*self._elements.teme_states(node_s + elapsed_s))
        in_plane = inertial.turned(-raan_rad, -self._elements.node_rate_rad_s, elapsed_s)
        return elapsed_s, _closed(in_plane, elapsed_s, self.period_s)

    @cached_property
    def _node_s(self) -> float:
        return seconds_of(self.node_time)

    @cached_property
    def _own_span_s(self) -> tuple[float, float]:
        first_s = seconds_of(self.valid_from) if self.valid_from else -math.inf
        last_s = seconds_of(self.valid_until) if self.valid_until else math.inf
        return first_s, last_s

    @cached_property
    def _measured(self) -> _MeasuredNodes:
        """The anchors and the reference node, which by definition has no delay and no shift."""
        rows = {seconds_of(each.time): (each.delay_s, each.east_deg) for each in self.anchors}
        rows[self._node_s] = (0, 0)
        time_s, delay_s, east_deg = np.array([(key, *rows[key]) for key in sorted(rows)]).T
        return _MeasuredNodes(time_s, delay_s - self.keeping.seasonal_delay_s(time_s), east_deg)

    def _delay_s(self, time_s: Floats) -> Floats:
        """How much later the satellite is than an exact repeat.

        It is interpolated between the measured nodes. Beyond them it is constant, but for the yearly swing.
        """
        interpolated_s = np.interp(time_s, self._measured.time_s, self._measured.delay_s)
        return np.asarray(interpolated_s + self.keeping.seasonal_delay_s(time_s))

    def _effective_age_s(self, time_s: Floats) -> Floats:
        """The time from the nearest measured node, on which the errors depend.

        Between two nodes that are a and b away it is less, as both constrain the track: a·b / (a + b).
        """
        measured_s = self._measured.time_s
        after = np.searchsorted(measured_s, time_s)
        since_s = time_s - np.append(-np.inf, measured_s)[after]
        until_s = np.append(measured_s, np.inf)[after] - time_s
        return np.asarray(1 / (1 / np.maximum(since_s, 1) + 1 / np.maximum(until_s, 1)))

    @cached_property
    def arcs(self) -> tuple[Orbit, ...]:
        """The phases, in order of time, each as an orbit of its own."""
        return (*self.earlier_phases, replace(self, earlier_phases=())) if self.earlier_phases else (self,)

    def states(self, time_s: Floats) -> States:
        """Earth-fixed states at any times. A time between two phases takes the nearer one."""
        if self.earlier_phases:
            return States(*on_nearest_arc(self.arcs, time_s, lambda arc, own_s: np.array(arc.states(own_s))))
        elapsed_s = time_s - self._node_s
        first_deg: Floats | float = self.node_longitude_deg
        if self.anchors or self.keeping.seasonal_s:
            elapsed_s -= self._delay_s(time_s)
            first_deg = first_deg + np.interp(time_s, self._measured.time_s, self._measured.east_deg)
        westward_rad_s = math.radians(self.cycle.node_step_deg) / self.period_s
        sample_s, samples = self._revolution
        in_plane = cubic(sample_s, samples, elapsed_s % self.period_s)
        return in_plane.turned(np.radians(first_deg), -westward_rad_s, elapsed_s)

    def offset_of(self, node_s: float, longitude_deg: float) -> tuple[int, float, float]:
        """Compare an ascending node's time and longitude with the nearest node of an exact repeat.

        Returns the revolutions from `node_time`, the delay and the shift eastward. Anchors and earlier phases play no
        part.
        """
        count = round((node_s - self._node_s) / self.period_s)
        east_deg = wrap_longitude(longitude_deg - self.node_longitude_deg + count * self.cycle.node_step_deg)
        delay_s = node_s - self._node_s - count * self.period_s
        return count, delay_s, east_deg

    def through(self, nodes: Iterable[tuple[float, float]]) -> "HeldOrbit":
        """The same track, anchored to these (time_s, longitude_deg) nodes in place of its own anchors."""
        anchors = []
        for node_s, longitude_deg in nodes:
            _, delay_s, east_deg = self.offset_of(node_s, longitude_deg)
            anchors.append(Anchor(datetime_of(node_s), delay_s, east_deg))
        return replace(self, anchors=tuple(anchors))

    def followed_by(self, newer: "HeldOrbit") -> "HeldOrbit":
        """Update this orbit with a `newer` one of the same satellite, and keep its past.

        If this one's node lies on the newer track, within SAME_TRACK_DEG, its measured nodes become anchors of that
        track. Otherwise the satellite has moved, and this track becomes an earlier phase.
        """
        newer = replace(newer, keeping=self.keeping)
        _, _, east_deg = newer.offset_of(self._node_s, self.node_longitude_deg)
        if abs(east_deg) > SAME_TRACK_DEG:
            # When it moved is not known, so each phase is valid only on its own side of its measured node.
            phase = replace(self, earlier_phases=(), valid_until=self.node_time + timedelta(seconds=1))
            return replace(newer, valid_from=newer.node_time, earlier_phases=(*self.earlier_phases, phase))
        measured_s = self._measured.time_s
        longitude_deg, _ = lon_lat_of(self.states(measured_s).position_ecef_m)
        anchored = newer.through(zip(measured_s.tolist(), longitude_deg.tolist(), strict=True))
        return replace(anchored, valid_from=self.valid_from, earlier_phases=self.earlier_phases)

    @cached_property
    def period_s(self) -> float:
        """The nodal period that closes the cycle."""
        return _cycle_period_s(self._elements, self.cycle)

    @property
    def tilt_deg(self) -> float:
        """The mean inclination."""
        return self.inclination_deg

    @property
    def repeat_s(self) -> float:
        """The time after which the ground track first repeats."""
        return self.period_s * self.cycle.reduced().revolutions

    @property
    def summary(self) -> str:
        """A line with the cycle, the date of the reference node, and the year of the earliest other measured node."""
        text = f"On its {self.cycle} repeat ground track of {self.node_time.astimezone(UTC):%Y-%m-%d}"
        dates = [each.time for phase in (*self.earlier_phases, self) for each in phase.anchors]
        dates += [phase.node_time for phase in self.earlier_phases]
        if not dates:
            return text
        return f"{text}, fitted to nodes measured since {min(dates).year}"

    def revolution_mark(self, near_s: float) -> RevolutionMark | None:
        """The revolution number at the reference node of the nearest phase, if it is known."""
        if self.earlier_phases:
            return arc_near(self.arcs, near_s).revolution_mark(near_s)
        return None if self.revolution is None else RevolutionMark(self.revolution, self.node_time, self.numbering)

    def nodes_passed(self, time_s: float) -> float:
        """The number of the revolution under way at a time. If `revolution` is None, it is taken as 0."""
        if self.earlier_phases:
            return arc_near(self.arcs, time_s).nodes_passed(time_s)
        elapsed_s = time_s - self._delay_s(np.array([time_s]))[0] - self._node_s
        return (self.revolution or 0) + float(elapsed_s // self.period_s)

    def epoch_s(self, time_s: Floats) -> Floats:
        """The time of the measured node that is nearest to each time."""
        if self.earlier_phases:
            return on_nearest_arc(self.arcs, time_s, lambda arc, own_s: arc.epoch_s(own_s))
        measured_s = self._measured.time_s
        return measured_s[np.searchsorted((measured_s[1:] + measured_s[:-1]) / 2, time_s)]

    def time_error_s(self, time_s: Floats) -> Floats:
        """The along-track timing error (95%), which grows away from the measured nodes as `keeping` says."""
        if self.earlier_phases:
            return on_nearest_arc(self.arcs, time_s, lambda arc, own_s: arc.time_error_s(own_s))
        return self.keeping.time_error_s(self._effective_age_s(time_s))

    def track_error_km(self, time_s: Floats) -> Floats:
        """The cross-track error (95%) of the ground track, as `keeping` gives it."""
        if self.earlier_phases:
            return on_nearest_arc(self.arcs, time_s, lambda arc, own_s: arc.track_error_km(own_s))
        return self.keeping.track_error_km(self._effective_age_s(time_s))

    @property
    def fresh_days(self) -> float:
        """The track is used for a year either side of a measured node without a warning."""
        return 365.0

    @property
    def span_s(self) -> tuple[float, float]:
        """From the start of the earliest phase to `valid_until`. An end with no limit is infinite."""
        first_s, last_s = self._own_span_s
        if self.earlier_phases:
            first_s, _ = self.earlier_phases[0].span_s
        return first_s, last_s

    @property
    def is_steady(self) -> bool:
        """Always true, since the nodes come a period apart on average."""
        return True


def node_near_epoch(elements: ElementSet) -> tuple[float, float, int | None]:
    """Find the time, longitude and revolution number of the ascending node nearest to an element set's epoch.

    The number is None if the set has none. Raises InputError or OrbitError if SGP4 cannot propagate it to a node.
    """
    epoch_s = seconds_of(elements.epoch)
    nodes = count_revolutions(sample_trajectory(Sgp4Orbit((elements,)), epoch_s, epoch_s + 1))
    if not len(nodes.node_time_s):
        raise InputError(f"the element set of {elements.epoch:%Y-%m-%d} does not last one revolution; use another")
    index = int(np.argmin(np.abs(nodes.node_time_s - epoch_s)))
    number = None if elements.revolution is None else int(nodes.first_number) + index
    return float(nodes.node_time_s[index]), float(nodes.node_longitude_deg[index]), number


def hold(elements: ElementSet, cycle: Cycle) -> HeldOrbit:
    """Make the repeat ground track orbit of an element set, through the ascending node nearest to its epoch.

    Raises InputError if the set's nodal period is over 0.1% from the one that the cycle needs.
    """
    needed_s = _cycle_period_s(elements, cycle)
    if abs(elements.nodal_period_s / needed_s - 1) > _PERIOD_WITHIN:
        raise InputError(
            f"a {cycle} cycle needs a period of {needed_s / 60:.2f} min, but the element set's is "
            f"{elements.nodal_period_s / 60:.2f} min; check the days and revolutions"
        )
    node_s, longitude_deg, revolution = node_near_epoch(elements)
    return HeldOrbit(
        cycle,
        elements.inclination_deg,
        datetime_of(node_s),
        longitude_deg,
        revolution,
        elements.eccentricity,
        elements.perigee_deg,
    )
