import json
from pathlib import Path

import pytest

from support import DECAYING, ORACLE, read_rows, seconds, times

TLE = ORACLE / "oracle.tle"
ERIE = ("--target", "Lake Erie", "--start", "2026-12-21")
ACCESS_COLUMNS = (
    "satellite,mode,target,revolution,relative_orbit,direction,side,time_utc,start_utc,end_utc,incidence_deg,look_deg,"
    "slant_range_km,azimuth_deg,heading_deg,node_time_utc,node_longitude_deg,covered_pct,reachable_pct,sunlit,"
    "orbit_age_days,notes"
)


def test_access_writes_orekits_first_row(cli):
    run = cli("access", "--orbit", TLE, "--satellite", "39634", "--incidence", "10:60", "--side", "both",
              "--target", "44.65,-63.5833", "--start", "2022-02-28T03:00+01:00", "--days", "1")  # fmt: skip
    assert run.out.startswith(ACCESS_COLUMNS)
    assert "not the operator's promise" in run.err
    expected = {
        "time_utc": "2022-02-28T21:55:02.275Z",
        "incidence_deg": "20.3875",
        "look_deg": "18.2513",
        "slant_range_km": "743.450",
        "direction": "ascending",
        "side": "right",
        "revolution": "42119",
    }
    assert {name: run.rows[0][name] for name in expected} == expected


def test_json_csv_table_and_file_hold_the_same_rows(cli, tmp_path):
    command = "access", "--satellite", "sentinel 1c", *ERIE
    rows = cli(*command).rows
    assert len(rows) == 7
    assert [row["time_utc"] for row in json.loads(cli(*command, "--format", "json").out)] == [
        row["time_utc"] for row in rows
    ]
    assert all(row["time_utc"] in cli(*command, "--format", "table").out for row in rows)
    assert cli(*command, "-o", tmp_path / "out.csv").out == ""
    assert read_rows(tmp_path / "out.csv") == rows


def test_options_override_a_project(cli, tmp_path):
    project = tmp_path / "plan.swathplan"
    saved = cli("access", "--satellite", "NISAR", "--satellite", "RCM-1", *ERIE, "--days", "6", "--save", project).rows
    assert cli("access", project).rows == saved
    wanted = [row for row in saved if (row["satellite"], row["direction"]) == ("NISAR", "ascending")]
    assert wanted
    assert cli("access", project, "--satellite", "nisar", "--direction", "ascending").rows == wanted
    later = cli("access", project, "--target", "Great Lakes", "--start", "2027-01-10").rows
    assert len({row["target"] for row in later}) == 5
    assert (later[0]["time_utc"][:10], later[-1]["time_utc"][:10]) == ("2027-01-10", "2027-01-15")


def test_filters_columns_and_a_local_zone(cli):
    rows = cli("access", "--example", "great-lakes", *ERIE, "--track", "55", "--min-covered", "80", "--within", "30:40",
               "--zone", "Asia/Kolkata", "--columns", "relative_orbit,time_utc,time_local").rows  # fmt: skip
    assert [row["relative_orbit"] for row in rows] == ["55", "55"]
    assert rows[0]["time_local"].endswith("+05:30")
    assert seconds(times([rows[0]["time_local"][:-6]]) - times([rows[0]["time_utc"]])) == [5.5 * 3600]


def test_a_width_makes_a_mode_steered(cli):
    rows = cli("access", "--satellite", "NISAR", "--incidence", "20:50", "--swath-km", "30", *ERIE).rows
    assert {row["side"] for row in rows} == {"right"}
    assert max(float(row["covered_pct"]) for row in rows) < 20 < 99 < max(float(row["reachable_pct"]) for row in rows)


def test_nodes_of_a_held_and_renumbered_satellite(cli):
    rows = cli("nodes", "--orbit", TLE, "--satellite", "SENTINEL-1A", "--hold", "12/175",
               "--revolution", "500@2022-03-01T00:00", "--start", "2022-03-01", "--days", "12").rows  # fmt: skip
    assert list(rows[0])[:5] == ["satellite", "revolution", "relative_orbit", "node_time_utc", "node_longitude_deg"]
    assert [int(row["revolution"]) for row in rows] == list(range(501, 676))
    assert sorted(int(row["relative_orbit"]) for row in rows) == list(range(1, 176))


def test_nodes_of_a_design(cli):
    rows = cli("nodes", "--design", "repeat=3/44,ltan=18:00,name=Mine", "--start", "2026-12-21", "--days", "3").rows
    assert (len(rows), rows[0]["satellite"], rows[0]["node_longitude_deg"]) == (44, "Mine", "-90.0000")


def test_state_vectors_set_the_window_and_leave_unknowns_empty(cli, real):
    scene = real / "scenes" / "S1A_IW1_SLC_20220104T170558"
    run = cli(
        "access", "--orbit", scene / "orbit.csv", "--incidence", "20:50", "--target", "40.9473065071,11.0945582958"
    )
    (row,) = run.rows
    assert (row["time_utc"], row["slant_range_km"]) == ("2022-01-04T17:05:58.268Z", "799.927")
    assert [row[name] for name in ("revolution", "node_time_utc", "orbit_age_days")] == ["", "", ""]
    assert "warning" not in run.err


def test_one_failed_satellite_of_several_is_a_warning(cli, tmp_path):
    (tmp_path / "debris.tle").write_text("DEBRIS\n" + DECAYING)
    command = (
        "access",
        "--orbit",
        tmp_path / "debris.tle",
        "--incidence",
        "20:50",
        "--target",
        "Alert",
        "--start",
        "2025-06-01",
    )
    run = cli(*command, "--design", "altitude=700,ltan=06:00")
    assert {row["satellite"] for row in run.rows} == {"Design"}
    assert "warning: DEBRIS: its elements give no valid position from 2025-02-2" in run.err
    assert cli(*command).status == 2


def test_an_empty_answer_is_an_answer_with_a_reason(cli):
    run = cli("access", "--satellite", "NISAR", "--target", "Alert", "--format", "json")
    assert (run.status, json.loads(run.out)) == (0, [])
    assert "Alert lies north of this mode's field of regard" in run.err


def test_missions_and_places_can_be_listed(cli):
    rows = {row["satellite"]: row for row in cli("missions").rows}
    assert {"Sentinel-1A", "PAZ", "CSG-2", "BIOMASS", "ICEYE", "Sentinel-2C"} < rows.keys()
    assert (rows["RCM-2"]["family"], rows["Sentinel-1C"]["dates"]) == (
        "RCM",
        "2025-03-26 to 2026-06-09; from 2026-06-24",
    )
    assert cli("places", "erie").rows[1]["target"] == "Lake Erie, Canada"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--target Halifax", "there is no satellite; give --satellite"),
        ("--satellite NISAR", "there is no target; give --target"),
        ("--satellite Sentinal-1C", "--satellite: 'Sentinal-1C' is not a built-in satellite; did you mean Sentinel-1C"),
        ("--satellite BIOMASS", "has no built-in orbit; give an orbit file"),
        ("--satellite ICEYE", "ICEYE keeps no repeat track"),
        ("--satellite NISAR --incidence 20:40 --roll 0.05@700", "--roll: a roll turns the look angles"),
        ("--satellite NISAR --look 20:40 --roll 0.05", "--roll: '0.05' is not a roll; write"),
        ("--satellite NISAR --min-sun-elevation 95", "--min-sun-elevation: minimum Sun elevation 95° is out of range"),
        ("--satellite Sentinel-1C --mode XW", "--mode: Sentinel-1C has no mode 'XW'; choose from IW, EW, SM"),
        ("--satellite NISAR --incidence 46:29", "--incidence: incidence 46 to 29° is an empty range; give the smaller"),
        ("--satellite NISAR --incidence 20:95", "--incidence: incidence 95° is out of range; give 0 to 90°"),
        ("--satellite NISAR --incidence 30", "--incidence: '30' is not a pair of limits; write MIN:MAX"),
        ("--satellite NISAR --swath-km -5", "--swath-km: swath width -5 km is out of range"),
        ("--satellite NISAR --side up", "--side: side 'up' is unknown; choose from right"),
        ("--satellite NISAR --direction north", "--direction: direction 'north' is unknown; choose ascending"),
        ("--satellite NISAR --target 91,0", "--target: latitude 91 is beyond 90°"),
        ("--satellite NISAR --start 21/12/26", "--start: '21/12/26' is not a time; write it like"),
        ("--satellite NISAR --start 0001-01-01", "--start: time 0001-01-01T00:00:00+00:00 is out of range"),
        ("--satellite NISAR --start 2026-12-21 --end 2026-12-20", "--end: end 2026-12-20 00:00:00 UTC is not after"),
        ("--satellite NISAR --days 0", "--days: a window of 0 days is out of range"),
        ("--satellite NISAR --days 1e12", "--days: a window of 1e+12 days is out of range"),
        ("--satellite NISAR --hold 12/173", "--hold: NISAR has no element set to hold"),
        ("--satellite NISAR --revolution 5", "--revolution: '5' is not a revolution at a time; write N@TIME"),
        ("--satellite NISAR --format xml", "--format: 'xml' is unknown; choose from table"),
        ("--satellite NISAR -o out.xyz", "-o: cannot tell the format of out.xyz; end its name with .csv"),
        ("--satellite NISAR --target Halifax -o nowhere/out.csv", f"cannot write {Path('nowhere/out.csv')}"),
        ("--satellite NISAR --target Halifax --columns time", "--columns: there is no column 'time'"),
        ("--satellite NISAR --zone Mars", "--zone: 'Mars' is not a time zone"),
        ("--design altitud=700", "'altitud' is not a quantity of an orbit; did you mean altitude"),
        ("--orbit absent.tle", "cannot read absent.tle: No such file"),
        ("--orbit TLE --hold 12/175", "--hold: it is for one satellite, and there are 3; pick one"),
        ("--orbit TLE --satellite ISS --hold 175/12", "--hold: a 175/12 cycle needs a period"),
        (
            "--orbit TLE --satellite ISS --target Halifax",
            "ISS is not a known mission, so it has no mode; give --incidence",
        ),
        ("--orbit TLE --satellite MIR", "there is no satellite 'MIR' among those given; choose from SENTINEL-1A"),
    ],
)
def test_bad_input_gets_place_value_and_cure(cli, arguments, message):
    run = cli("access", *(TLE if word == "TLE" else word for word in arguments.split()))
    assert (run.status, run.out) == (2, "")
    assert message in run.err
