"""Lives, families, whose count a revolution is, times shown as known, and the correction of old projects."""

import json
from dataclasses import replace
from datetime import UTC, datetime
from functools import cache
from pathlib import Path

import astropy_iers_data
import numpy as np
import openpyxl
import pytest

import samples
import swathplan as sp
from support import DATA, DAY, START, designed, oracle_satellite, read_rows
from swathplan.base.time import format_as_known
from swathplan.earth import frames
from swathplan.scenario.missions import mission_bands

TORONTO = sp.find_targets("Toronto")
OLD = DATA / "version-1-missions.swathplan"


def day(text):
    return datetime.fromisoformat(text).replace(tzinfo=UTC)


@pytest.mark.parametrize(
    ("name", "start", "reason"),
    [
        ("Sentinel-1D", "2025-09-01", "it was launched on 2025-11-04"),
        ("Sentinel-1D", "2025-12-01", "it was not on a known track from 2025-11-04 to 2026-01-17"),
        ("Sentinel-1B", "2022-01-01", "its mission ended on 2021-12-23"),
        ("Sentinel-1C", "2026-06-10", "it was not on a known track from 2026-06-09 to 2026-06-24"),
        ("SEASAT", "1978-10-11", "its mission ended on 1978-10-10"),
        ("COSMO-SkyMed 1", "2026-01-01", "it is not known to keep its track after 2024-10-06"),
    ],
)
def test_outside_a_life_there_is_no_row_and_the_reason_is_given(cli, name, start, reason):
    run = cli("access", "--satellite", name, "--target", "Toronto", "--start", start)
    assert (run.rows, f"warning: {name}: {reason}" in run.err) == ([], True)
    assert "No satellite flies in this window" in run.err


@pytest.mark.parametrize("name", mission_bands())
def test_a_built_in_orbit_starts_after_its_launch_on_a_positive_revolution(name):
    satellite = sp.mission(name)
    start = satellite.orbit.arcs[0].valid_from
    assert start > satellite.life.launched
    assert sp.find_nodes([satellite], start, start + DAY)["revolution"].min() > 0


def test_element_sets_are_not_flown_before_the_launch_and_are_marked_after_the_end():
    [satellite] = [
        each for each in sp.read_satellites(DATA / "missions" / "kept_back.tle") if each.name == "SENTINEL-1D"
    ]
    early = sp.find_accesses([satellite], TORONTO, day("2025-09-01"), day("2025-10-01"))
    assert (len(early), "launched on 2025-11-04" in early.warnings[0]) == (0, True)
    late = sp.find_accesses([oracle_satellite("SENTINEL-1A")[0]], TORONTO, START, START + 12 * DAY)
    assert all("after the mission's end" in each for each in late["notes"]) and len(late)


def test_an_unknown_satellites_count_never_goes_below_zero():
    satellite, epoch = oracle_satellite("ISS")
    young = replace(satellite, orbit=sp.Sgp4Orbit((replace(satellite.orbit.element_sets[0], revolution=5),)))
    nodes = sp.find_nodes([young], epoch - DAY, epoch)
    assert np.isnan(nodes["revolution"][0]) and np.nanmin(nodes["revolution"]) == 0
    assert "had not been launched" in nodes.warnings[0]


def test_a_window_over_two_phases_equals_the_two_apart():
    satellite, targets = sp.mission("Sentinel-1C"), [*TORONTO, *sp.find_targets("Lake Erie")]
    edges = [day(text) for text in ("2026-05-28", "2026-06-15", "2026-07-06")]
    whole = sp.Scenario([satellite], targets, edges[0], edges[2])
    apart = [sp.find_accesses([satellite], targets, *edges[n : n + 2]) for n in (0, 1)]
    for name in ("time_utc", "revolution", "relative_orbit", "covered_pct"):
        np.testing.assert_array_equal(sp.find_schedule(whole)[name], np.concatenate([each[name] for each in apart]))
    assert min(map(len, apart)) > 5
    plan = sp.find_plan(replace(whole, targets=TORONTO, rules=sp.Rules(every_days=20, duty_s=20)))
    assert len(plan.schedule) == 2
    layers = sp.find_layers(sp.find_schedule(whole), ["swaths"])
    assert set(layers["swaths"].table["revolution"]) == set(sp.find_schedule(whole)["revolution"])


def test_a_users_count_carries_through_the_phases():
    satellite = sp.mission("Sentinel-1C")
    renumbered = satellite.with_revolution(sp.RevolutionMark(20_000, satellite.orbit.node_time))
    own, theirs = (sp.find_nodes([each], day("2025-05-01"), day("2025-05-02")) for each in (satellite, renumbered))
    assert set(theirs["revolution"] - own["revolution"]) == {20_000 - 9105}


@pytest.mark.parametrize(
    ("name", "start", "members"),
    [
        ("rcm", "2026-12-21", {"RCM-1", "RCM-2", "RCM-3"}),
        ("Sentinel-1", "2018-01-01", {"Sentinel-1A", "Sentinel-1B"}),
        ("Sentinel-1", "2026-12-21", {"Sentinel-1C", "Sentinel-1D"}),
        ("COSMO-SkyMed", "2026-12-21", {"COSMO-SkyMed 2", "COSMO-SkyMed 4", "CSG-1", "CSG-2", "CSG-3"}),
        ("CSG", "2025-01-01", {"CSG-1", "CSG-2"}),
        ("TerraSAR-X", "2026-12-21", {"TerraSAR-X"}),
    ],
)
def test_a_familys_name_picks_its_members_that_fly(cli, name, start, members):
    assert {
        row["satellite"] for row in cli("nodes", "--satellite", name, "--start", start, "--days", 1).rows
    } == members
    assert {each.name for each in sp.family(name, day(start), day(start) + DAY)} == members


def test_a_fleet_is_picked_from_a_file_by_its_name_and_has_its_modes(cli, real):
    path = real / "elements" / "sar_2026-08-22.tle"
    names = {line.strip() for line in path.read_text().splitlines()}
    for family in ("ICEYE", "Capella", "Umbra", "QPS-SAR", "StriX"):
        run = cli("nodes", "--orbit", path, "--satellite", family, "--start", "2026-08-22", "--days", 0.1)
        assert {row["satellite"] for row in run.rows} == {each for each in names if each.startswith(family.upper())}
    assert [each.name for each in sp.read_satellites(path) if each.mode is None] == []


def test_a_family_takes_one_query(celestrak):
    records = [
        samples.OMM | {"OBJECT_NAME": name, "NORAD_CAT_ID": 900 + n}
        for n, name in enumerate(["ICEYE-X2", "ICEYE-X4", "NICEYEAR"])
    ]
    celestrak.answers.append((200, json.dumps(records)))
    found, _ = sp.fetch_satellites("iceye")
    assert [(each.name, each.mode.name) for each in found] == [("ICEYE-X2", "Strip"), ("ICEYE-X4", "Strip")]
    assert celestrak.asked == ["/gp.php?NAME=ICEYE&FORMAT=JSON"]


def test_each_row_and_the_assumptions_say_whose_count_it_is(tmp_path):
    mine = replace(sp.mission("RCM-1"), name="Mine").with_revolution(sp.RevolutionMark(7, START))
    satellites = [sp.mission("RCM-1"), sp.mission("RADARSAT-2"), mine, designed(altitude_km=700)]
    schedule = sp.find_accesses(satellites, TORONTO, START, START + 6 * DAY)
    expected = {"RCM-1": "operator", "RADARSAT-2": "elements", "Mine": "user", "Design": "design"}
    assert set(zip(schedule["satellite"], schedule["numbering"], strict=True)) == set(expected.items())
    sp.write_schedule(schedule, tmp_path / "a.xlsx")
    said = dict(openpyxl.load_workbook(tmp_path / "a.xlsx")["Assumptions"].values)
    assert "the operator's count, not confirmed by a product" in said["RCM-1"]
    assert "element sets' count; the operator's may differ" in said["RADARSAT-2"]


@pytest.mark.parametrize(
    ("option", "reason"), [("--track=5", "the track is unknown"), ("--planned", "planned is unknown")]
)
def test_a_filter_on_what_is_unknown_says_so(cli, option, reason):
    run = cli("access", "--satellite", "RADARSAT-2", "--target", "Toronto", option)
    assert (run.rows, reason in run.err, "hide all" in run.err) == ([], True, False)
    assert "hide all" in cli("access", "--satellite", "Sentinel-1C", "--target", "Toronto", "--track=5").err


@pytest.mark.parametrize(
    ("error_s", "text"),
    [
        (0, "23:40:38.620"),
        (0.001, "23:40:38.620 ± 0.001 s"),
        (2.3, "23:40:39 ± 3 s"),
        (130, "23:41 ± 3 min"),
        (9000, "23:41 ± 3 h"),
    ],
)
def test_a_time_is_shown_as_finely_as_it_is_known(error_s, text):
    assert format_as_known(day("2026-12-21T23:40:38.620"), error_s) == f"2026-12-21 {text}"


def test_a_calendar_shows_the_error_and_a_file_keeps_its_milliseconds(cli, tmp_path):
    options = "access", "--satellite", "Sentinel-1C", "--target", "Toronto"
    time = datetime.fromisoformat(cli(*options).rows[0]["time_utc"])
    cli(*options, "-o", tmp_path / "a.ics")
    text = (tmp_path / "a.ics").read_bytes().replace(b"\r\n ", b"").decode()
    assert time.microsecond and f"{time + DAY / 172800:%Y-%m-%d %H:%M:%S} ± 3 s" in text


def test_beams_given_to_a_built_in_mode_are_still_incidences(cli):
    rows = cli("access", "--satellite", "Sentinel-1C", "--beam", "30.3:36", "--target", "Alert").rows
    assert len(rows) > 3
    assert all(30.3 <= float(row["incidence_deg"]) <= 36 for row in rows)


@pytest.fixture
def earth_as_predicted(monkeypatch, tmp_path):
    """Use the IERS's predictions with which the old rows were written. Each later table moves their last digits."""
    then = {line[7:15]: line for line in OLD.with_suffix(".iers").read_text().splitlines()}
    lines = Path(astropy_iers_data.IERS_A_FILE).read_text().splitlines()
    (tmp_path / "finals").write_text("\n".join(then.get(line[7:15], line) for line in lines))
    monkeypatch.setattr(astropy_iers_data, "IERS_A_FILE", tmp_path / "finals")
    monkeypatch.setattr(frames, "_orientation_table", cache(frames._orientation_table.__wrapped__))


def test_an_old_project_gives_the_rows_that_it_gave_and_offers_the_correction(cli, earth_as_predicted):
    """The expected rows were written by the release that saved the project."""
    expected = read_rows(OLD.with_suffix(".csv"))
    run = cli("access", OLD, "--columns", ",".join(expected[0]))
    assert run.rows == expected
    assert "TerraSAR-X: the figures of mode StripMap, revolution numbers, track numbers" in run.err
    counts = {row["satellite"]: row["numbering"] for row in cli("nodes", OLD).rows}
    assert counts == {
        **{"Sentinel-1C": "operator", "TerraSAR-X": "elements", "Landsat 9": "elements", "RCM-2": "user"},
        **{"SENTINEL-1D": "operator", "RCM-3": "elements"},
    }


def test_the_correction_takes_one_step_and_keeps_what_the_user_changed(cli, tmp_path):
    saved = sp.read_project(OLD)
    assert "out of date" not in cli("nodes", OLD, "--update-missions", "--save", tmp_path / "new.swathplan").err
    new = sp.read_project(tmp_path / "new.swathplan")
    assert list(new.satellites[:3]) == [sp.mission(each.name) for each in saved.satellites[:3]]
    assert (new.satellites[3].mode, new.satellites[3].revolution) == (
        saved.satellites[3].mode,
        sp.RevolutionMark(7, START),
    )
    before, after = (sp.find_nodes(each.satellites[5:], START, START + DAY) for each in (saved, new))
    assert (set(after["revolution"] - before["revolution"]), new.satellites[5].orbit) == (
        {1},
        saved.satellites[5].orbit,
    )
    assert sp.find_corrections(new) == []
