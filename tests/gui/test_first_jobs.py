"""What a newcomer meets in the first jobs."""

from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import openpyxl
import pytest
import shapely
from PySide6.QtCore import QItemSelectionModel

import swathplan as sp
from planner import choose_file, fill_in, pick
from support import DAY, START, pdf_text
from swathplan.scenario.designing import design_satellites

SITES = "Site ID,Site,Lat,Lon,Deadline,Min incidence,Look side\nN1,Tromsø,69.65,18.96,2026-12-26,,\n"
SITES += "A1,Alert,82.5,-62.3,,89,\n"


def test_the_examples_lakes_stay_beside_a_bay_and_give_way_to_a_sea(open_window):
    planner = open_window(resume=True)
    planner.search("Georgian Bay")
    assert len(planner.targets) == 6 and planner.model.scenario.title == ""
    planner.do(planner.window.edit_actions.undo)
    planner.search("Beaufort Sea")
    assert [each.name for each in planner.targets] == ["Beaufort Sea"]
    assert planner.model.scenario.heading == "Radar accesses: Beaufort Sea"
    planner.do(planner.window.edit_actions.undo)
    assert len(planner.targets) == 5 and planner.model.scenario.title == "Sentinel-1 over the Great Lakes"


def test_the_status_bar_says_why_the_first_access_is_not_the_one_shown(open_window):
    planner = open_window(sp.example().with_window("2026-12-24T17:00Z", 12))
    planner.search("Georgian Bay")
    assert [float(each) < 15 for each in planner.cells("covered_pct")[:3]] == [True, True, False]
    assert planner.message.startswith("Added Georgian Bay.") and planner.message.endswith("2 earlier cover less.")


def test_a_desks_sheet_becomes_a_plan_and_a_workbook_that_names_the_unmet(open_window):
    planner, said = open_window(resume=True), []
    window = planner.window
    Path("sites.csv").write_text(SITES, "utf-8")

    def assign(dialog):
        fill_in(accept=False, latest="Deadline")(dialog)
        planner.wait(lambda: dialog.summary.text() and not dialog._worker.busy)
        said.append(dialog.summary.text())
        dialog.accept()

    planner.do(lambda: window.imports.add_targets([Path("sites.csv")]), assign)
    assert said[0].endswith("Conditions: Look side. Not kept: Site ID.")
    assert [each.request.latest for each in planner.targets] == [START + 6 * DAY, None]
    planner.do(window.plan.switch.click)
    planner.do(window.file_actions.export_schedule, choose_file("plan.xlsx"))
    sheets = {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook("plan.xlsx")}
    assert list(sheets) == ["Overview", "Targets", "Unmet targets", "Schedule", "Assumptions"]
    assert sheets["Overview"][0][0] == "Image time (UTC)" and "time_utc" in sheets["Schedule"][0]
    assert sheets["Targets"][1] == ("Tromsø", 69.65, 18.96, 1, 1, "Latest (UTC): 2026-12-26")
    assert sheets["Targets"][2][4] == 0 and "min_incidence_deg 89" in sheets["Unmet targets"][1][3]
    planner.do(window.file_actions.export_briefing, choose_file("plan.pdf"))
    text = pdf_text("plan.pdf", "-layout")
    assert "Unmet targets" in text and "Every image looks to the right." in text


def test_one_choice_sets_the_mode_of_all_selected_satellites(planner):
    panel = planner.window.satellites
    panel.list.setCurrentRow(1, QItemSelectionModel.SelectionFlag.Select)
    planner.do(lambda: pick(panel.mode, "EW"))
    assert [each.mode.name for each in planner.model.scenario.satellites] == ["EW", "EW"]


@pytest.mark.parametrize("is_over_a_chart", [False, True])
def test_imaged_ground_lets_an_ice_chart_show(open_window, is_over_a_chart):
    planner = open_window(targets=(sp.AreaTarget("Ice", shapely.box(-86, 43, -80, 47)),))
    if is_over_a_chart:
        Path("chart.wkt").write_text(shapely.box(-85, 44, -81, 46).wkt)
        planner.do(lambda: planner.window.imports.add_layers([Path("chart.wkt")]))

    def reds():
        picture, spot = planner.map.grab().toImage(), planner.point((-84.3, 44.5))
        return np.array([picture.pixelColor(spot.x() + step, spot.y()).red() for step in range(24)])

    planner.do(lambda: planner.window.area.show_panel("Coverage"))
    planner.do(lambda: planner.model.set_cursor(1e12))
    # Hatching leaves most pixels in the chart's pale colour, between darker lines. A fill is dark blue all over.
    assert (np.median(reds()) > 150 and np.ptp(reds()) > 60) == is_over_a_chart


def test_a_designs_name_follows_its_repeat_cycle_until_it_is_typed(planner):
    planner.do(lambda: planner.window.navigation.show_workspace("Design"))
    designs = planner.window.design.designs
    orbits = [sp.start_design(name).orbit for name in ("NISAR", "TerraSAR-X")]
    planner.do(lambda: designs.edit(replace(designs.design, orbit=orbits[0])))
    assert [each.name for each in planner.model.scenario.designs] == ["Design 12/173"]
    planner.do(lambda: designs.edit(replace(designs.design, name="Mine")))
    planner.do(lambda: designs.edit(replace(designs.design, orbit=orbits[1])))
    assert [each.name for each in planner.model.scenario.designs] == ["Mine"]


def test_eclipses_and_contacts_are_closed_until_they_are_needed(planner):
    docks = planner.window.docks
    assert docks["Eclipses"].isHidden() and docks["Contacts"].isHidden()
    planner.do(lambda: planner.model.edit("add", stations=(sp.Station("Svalbard", 78.2, 15.4),)))
    assert docks["Eclipses"].isHidden() and not docks["Contacts"].isHidden()
    assert planner.window.area.front_table == "Schedule" and planner.window.schedule.table.visibleRegion()
    planner.do(docks["Eclipses"].toggleViewAction())
    assert not docks["Eclipses"].isHidden()


def test_a_sheets_ids_angles_and_priorities_in_words_are_kept(planner):
    Path("desk.csv").write_text("Req No,Place,Lat,Lon,Urgency,From,Max inc\nR7,Oslo,59.9,10.7,High,35,40\n")
    roles = fill_in(label="Req No", name="Place", priority="Urgency", min_incidence_deg="From")
    planner.do(lambda: planner.window.imports.add_targets([Path("desk.csv")]), roles)
    added = planner.targets[-1]
    assert (added.name, added.priority) == ("R7 Oslo", 3)
    assert added.request == sp.Request(min_incidence_deg=35, max_incidence_deg=40)


def test_an_ice_chart_becomes_one_target_and_the_briefing_gives_a_places_longest_wait(open_window):
    planner = open_window(resume=True)
    window, boxes = planner.window, (shapely.box(-145, 71, -140, 73), shapely.box(-140, 71, -135, 73))
    Path("chart.wkt").write_text("\n".join(each.wkt for each in boxes))
    planner.do(lambda: window.imports.add_layers([Path("chart.wkt")]))
    planner.do(window.layers.own.as_target)
    (target,) = planner.targets
    assert target.name == "chart" and target.shape.equals(shapely.box(-145, 71, -135, 73))
    planner.do(lambda: window.area.show_panel("Coverage"))
    planner.do(lambda: pick(window.coverage.lists["map"], "Longest gap (h)"))
    planner.do(window.file_actions.export_briefing, choose_file("ice.pdf"))
    longest_h = window.coverage_model.report.revisit.values["max_gap_h"].max()
    assert f"one place waits up to {longest_h:.0f} h" in pdf_text("ice.pdf")


def test_export_beside_the_unmet_targets_writes_those(open_window):
    planner = open_window(targets=(sp.PointTarget("Oslo", 59.9, 10.7), sp.PointTarget("South Pole", -90, 0)))
    plan = planner.window.plan
    planner.do(plan.switch.click)
    plan.tabs.setCurrentWidget(plan.table)
    planner.do(plan.export, choose_file("unmet.csv"))
    assert [line.split(",")[0] for line in Path("unmet.csv").read_text("utf-8-sig").splitlines()[1:]] == ["South Pole"]


def test_a_design_from_the_trade_leaves_ones_own_to_compare_with(planner):
    planner.do(lambda: planner.model.edit("add", satellites=design_satellites(sp.start_design("NISAR"))))
    for name in ("TerraSAR-X", "NISAR"):
        found = replace(sp.example(), satellites=design_satellites(replace(sp.start_design(name), satellites=2)))
        planner.do(partial(planner.window.navigation.open_design, found))
    scenario = planner.model.scenario
    assert [each.name for each in scenario.designs] == ["Design 12/173", "Design 12/173, earlier"]
    assert [each.enabled for each in scenario.satellites] == [True, True, False]


def test_the_window_fits_1920_by_1080_at_double_size(planner):
    least = planner.window.minimumSizeHint()
    assert least.width() <= 960 and least.height() <= 500


def test_the_satellite_that_is_highlighted_is_the_one_that_the_controls_act_on(planner):
    panel = planner.window.satellites

    def highlighted():
        return [each.text().partition(",")[0] for each in panel.list.selectedItems()]

    planner.do(lambda: panel.add([sp.mission("NISAR"), sp.mission("PAZ")]))
    assert highlighted() == [panel.current().name] == ["PAZ"]
    planner.do(panel.delete)
    assert highlighted() == [panel.current().name] == ["NISAR"]


def test_the_opening_examples_satellites_do_not_count_in_a_design(open_window):
    planner = open_window(resume=True)
    planner.do(lambda: planner.window.navigation.show_workspace("Design"))
    designs = planner.window.design.designs
    planner.do(lambda: designs.edit(replace(designs.design, satellites=2)))
    assert [each.enabled for each in planner.model.scenario.satellites] == [False, False, True, True]
