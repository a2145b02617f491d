"""Each target's own conditions, from files and in Python, and ground stations with their masks."""

import json
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

import swathplan as sp
from checker import angles_deg, elapsed_s
from support import DAY, START, designed
from swathplan.base.time import seconds_of

SATELLITE = designed(sp.Mode((20, 45), "both"), altitude_km=700, inclination_deg=98)
SITE = sp.PointTarget("Site", 70, 20)
SEA = sp.AreaTarget("Sea", sp.box(10, 69, 16, 71))
CONDITIONS = [
    (
        sp.Request(earliest=START + DAY, latest=START + 3 * DAY),
        lambda row: START + DAY < row.time_utc < START + 3 * DAY,
    ),
    (sp.Request(min_incidence_deg=28, max_incidence_deg=38), lambda row: 28 <= row.incidence_deg <= 38),
    (sp.Request(direction="descending"), lambda row: row.direction == "descending"),
    (sp.Request(side="left"), lambda row: row.side == "left"),
    (sp.Request(min_azimuth_deg=250, max_azimuth_deg=70), lambda row: not 70 < row.azimuth_deg < 250),
]


def accesses(targets, satellite=SATELLITE, days=5):
    return sp.find_accesses(satellite, targets, START, START + days * DAY)


@pytest.mark.parametrize("target", [SITE, SEA], ids=["point", "area"])
@pytest.mark.parametrize(("request_", "holds"), CONDITIONS)
def test_a_condition_binds_its_own_target_and_no_other(target, request_, holds):
    free = accesses(target)
    both = accesses([replace(target, name="Bound", request=request_), target])
    expected = [row.time_utc for row in free if holds(row)]
    assert 0 < len(expected) < len(free)
    assert [row.time_utc for row in both if row.target == "Bound"] == expected
    assert [row.time_utc for row in both if row.target != "Bound"] == [row.time_utc for row in free]


def test_coverage_counts_only_what_a_request_allows():
    late = replace(SEA, name="Late", request=sp.Request(earliest=START + DAY / 2, direction="ascending"))
    covered_pct = sp.find_coverage(accesses([late, SEA], days=1)).table["covered_pct"]
    alone = sp.find_schedule(sp.Scenario(SATELLITE, SEA, START + DAY / 2, START + DAY, "ascending"))
    expected_pct = sp.find_coverage(alone).table["covered_pct"][0] if len(alone) else 0
    assert covered_pct[0] == pytest.approx(expected_pct, abs=0.01) and covered_pct[0] < covered_pct[1] - 1


def test_a_request_chooses_among_a_satellites_modes():
    satellite = sp.mission("Sentinel-1C")
    found = accesses(replace(SITE, request=sp.Request(modes=["ew"])), satellite, 12)
    assert {*found["mode"]} == {"EW"}
    assert list(found["time_utc"]) == list(accesses(SITE, satellite.with_mode("EW"), 12)["time_utc"])


@pytest.mark.parametrize(
    ("request_", "named"),
    [
        (sp.Request(direction="ascending", min_incidence_deg=60), "min_incidence_deg 60"),
        (sp.Request(earliest=START + 9 * DAY, min_incidence_deg=25), "earliest 2026-12-30"),
        (sp.Request(modes=["Spotlight"]), "modes Spotlight"),
    ],
)
def test_an_empty_schedule_and_plan_name_the_condition(request_, named):
    found = accesses(replace(SITE, request=request_))
    assert not len(found) and named in " ".join(found.warnings)
    assert named in sp.find_plan(found.scenario).left_out["kept_out_by"][0]


@pytest.mark.parametrize(
    ("conditions", "message"),
    [
        ({"earliest": "2026-12-23", "latest": "2026-12-22"}, "is not after earliest"),
        ({"min_incidence_deg": 40, "max_incidence_deg": 30}, "40 is not below max_incidence_deg 30"),
        ({"min_azimuth_deg": 40}, "only one end"),
        ({"stack": 3, "every_days": 2}, "remove stack or every_days"),
        ({"direction": "up"}, "choose ascending or descending"),
        ({"every_days": 0}, "every_days"),
    ],
)
def test_contradictory_conditions_are_refused(conditions, message):
    with pytest.raises(sp.InputError, match=message):
        sp.Request(**conditions)


def test_a_files_columns_are_requests_and_an_empty_cell_binds_nothing(tmp_path, cli):
    path = tmp_path / "requests.csv"
    path.write_text(
        "name,lat,lon,earliest,latest,min_incidence_deg,max_incidence_deg,direction,every_days\n"
        "A,70,20,2026-12-22,2026-12-24,32,44,Ascending,2\nB,70,20,,,,,,\n"
    )
    expected = sp.Request(START + DAY, START + 4 * DAY, 32, 44, direction="ascending", every_days=2)
    assert [each.request for each in sp.read_targets(path)] == [expected, None]
    result = cli("access", "--satellite", "Sentinel-1", "--targets", path, "--start", "2026-12-21", "--days", "12")
    assert {row["direction"] for row in result.rows if row["target"] == "A"} == {"ascending"}
    assert {row["direction"] for row in result.rows if row["target"] == "B"} == {"ascending", "descending"}

    path.write_text("name,lat,lon,min_incidence_deg,max_incidence_deg\nA,70,20,30,40\nB,70,20,45,35\n")
    with pytest.raises(sp.InputError, match=r"line 3: min_incidence_deg 45 is not below"):
        sp.read_targets(path)


def test_a_features_properties_are_a_request_unless_they_mean_something_else(tmp_path):
    path = tmp_path / "sites.geojson"
    properties = {"name": "A", "max_incidence_deg": 35, "direction": None, "latest": "No"}
    path.write_text(json.dumps({"type": "Feature", "properties": properties, "geometry": SEA.shape.__geo_interface__}))
    with pytest.warns(sp.FileWarning, match="not used: latest"):
        assert sp.read_targets(path)[0].request == sp.Request(max_incidence_deg=35)


def test_a_file_gives_drifts_and_timed_tracks(tmp_path):
    path = tmp_path / "moving.csv"
    path.write_text(
        "name,lat,lon,fix_time,speed_kn,course_deg\nShip,60,0,2026-12-21,10,45\n"
        "Floe,80,0,2026-12-21,,\nFloe,79.9,0.1,2026-12-22,,\n"
    )
    ship, floe = sp.read_targets(path)
    assert (ship.motion.time, ship.motion.speed_m_s, ship.motion.course_deg) == (START, pytest.approx(5.14444), 45)
    assert floe.motion == sp.TimedTrack([(START, 80, 0), (START + DAY, 79.9, 0.1)])


def test_stations_come_from_a_file_each_with_its_mask(tmp_path, cli):
    path = tmp_path / "stations.csv"
    path.write_text("name,lat,lon,mask_deg,horizon\nHigh,78,15,20,\nUsual,78,15,,\nHills,78,15,2,0:2 90:30 180:2\n")
    stations = sp.read_stations(path)
    assert [(each.mask_deg, len(each.horizon)) for each in stations] == [(20, 0), (5, 0), (2, 3)]
    rows = cli(
        "contacts", "--satellite", "Sentinel-1C", "--stations", path, "--start", "2026-12-21", "--days", "1"
    ).rows
    assert {row["station"] for row in rows} == {"High", "Usual", "Hills"}
    assert min(float(row["max_elevation_deg"]) for row in rows if row["station"] == "High") > 20


def test_contacts_under_a_horizon_and_their_peaks_equal_a_scan():
    station = sp.Station(
        "Hills", 78, 15, mask_deg=4, horizon=((0, 2), (90, 30), (180, 2), (260, 2), (270, 15), (300, 2))
    )
    scenario = sp.Scenario(SATELLITE, (), START, START + DAY, stations=[station])
    time_s = np.arange(0, 86400, 0.5)
    states = SATELLITE.orbit.states(seconds_of(START) + time_s)
    zenith_deg, azimuth_deg, _, _ = angles_deg(states.position_ecef_m, states.velocity_ecef_m_s, 15, 78)
    mask_deg = np.interp(azimuth_deg, [0, 90, 180, 260, 270, 300, 360], [2, 30, 2, 2, 15, 2, 2]).clip(4)
    seen = np.flatnonzero(90 - zenith_deg > mask_deg)
    runs = np.split(seen, 1 + np.flatnonzero(np.diff(seen) > 1))
    contacts = sp.find_contacts(scenario)
    expected = {"start": [each[0] for each in runs], "end": [each[-1] for each in runs]}
    expected["peak"] = [each[zenith_deg[each].argmin()] for each in runs]
    for name, rows in expected.items():
        assert elapsed_s(scenario, contacts[f"{name}_utc"]) == pytest.approx(time_s[rows], abs=0.6)


def test_a_deadline_is_named_beside_the_condition_that_it_leaves_unmet():
    free = sp.find_accesses("Sentinel-1C", sp.PointTarget("Site", 60, 10), START, START + 12 * DAY)
    first, wanted = free[0], max(free, key=lambda row: abs(row.incidence_deg - free[0].incidence_deg))
    limits = {
        "min_incidence_deg": round(wanted.incidence_deg) - 1,
        "max_incidence_deg": round(wanted.incidence_deg) + 1,
    }
    site = sp.PointTarget("Site", 60, 10, request=sp.Request(latest=first.time_utc + DAY / 24, **limits))
    (reason,) = sp.find_plan(sp.Scenario("Sentinel-1C", site, START, START + 12 * DAY)).left_out["kept_out_by"]
    assert "max_incidence_deg" in reason and "together with latest" in reason
    late = next(row for row in free if abs(row.incidence_deg - round(wanted.incidence_deg)) <= 1)
    assert reason.endswith(f"(the first after the deadline is at {late.time_utc:%Y-%m-%d %H:%M})")


def test_a_condition_that_no_later_deadline_would_meet_is_named_too():
    request = sp.Request(latest=START - DAY, min_incidence_deg=70)
    (reason,) = sp.find_plan(accesses(replace(SITE, request=request)).scenario).left_out["kept_out_by"]
    assert "nor any that meets min_incidence_deg 70" in reason


def test_a_deadline_at_midnight_is_named_as_the_end_of_its_day():
    (warning,) = accesses(replace(SITE, request=sp.Request(latest=START - DAY))).warnings[-1:]
    assert "latest 2026-12-19 24:00" in warning


def test_priorities_in_words_are_scored_with_one_warning(tmp_path):
    (path := tmp_path / "a.csv").write_text("name,lat,lon,priority\nA,1,2,High\nB,1,3,low\nC,1,4,7\n")
    with pytest.warns(sp.FileWarning, match="3 for high") as said:
        assert [each.priority for each in sp.read_targets(path)] == [3, 1, 7]
    assert len(said) == 1


def test_the_overview_says_why_a_target_has_no_row(tmp_path):
    found = accesses(SITE, days=12)
    sp.write_overview(found.where(sp.Filter(statuses=("planned",))), tmp_path / "a.xlsx")
    *_, count, note = list(openpyxl.load_workbook(tmp_path / "a.xlsx")["Targets"].values)[1]
    assert len(found) and (count, note) == (
        0,
        "It may have accesses that this workbook leaves out. Only accesses with statuses planned.",
    )
