"""One mission design: its start, its studies, its budgets, its project and the search that finds it."""

import json
from dataclasses import replace

import numpy as np
import pytest

import swathplan as sp
from support import DAY, START
from swathplan.scenario.designing import MISSION_RADARS, REPORTS
from swathplan.studies import catalogue, orbit_maintenance, performance
from swathplan.studies.design_inputs import shared_inputs, texts_from, with_texts

PAGES = {each.name: each for pages in catalogue.DESIGN_PAGES.values() for each in pages}
LAKES = sp.Scenario((), "Great Lakes", START, START + 12 * DAY)


def lines_of(design, project=LAKES):
    return {each.title: each for each in sp.close_budgets(design, project).lines}


@pytest.mark.parametrize("name", [*MISSION_RADARS, *REPORTS])
def test_every_start_is_saved_whole_and_has_all_its_budgets(name, tmp_path):
    scenario = sp.with_design(LAKES, design := sp.start_design(name))
    sp.write_project(scenario, tmp_path / "a.swathplan")
    assert sp.read_project(tmp_path / "a.swathplan").designs == (design,)
    assert "unknown" not in [each.verdict for each in lines_of(design).values()]


def test_a_mission_gives_its_published_orbit():
    designs = map(sp.start_design, ("Sentinel-1D", "ALOS-2"))
    found = [(str(each.orbit.cycle), each.ltan_h) for each in designs]
    assert found == [("12/175", pytest.approx(18, abs=0.1)), ("14/207", pytest.approx(0, abs=0.2))]
    with pytest.raises(sp.InputError, match="no radar is on record for Landsat 9"):
        sp.start_design("Landsat 9")


@pytest.mark.parametrize("page", PAGES)
def test_every_page_runs_on_the_design_and_reads_back_what_it_writes(page):
    design, study = sp.start_design(), PAGES[page]
    texts = texts_from(design, study)
    assert study.answer(texts | ({"grazing": "20"} if page == "cover" else {})).figures
    for each in study.inputs:
        shared = shared_inputs(study).get(each.key)
        if shared and shared.write and each.quantity.kind == "number" and not each.quantity.choices and texts[each.key]:
            value = 0.9 * float(texts[each.key]) or 0.01
            changed = with_texts(design, study, {each.key: str(value)})
            assert float(texts_from(changed, study)[each.key]) == pytest.approx(value, rel=1e-5), each.key


def test_the_summary_agrees_with_the_pages_and_the_schedule():
    design = sp.start_design()
    lines = lines_of(design)
    image, power = (PAGES[each].answer(texts_from(design, PAGES[each])) for each in ("image", "power"))
    assert lines["NESZ"].value == pytest.approx(image["worst_nesz_db"], abs=1e-3)
    assert lines["Solar array power"].value == pytest.approx(power["array_w"], rel=2e-3)
    assert lines["Propellant"].value == pytest.approx(
        orbit_maintenance.make_up(692.83, 100, 2300, 7, isp=220)["propellant_kg"], rel=1e-3
    )
    assert performance.timing(
        **{"height": design.altitude_km, "swaths": texts_from(design, PAGES["timing"])["swaths"]}
    )["all_clear"]
    site = sp.Scenario((), "45,10", design.orbit.node_time, design.orbit.node_time + 36 * DAY)
    schedule = sp.find_schedule(sp.with_design(site, design))
    assert lines_of(design, site)["Longest revisit"].value == pytest.approx(
        np.diff(schedule.accesses.time_s).max() / 86400, abs=1e-3
    )
    assert schedule["azimuth_resolution_m"] == pytest.approx(22.1, abs=0.2)


@pytest.mark.parametrize(
    ("page", "texts", "failed"),
    [
        ("image", {"power": "100"}, ["NESZ"]),
        ("image", {"bandwidth_mhz": "10"}, ["Resolution"]),
        ("data", {"downlink": "100"}, ["Data per orbit"]),
        ("power", {"capacity": "3000"}, ["Battery discharge"]),
        ("make-up", {"ballistic": "1"}, ["Propellant"]),
        ("timing", {"prfs": "1800 1314.6 1715"}, ["Beams with no clear PRF"]),
    ],
)
def test_a_change_fails_its_own_line_which_leads_to_its_page(page, texts, failed):
    lines = lines_of(with_texts(sp.start_design(), PAGES[page], texts))
    assert [(each.title, each.page) for each in lines.values() if each.verdict != "pass"] == [(*failed, page)]


def test_what_is_not_known_does_not_pass_and_stations_give_the_contact_time():
    design = sp.start_design()
    assert lines_of(design, None)["Targets covered"].verdict == "unknown"
    project = sp.with_design(replace(LAKES, stations=[sp.Station("Svalbard", 78.2, 15.4)] * 2), design)
    start_s, end_s = sp.find_contacts(replace(project, stations=project.stations[:1])).spans_s
    assert 1.1 * lines_of(design, project)["Data per orbit"].limit == pytest.approx(
        0.52 * (end_s - start_s).sum() / 175, rel=0.02
    )


def test_the_commands_make_compare_and_read_a_design(cli, tmp_path):
    path = tmp_path / "a.swathplan"
    assert (
        cli(
            "design", "summary", "--target", "Iceland", "--set", "days=3,power=150", "--name", "Low", "--save", path
        ).status
        == 0
    )
    assert cli("design", "summary", "--project", path, "--start-from", "meo-global", "--save", path).rows
    rows = cli("design", "summary", "--project", path, "--compare", "MEO 3/17").rows
    assert (rows[0]["achieved"], rows[0]["other_achieved"]) == ("3 days", "3 days")
    found = json.loads(
        cli("radar", "nesz", "--project", path, "--name", "MEO 3/17", "--far-incidence", "45", "--format", "json").out
    )
    assert found["ground_resolution_m"] == pytest.approx(8.77, abs=0.01) and found["sub_swaths_needed"] == 12
    assert cli("design", "repeat", "--project", path).rows[0]["cycle"] == "3/44"
    assert "Antenna" in cli("design", "summary", "--set", "antenna-length=-1").err


def test_the_search_takes_points_and_planes_and_sizes_the_power_for_an_nesz():
    points = tuple(sp.PointTarget(f"P{each}", 50, 3 * each) for each in range(8))
    ranges = {"altitudes_km": (650, 700), "grazings_deg": (40,), "beams": (2,), "satellites": (2,), "phases": 1}
    trade = sp.find_missions(sp.Requirements(points, **ranges, planes=(1, 2), nesz_db=-24))
    assert {*trade.candidates["planes"]} == {1, 2} and trade.candidates["covered_pct"].min() < 100
    for row in trade.candidates:
        scenario = trade.scenario(int(row.design), START)
        assert row.covered_pct == 100 * len({*sp.find_schedule(scenario)["target"]}) / 8
        (design,) = scenario.designs
        assert (design.imaging.nesz_db.max(), design.radar.power_w) == pytest.approx((-24, row.power_w), rel=1e-4)


def test_the_manuals_worked_design():
    design = with_texts(sp.start_design(), PAGES["repeat"], {"days": "3"})
    design = replace(design, needs=replace(design.needs, revisit_days=3), radar=replace(design.radar, power_w=250))
    one, three, four = (lines_of(replace(design, satellites=count)) for count in (1, 3, 4))
    assert (str(design.orbit.cycle), round(design.altitude_km), round(one["Swath width"].value)) == ("3/44", 666, 248)
    assert [round(each["Targets covered"].value) for each in (one, three)] == [79, 79]
    assert {each.verdict for each in four.values()} == {"pass"}


@pytest.mark.parametrize(
    ("satellites", "is_covered", "share_tracks"), [(1, False, False), (3, False, True), (4, True, False)]
)
def test_a_revisit_passes_only_where_the_targets_are_covered(cli, satellites, is_covered, share_tracks):
    run = cli(
        "design", "summary", "--target", "Great Lakes", "--set", f"need-revisit-days=3,days=3,satellites={satellites}"
    )
    verdicts = {row["budget_line"]: row["verdict"] == "pass" for row in run.rows}
    assert verdicts["Targets covered"] == verdicts["Longest revisit"] == is_covered
    assert ("each ground track is flown by 3" in run.err) == share_tracks


def test_a_peak_power_far_above_any_in_orbit_gets_a_warning(cli):
    # 5,000 W on average, in pulses of 50 µs at under 2 kHz, is over 50 kW in a pulse.
    assert "the peak power is" in cli("radar", "image", "--power", 5000, "--pulse-us", 50).err
    assert "the peak power is" not in cli("radar", "image").err
