"""The Plan and Pairs panels, and the Trade workspace."""

from PySide6.QtCore import QPointF
from PySide6.QtTest import QTest

import swathplan as sp
from checker import Checker, images_of
from planner import LEFT, choose_file, type_in
from support import read_rows


def test_a_plan_follows_its_limits_and_pins_and_exports(open_window, tmp_path, cli):
    planner = open_window(targets=tuple(sp.PointTarget(f"P{n}", 60 + n, 10, priority=n + 1) for n in range(4)))
    panel, last = planner.window.plan, (planner.cells("target")[-1], planner.cells("time_utc")[-1])
    planner.click_cell(planner.window.schedule.table, len(planner.cells("target")) - 1)
    planner.do(planner.window.schedule.pins[0])
    planner.do(planner.window.docks["Plan"].raise_)
    planner.do(panel.switch.click)
    assert "4 images, with a priority score of 10: optimal" in panel.summary.text()
    assert [planner.cells(name)[-1] for name in ("target", "time_utc", "pin")] == [*last, "pinned"]
    assert (
        len(planner.window.timeline_tab.timeline.marks.start)
        == len(planner.window.controller.scene.footprint_shapes)
        == 4
    )
    planner.do(lambda: type_in(panel.form.fields["storage_gbit"], "9"))
    planner.do(lambda: type_in(panel.form.fields["storage_gbit"], "4"))
    assert ["the storage" in each for each in panel.table.model.table["kept_out_by"]] == [True] * 2
    assert panel.charts[0].chart.title == "Storage"
    assert list(Checker(planner.model.scenario).faults(images_of(planner.model.shown))) == []
    sp.write_project(planner.model.scenario, tmp_path / "a.swathplan")
    planner.do(panel.export, choose_file(tmp_path / "plan.csv"))
    assert read_rows(tmp_path / "plan.csv") == cli("plan", tmp_path / "a.swathplan").rows
    planner.do(planner.window.edit_actions.undo)
    assert panel.form.texts()["storage_gbit"] == "9"


def test_pairs_follow_the_filters(planner):
    panel = planner.window.pairs
    planner.do(planner.window.docks["Pairs"].raise_)
    planner.do(lambda: planner.model.narrow(target="Lake Erie"))
    table = panel.table.model.table
    assert ({*table["target"]}, {*table["days"].round(1)}) == ({"Lake Erie"}, {6})
    planner.click_cell(panel.table.view, 1, 5)
    assert planner.model.shown["time_utc"][planner.model.chosen] == table["second_time_utc"][1]


def test_a_found_design_opens_on_the_map_with_one_click(planner):
    planner.do(planner.window.view_actions.workspaces["Trade"])
    page = planner.window.workspaces["Trade"].pages["trade"]
    planner.do(lambda: page.form.set_values({"altitude": "650:700", "grazing": "20", "beams": "4 7", "workers": 1}))
    assert len(page.result.table) and "inputs have changed" in page.warnings.text()
    planner.do(page.search.click)
    chart = page.charts[0]
    best = chart.chart.series[1]
    at = chart.plot.mapFromScene(chart.box.mapViewToScene(QPointF(best.x[0], chart._y(best.y)[0])))
    planner.do(lambda: QTest.mouseClick(chart.plot.viewport(), LEFT, pos=at))
    assert (planner.map.isVisible(), {*planner.cells("satellite")}) == (True, {"Design 3/44"})
    assert planner.window.coverage_model.report.table["covered_pct"][-1] == 100
    planner.do(planner.window.satellites.properties)
    assert planner.window.design.isVisible() and planner.window.design.designs.design.beams.technique == "multibeam"
