"""The closed forms of orbit design, against flights and integrations."""

import json
from datetime import UTC, datetime

import numpy as np
import pymsis
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import least_squares
from sgp4.api import WGS72, Satrec

import plain
import swathplan as sp
from support import DAY, START, designed, printed, seconds
from swathplan.base.time import seconds_of
from swathplan.design import drag
from swathplan.design.equatorial import Equatorial
from swathplan.design.patterns import all_repeats
from swathplan.orbits.drift import Gravity, drift
from swathplan.studies import orbit_maintenance as upkeep

GM, RADIUS, J2, SPIN = 3.986004418e14, 6378137.0, 1.08262668e-3, 7.292115146706979e-5
CYCLES = [(12, 175, None), (3, 41, None), (3, 17, 130), (1, 2, 65)]


def orbit_of(days, revolutions, inclination_deg):
    return designed(cycle=sp.Cycle(days, revolutions), inclination_deg=inclination_deg).orbit


@pytest.mark.parametrize("cycle", CYCLES)
def test_a_designed_repeat_closes(cycle):
    orbit = orbit_of(*cycle)
    first, last = orbit.states(seconds_of(START) + np.array([700, 700 + orbit.repeat_s])).position_ecef_m.T
    assert np.linalg.norm(last - first) < 0.1


@pytest.mark.parametrize(("cycle", "bound_km"), list(zip(CYCLES[1:], (6, 1.2, 1), strict=True)))
def test_a_numerical_j2_flight_stays_near_the_designed_one_for_a_cycle(cycle, bound_km):
    """Mean elements lack J2's short swings. So the integration starts from the state that best fits the whole cycle."""
    orbit = orbit_of(*cycle)

    def motion(_, state):
        position, radius = state[:3], np.sqrt(state[:3] @ state[:3])
        oblate = 1.5 * J2 * (RADIUS / radius) ** 2 * (np.array([1, 1, 3]) - 5 * (position[2] / radius) ** 2)
        return np.append(state[3:], -GM / radius**3 * position * (1 + oblate))

    def astray_km(state, elapsed_s):
        x, y, z = solve_ivp(motion, (0, elapsed_s[-1]), state, "DOP853", elapsed_s, rtol=1e-9).y[:3]
        cos, sin = np.cos(SPIN * elapsed_s), np.sin(SPIN * elapsed_s)
        turned = np.array([x * cos + y * sin, y * cos - x * sin, z])
        return (turned - orbit.states(seconds_of(START) + elapsed_s).position_ecef_m) / 1e3

    position, velocity = (each[:, 0] for each in orbit.states(np.array([seconds_of(START)])))
    state = np.append(position, velocity + np.cross([0, 0, SPIN], position))
    for length_s in (2 * orbit.period_s, orbit.repeat_s):
        elapsed_s = np.linspace(0, length_s, 397)
        fit = least_squares(
            lambda x, t=elapsed_s: astray_km(x, t).ravel(), state, x_scale=[1e3] * 3 + [1] * 3, max_nfev=3
        )
        state = fit.x
    assert np.linalg.norm(astray_km(state, elapsed_s), axis=0).max() < bound_km


@pytest.mark.parametrize("inclination_deg", [20, 63, 98])
def test_the_higher_terms_are_sgp4s(inclination_deg):
    record = Satrec()
    record.sgp4init(WGS72, "i", 0, 25000, 0, 0, 0, 1e-6, 0, np.radians(inclination_deg), 0, 0.063, 0)
    gravity = Gravity("j4", record.mu * 1e9, record.radiusearthkm * 1e3, record.j2, record.j4)
    rates = drift(record.a * gravity.radius_m, record.inclo, gravity=gravity)
    assert 60 * np.array(rates) == pytest.approx([record.nodedot, record.argpdot, record.mdot], rel=1e-9)


def test_the_chart_holds_every_repeat_of_a_plain_enumeration():
    found = all_repeats((400, 7000), 5, 60)
    every = [
        sp.Cycle(days, revs) for days in range(1, 6) for revs in range(4 * days, 16 * days) if np.gcd(days, revs) == 1
    ]
    expected = [(each.days, each.revolutions) for each in every if 400 <= sp.find_pattern(each, 60).altitude_km <= 7000]
    assert list(zip(found.days, found.revolutions, strict=True)) == expected


def test_tracks_fill_in_as_the_flown_nodes_do():
    pattern = sp.find_pattern(sp.Cycle(12, 175))
    nodes = sp.find_nodes([designed(cycle=pattern.cycle)], START, START + 12 * DAY)
    west_deg, later = pattern.filling()
    assert (10 - nodes["node_longitude_deg"][later] + 180) % 360 - 180 == pytest.approx(west_deg, abs=1e-6)
    days = seconds(nodes["node_time_utc"][later[[1, -2]]] - nodes["node_time_utc"][0]) / 86400
    assert pattern.sub_cycles[-1] == min(np.round(days)) == 5
    assert (10 - nodes["node_longitude_deg"][15]) % 360 == pytest.approx(pattern.daily_drift_deg)


@pytest.mark.parametrize(("local_time_h", "inclination_deg"), [(18, None), (9.5, None), (3, 52)])
def test_the_seasons_match_real_eclipses(local_time_h, inclination_deg):
    new_year, day = datetime(2026, 1, 1, tzinfo=UTC), 170
    orbit = sp.DesignedOrbit(new_year, 700, inclination_deg=inclination_deg, local_time_h=local_time_h)
    real = sp.find_eclipses(
        sp.Scenario([sp.Satellite("A", orbit)], (), new_year + (day - 0.1) * DAY, new_year + (day + 0.1) * DAY)
    )
    # The ellipsoid is smaller than the sphere over the poles, and the penumbra is longer than the shadow.
    assert sp.find_season(700, local_time_h, inclination_deg).shadow_min[day] == pytest.approx(
        real["duration_min"].mean(), abs=0.4
    )


def test_an_equatorial_orbits_range_rate_and_blackouts_match_its_flight():
    equinox, study = datetime(2026, 3, 20, tzinfo=UTC), Equatorial(8062.8)
    orbit = sp.DesignedOrbit(equinox, 8062.8, inclination_deg=0, node_longitude_deg=40)
    time_s = seconds_of(equinox) + 100 + np.array([0, 1])
    site = RADIUS * np.array(
        [[np.cos(0.7) * np.cos(np.radians(40))], [np.cos(0.7) * np.sin(np.radians(40))], [np.sin(0.7)]]
    )
    rate = np.diff(np.linalg.norm(orbit.states(time_s).position_ecef_m - site, axis=0))[0]
    assert study.range_rate_m_s(np.degrees(0.7), plain.below(orbit, time_s.mean())[0][0] - 40) == pytest.approx(
        rate, rel=0.002
    )
    spans_s = sp.find_eclipses(sp.Scenario([sp.Satellite("A", orbit)], (), equinox, equinox + DAY)).spans_s
    # The true Sun is 1.9° from the mean one at this equinox.
    assert plain.below(orbit, spans_s.mean(axis=0))[0] == pytest.approx(study.blackouts(40)[1], abs=2)


@pytest.mark.parametrize("activity", drag.SOLAR_INDICES)
def test_decay_matches_an_integration_in_nrlmsis_at_random_places(activity):
    random, (flux, ap), count = np.random.default_rng(5), drag.SOLAR_INDICES[activity], 600
    dates = np.datetime64("2004-01-01") + random.integers(0, 365 * 86400, count).astype("timedelta64[s]")
    place = random.uniform(-180, 180, count), np.degrees(np.arcsin(random.uniform(-1, 1, count)))
    altitude_km = np.linspace(400, 500, 11)
    density = [
        pymsis.calculate(dates, *place, np.full(count, km), [flux] * count, [flux] * count, [[ap] * 7] * count)[
            :, 0
        ].mean()
        for km in altitude_km
    ]
    expected_s = np.trapezoid(50 / (np.array(density) * np.sqrt(GM * (RADIUS + 1e3 * altitude_km))), 1e3 * altitude_km)
    assert drag.AtmosphereModel("msis", activity).decay_days(500, 400, 50) == pytest.approx(
        expected_s / 86400, rel=0.05
    )


def test_continuous_thrust_gives_back_the_speed_that_decay_would_take():
    air = drag.AtmosphereModel()
    years = air.decay_days(500.5, 499.5, 50) / 365.25
    climb_m_s = np.sqrt(GM / (RADIUS + 499.5e3)) - np.sqrt(GM / (RADIUS + 500.5e3))
    assert drag.continuous_make_up(air, 500, 50, years, 2000).delta_v_m_s == pytest.approx(climb_m_s, rel=0.002)


@pytest.mark.parametrize(("direction", "right_km"), [("ascending", 400), ("descending", -300)])
def test_phasing_ends_with_the_site_in_the_swath_every_day(direction, right_km):
    orbit = upkeep.phasing(site="-33.9,151.2", ground_range=right_km, direction=direction).orbit
    mode = sp.Mode(ground_range_km=(abs(right_km) - 20, abs(right_km) + 20), side="right" if right_km > 0 else "left")
    found = sp.find_accesses(
        [sp.Satellite("A", orbit, mode)], sp.find_targets("-33.9,151.2"), START, START + 3 * DAY, direction=direction
    )
    assert len(found) == 3


def test_a_grazing_eclipse_shorter_than_a_step_is_found():
    satellite, start = sp.mission("Sentinel-1C"), datetime(2027, 5, 7, tzinfo=UTC)
    found = sp.find_eclipses(sp.Scenario([satellite], (), start, start + 5 * DAY))
    assert np.isnat(found["umbra_start_utc"][0])
    assert found["duration_min"][0] < 2
    assert set(np.diff(found["revolution"])) == {1}


def test_a_contact_that_never_ends_is_listed_once_with_a_note(cli):
    (row,) = cli("contacts", "--design", "repeat=1/1,inclination=0,longitude=0", "--station", "0,0", "--days", 3).rows
    assert (row["notes"], row["duration_min"], row["max_elevation_deg"]) == (
        "runs past the window",
        "4320.000",
        "90.0000",
    )


def test_the_sunlit_filter_keeps_what_no_eclipse_holds(cli):
    options = "--satellite", "Landsat 9", "--target", "Iceland", "--start", "2026-12-21", "--min-sun-elevation=-90"
    dark = [(row["penumbra_start_utc"], row["penumbra_end_utc"]) for row in cli("eclipses", *options).rows]
    every = [row["time_utc"] for row in cli("access", *options).rows]
    lit = [time for time in every if not any(start < time < end for start, end in dark)]
    assert [row["time_utc"] for row in cli("access", *options, "--sunlit").rows] == lit
    assert 0 < len(lit) < len(every)


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        (
            "repeat --days 18 --revs 251 --model two-body",
            {
                "altitude_km": 913.1,
                "inclination_deg": 99.09,
                "period_min": 103.267,
                "track_spacing_deg": 1.4343,
                "minimum_drift": True,
            },
        ),
        ("season --altitude 1000 --ltan 18:00", {"max_eclipse_min": printed("13.0"), "eclipse_days": 58}),
        ("decay --altitude 500 --to-altitude 400 --ballistic 50 --atmosphere exponential", {"days": 321.4}),
        ("transfer --altitude 893.8 --to-altitude 1072.2 --isp 300", {"delta_v_m_s": 156.4, "mass_ratio": 1.055}),
    ],
)
def test_the_commands_print_one_object(cli, command, expected):
    found = json.loads(cli("design", *command.split(), "--format", "json").out)
    for key, value in expected.items():
        assert found[key] == (pytest.approx(value, rel=0.002) if isinstance(value, float) else value), key


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("repeat --days 1 --revs 5", "no sun-synchronous orbit exists above 5,974 km"),
        (
            "repeat --days 175 --revs 12 --inclination 200",
            "--inclination: the value 200° is out of range; give 0 to 180°",
        ),
        ("repeat --days 1 --revs 17", "in the atmosphere"),
        ("season --ltan 25:00", "--ltan: the time 25 h is out of range"),
        ("decay --altitude 400 --to-altitude 500", "give a lower final altitude"),
        ("equatorial --altitude 40000", "below the geostationary 35,786 km"),
        ("phasing --site 88,0", "never passes"),
        ("transfer --plot 7", "1: Transfer Δv"),
    ],
)
def test_an_impossible_request_says_why(cli, command, message):
    run = cli("design", *command.split())
    assert (run.status, message in run.err) == (2, True), run.err


def test_the_proton_belt_gets_a_warning(cli):
    assert ["proton belt (1,200" in cli("design", "season", "--altitude", km).err for km in (1100, 1300)] == [
        False,
        True,
    ]
