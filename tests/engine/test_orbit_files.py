"""Orbits in from every form and from a stand-in for CelesTrak, and out as OEM."""

import json
import os
import re
from dataclasses import replace
from datetime import UTC, datetime

import numpy as np
import pytest

import swathplan as sp
from samples import OEM, OMM, OMM_FORMS, TLE
from support import DAY, START, designed, seconds
from swathplan.base.time import parse_time, seconds_of, to_seconds
from swathplan.formats.kinds import kind_of
from swathplan.network import celestrak as client

# 7,000 km along each frame's x axis on 2020-12-21, made Earth-fixed by Skyfield.
SKYFIELD_KM = {
    "ICRF": [29.6641, -6999.92309, 14.02706],
    "EME2000": [29.6636, -6999.92309, 14.02763],
    "MOD": [-3.16199, -6999.99928, -0.23524],
    "TOD": [-2.64246, -6999.9995, -0.01003],
    "TEME": [-3.16337, -6999.99929, -0.01003],
}
FRESH = json.dumps([OMM | {"EPOCH": "2026-12-20T00:00:00.000000"}])


@pytest.mark.parametrize("form", OMM_FORMS)
def test_every_omm_form_gives_the_tles_schedule(form, tmp_path):
    (path := tmp_path / "orbit.dat").write_text(OMM_FORMS[form])
    [own], [expected] = sp.read_satellites(path), sp.parse_satellites(TLE)
    start = expected.orbit.element_sets[0].epoch
    found, wanted = (sp.find_accesses([s], sp.find_targets("Oslo"), start, start + 20 * DAY) for s in (own, expected))
    assert list(found["revolution"]) == list(wanted["revolution"]) != []
    assert np.abs(seconds(found["time_utc"] - wanted["time_utc"])).max() < 0.01
    assert kind_of(path) == "orbits"


def test_an_epoch_that_a_spreadsheet_rounded_is_refused():
    with pytest.raises(sp.InputError, match=r"line 2: EPOCH .* has lost its seconds"):
        sp.parse_satellites(OMM_FORMS["csv"].replace(OMM["EPOCH"], "3/20/2021 4:52"))


@pytest.mark.parametrize("frame", SKYFIELD_KM)
def test_oem_frames_agree_with_skyfield(frame):
    [satellite] = sp.parse_satellites(
        OEM.replace("EME2000", frame).replace("2026-355", "2020-356").replace("2026", "2020")
    )
    assert satellite.orbit.position_ecef_m[:, 0] / 1e3 == pytest.approx(SKYFIELD_KM[frame], abs=1e-4)


@pytest.mark.parametrize(
    ("system", "ahead_s"), [("TAI", 37), ("GPS", 18), ("TT", 69.184), ("TDB", 69.1836), ("UT1", -0.1783)]
)
def test_oem_time_systems(system, ahead_s):
    [satellite] = sp.parse_satellites(
        OEM.replace("UTC", system).replace("2026-355", "2020-356").replace("2026", "2020")
    )
    assert seconds(np.datetime64("2020-12-21") - satellite.orbit.utc[0]) == pytest.approx(ahead_s, abs=2e-4)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("EARTH", "MARS", "about 'MARS'"),
        ("EME2000", "RTN", "the frame 'RTN' is not read"),
        ("UTC", "MET", "the time system 'MET' is not read"),
        ("452.448 ", "", "line 9: .* is not a state vector"),
    ],
)
def test_an_oem_that_would_be_flown_wrongly_is_refused(old, new, message):
    with pytest.raises(sp.InputError, match=message):
        sp.parse_satellites(OEM.replace(old, new))


def test_oem_as_xml_and_with_a_gap():
    keys = "EPOCH", "X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT"
    rows = [
        "".join(f"<{k}>{v}</{k}>" for k, v in zip(keys, each.split(), strict=True)) for each in OEM.split("\n")[7:10]
    ]
    about = "".join(f"<{k}>{v}</{k}>" for k, v in re.findall(r"(\w+) = (\w+)", OEM)[1:5])
    vectors = "".join(f"<stateVector>{each}</stateVector>" for each in rows)
    [from_xml] = sp.parse_satellites(
        f"<oem><body><segment><metadata>{about}</metadata>{vectors}</segment></body></oem>"
    )
    [with_gap] = sp.parse_satellites(OEM + OEM.replace("T00:", "T05:"))
    assert (with_gap.name, len(with_gap.orbit.parts)) == ("Round", 2)
    np.testing.assert_array_equal(from_xml.orbit.position_ecef_m, with_gap.orbit.parts[0].position_ecef_m)


@pytest.mark.parametrize("frame", ["EME2000", "ITRF", "TEME"])
def test_a_designed_orbit_written_as_oem_flies_the_same(frame, cli, tmp_path):
    window = "--start", "2026-12-21", "--days", 3
    cli("ephemeris", "--design", "repeat=3/44,ltan=18:00", *window, "--frame", frame, "-o", tmp_path / "a.oem")
    asked = "--incidence", "20:45", "--target", "70,20", *window, "--columns", "revolution,time_utc,incidence_deg"
    rows = cli("access", "--orbit", tmp_path / "a.oem", *asked).rows
    assert rows == cli("access", "--design", "repeat=3/44,ltan=18:00", *asked).rows != []
    state = np.array((tmp_path / "a.oem").read_text().splitlines()[-1].split()[1:], dtype=float)
    is_keplerian = state[3:] @ state[3:] * np.linalg.norm(state[:3]) == pytest.approx(398600.44, rel=0.004)
    assert is_keplerian == (frame != "ITRF")


def test_every_real_orbit_file_loads(real):
    counts = {
        path.name: len(sp.read_satellites(path))
        for folder in ("formats", "elements")
        for path in (real / folder).iterdir()
        if not path.name.startswith(("aoi_", "s1c_"))
    }
    by_hand = {
        path.name: {line[2:7] for line in path.read_text().splitlines() if line[:2] == "1 "}
        for path in real.glob("*/*.tle")
    }
    by_hand |= {path.name: json.loads(path.read_text()) for path in real.glob("*/*omm*.json")}
    assert counts == {name: len(by_hand.get(name, "1")) for name in counts}
    assert len(counts) == 16


def test_the_real_orbit_file_has_esas_positions_and_revolutions(real):
    [path] = (real / "formats").glob("*.EOF")
    [satellite], text = sp.read_satellites(path), path.read_text()
    table = np.array(
        [re.findall(rf"<{tag}[^>]*>(?:UTC=)?(.*)</{tag}>", text) for tag in ("UTC", "X", "Y", "Z", "Absolute_Orbit")]
    )
    time_s, orbit = to_seconds(table[0].astype("datetime64[us]")), satellite.orbit
    sparse = sp.StateVectorOrbit(orbit.utc[::5], orbit.position_ecef_m[:, ::5], orbit.velocity_ecef_m_s[:, ::5])
    assert np.abs(sparse.states(time_s).position_ecef_m - table[1:4].astype(float)).max() < 0.05
    nodes = sp.find_nodes([satellite], parse_time(table[0, 0]), parse_time(table[0, -1]))
    assert list(nodes["revolution"]) == list(
        table[4].astype(int)[np.searchsorted(time_s, to_seconds(nodes["node_time_utc"]))]
    )
    assert satellite.mode.name == "IW"


def test_the_real_oems_have_nasas_node_and_skyfields_position(real):
    start = datetime(2023, 4, 28, 12, tzinfo=UTC)
    nodes = sp.find_nodes(sp.read_satellites(real / "formats" / "iss_nasa.oem"), start, start + DAY)
    assert abs(seconds(nodes["node_time_utc"][0] - np.datetime64("2023-04-28T13:06:18.101"))) < 0.01
    assert nodes["node_longitude_deg"][0] == pytest.approx(161.72362, abs=0.001)
    [leo] = sp.read_satellites(real / "formats" / "leo_60s.oem")
    assert leo.orbit.position_ecef_m[:, 0] == pytest.approx([-4344745.18, 3444698.10, 3923842.53], abs=0.1)


def age(tmp_path, hours):
    for path in (tmp_path / "home" / "celestrak").iterdir():
        os.utime(path, (path.stat().st_mtime - 3600 * hours,) * 2)


def test_elements_are_fetched_only_on_request_and_once_in_two_hours(celestrak, cli, tmp_path):
    cli("nodes", "--satellite", "Sentinel-1C", "--days", 1)
    celestrak.answers += [(200, FRESH)] * 3
    rows = [
        cli("nodes", "--fetch", name, "--start", "2026-12-21", "--days", 1).rows for name in ("sentinel 1a", "39634")
    ]
    assert rows[0] == rows[1] != []
    age(tmp_path, 2.01)
    sp.fetch_satellites("39634")
    sp.fetch_satellites("ice&eye")
    assert celestrak.asked == ["/gp.php?CATNR=39634&FORMAT=JSON"] * 2 + ["/gp.php?NAME=ICE%26EYE&FORMAT=JSON"]


@pytest.mark.parametrize("answer", [(403, "GP data has not updated"), (301, ""), (500, ""), (404, "No GP data found")])
def test_after_a_refusal_the_saved_elements_stay_and_nothing_is_asked_for_two_hours(celestrak, tmp_path, answer):
    saved = [*sp.parse_satellites(TLE), sp.mission("NISAR")]
    celestrak.answers += [answer, (200, FRESH)]
    for said in (f"status {answer[0]}", "not asked for 120 more minutes"):
        satellites, [warning] = sp.refresh_satellites(saved)
        assert (satellites, said in warning, len(celestrak.asked)) == (saved, True, 1)
    age(tmp_path, 2.01)
    [renewed], _ = sp.refresh_satellites(saved[:1])
    assert [each.epoch.year for each in renewed.orbit.element_sets] == [saved[0].orbit.element_sets[0].epoch.year, 2026]


@pytest.mark.parametrize(
    ("answer", "said"),
    [
        ((200, "No GP data found"), "has no elements"),
        ((404, "No GP data found"), "has no elements"),
        ((200, ""), "has no elements"),
        ((None, ""), "CelesTrak"),
    ],
)
def test_an_empty_or_slow_answer_falls_back_on_the_last(celestrak, tmp_path, monkeypatch, answer, said):
    celestrak.answers += [(200, FRESH), answer]
    first, _ = sp.fetch_satellites("39634")
    age(tmp_path, 3)
    monkeypatch.setattr(client, "PATIENCE_S", 20 if answer[0] else 0.3)
    second, [warning] = sp.fetch_satellites("39634")
    assert (second, said in warning, "is used" in warning) == (first, True, True)


def test_a_page_that_does_not_parse_is_no_refusal(celestrak):
    celestrak.answers += [(200, "<html>Log in</html>"), (200, FRESH)]
    with pytest.raises(sp.SwathplanError, match="sign-in page"):
        sp.fetch_satellites("39634")
    assert sp.fetch_satellites("39634")[0][0].catalogue_number == 39634


def test_offline_a_schedule_still_comes_from_the_saved_elements(celestrak, cli):
    celestrak.shutdown()
    celestrak.server_close()
    run = cli("nodes", "--satellite", "Sentinel-1C", "--refresh", "--days", 1)
    assert (len(run.rows) >= 14, "cannot be reached" in run.err) == (True, True)
    assert cli("nodes", "--fetch", "ISS").status == 2


def test_a_refreshed_built_in_satellite_stays_on_its_track(celestrak, real):
    records = json.loads((real / "elements" / "omm_2026-09-29.json").read_text())
    celestrak.answers.append((200, json.dumps(records)))
    old = sp.mission("Sentinel-1C").with_mode("EW")
    [new, untouched], warnings = sp.refresh_satellites([old, design := designed(altitude_km=700)])
    assert (new.orbit.summary, new.mode, untouched, warnings) == (
        "On its 12/175 repeat ground track of 2026-09-29, fitted to nodes measured since 2025",
        old.mode,
        design,
        [],
    )
    before, after = (sp.find_nodes([each], START, START + DAY) for each in (old, replace(new)))
    assert [list(after[key]) for key in ("revolution", "relative_orbit")] == [
        list(before[key]) for key in ("revolution", "relative_orbit")
    ]


@pytest.mark.parametrize(
    "text",
    [
        "2026/12/21 23:08",
        "21.12.2026 23:08:00",
        "12/21/2026 11:08 PM",
        "21/12/2026 23:08",
        "21-Dec-2026 23:08 UTC",
        "Monday, December 21st, 2026 18:08 -05:00",
        "2026-355T23:08:00Z",
    ],
)
def test_other_spellings_of_a_time(text):
    assert seconds_of(parse_time(text)) == seconds_of(datetime(2026, 12, 21, 23, 8, tzinfo=UTC))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("01/02/2026", "day or the month first"),
        ("1/2/26", "not a time"),
        ("2026-366", "not a time"),
        ("21 Dec 2026 18:00 EST", "not a time"),
    ],
)
def test_an_ambiguous_time_is_refused(text, message):
    with pytest.raises(sp.InputError, match=message):
        parse_time(text)
