"""The studies' pages, and eclipses and contacts on the map."""

from functools import partial

import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest

import swathplan as sp
from planner import LEFT, choose_file, pick, type_in
from support import read_rows
from swathplan.formats.tables.writers import write_chart


def open_page(planner, name):
    planner.do(planner.window.view_actions.workspaces["Design"])
    page = planner.window.design.show_page(name)
    planner.settle()
    return page


def test_a_clicked_repeat_orbit_is_on_the_other_pages_and_on_the_map(planner):
    page = open_page(planner, "repeat")
    assert planner.model.scenario.designs == ()
    chart = page.charts[0]
    at = chart.plot.mapFromScene(chart.box.mapViewToScene(QPointF(1006.2, 3)))
    planner.do(lambda: QTest.mouseClick(chart.plot.viewport(), LEFT, pos=at))
    assert (page.form.texts()["revs"], page.figures.texts["Track spacing"]) == ("41", "8.7805°")
    assert {open_page(planner, each).form.texts()["altitude"][:6] for each in ("season", "image", "power")} == {
        "1006.2"
    }
    assert str(planner.model.scenario.satellites[-1].orbit.cycle) == "3/41" and not page.send.isVisible()
    assert "TOPS" in planner.cells("mode")


def test_plots_follow_a_slider_and_an_impossible_design_says_why(planner):
    page = open_page(planner, "season")
    planner.do(lambda: page.form.sliders["ltan"].setValue(500))
    assert page.form.texts()["ltan"] == "12:00"
    assert page.charts[0].chart.series[0].y.min() > 34
    planner.do(lambda: type_in(page.form.fields["altitude"], "7000"))
    assert "Altitude: no sun-synchronous orbit exists above 5,974 km" in page.error.text()
    assert (page.figures.texts, page.charts[0].chart.series) == ({}, ())
    planner.do(planner.window.edit_actions.undo)
    assert page.form.texts()["altitude"][:5] == "692.8" and page.figures.texts and not page.error.isVisible()


def test_every_page_shows_plots_that_export(planner, tmp_path):
    window = planner.window
    open_page(planner, "image")
    for workspace, groups in (("Design", window.design.tasks.values()), ("Tools", [window.workspaces["Tools"]])):
        planner.do(window.view_actions.workspaces[workspace])
        for tabs, name, page in ((own, *each) for own in groups for each in own.pages.items()):
            planner.do(
                partial(window.design.show_page, name)
                if workspace == "Design"
                else partial(tabs.setCurrentWidget, page)
            )
            if name == "cover":
                planner.do(partial(page.form.set_values, {"days": 12}))
            planner.do(page.charts[0].export, choose_file(path := tmp_path / f"{name}.csv"))
            write_chart(page.result.charts[0], expected := path.with_name("expected.csv"))
            assert read_rows(path) == read_rows(expected) != [], name


def test_inputs_that_are_no_part_of_the_design_are_remembered(open_window):
    first = open_window()
    type_in(open_page(first, "transfer").form.fields["to_altitude"], "650")
    first.window.close()
    assert open_page(open_window(), "transfer").form.texts()["to_altitude"] == "650"


def test_eclipses_and_contacts_reach_the_timeline_the_track_and_their_tables(open_window, tmp_path, cli):
    planner = open_window(satellites=(sp.mission("Landsat 9"),), stations=(sp.Station("Gatineau", 45.585, -75.808),))
    sp.write_project(planner.model.scenario, tmp_path / "a.swathplan")
    for kind in ("eclipses", "contacts"):
        dock, rows = planner.window.docks[kind.capitalize()], cli(kind, tmp_path / "a.swathplan").rows
        planner.do(dock.raise_)
        planner.do(dock.widget().export, choose_file(tmp_path / f"{kind}.csv"))
        assert read_rows(tmp_path / f"{kind}.csv") == rows
        assert len(planner.window.timeline_tab.timeline.marks.events[kind][0]) == len(rows) > 20
    planner.click_cell(dock.widget().table.view, 3)
    assert rows[3]["start_utc"] < planner.window.player.clock.text().replace(" ", "T") < rows[3]["end_utc"]
    assert len(planner.window.controller.scene.choice.tracks.shadows) == 2


def test_the_sunlit_filter(open_window):
    planner = open_window(satellites=(sp.mission("Landsat 9").with_min_sun_elevation(None),))
    assert set(planner.cells("sunlit")) == {"yes", "no"}
    planner.do(planner.window.schedule.filters.sunlit.click)
    assert set(planner.cells("sunlit")) == {"yes"}


def test_the_designs_accesses_have_a_noise_that_follows_its_power(planner):
    page, noises_db = open_page(planner, "image"), []
    for power in ("100", "1000"):
        planner.do(partial(type_in, page.form.fields["power"], power))
        noises_db.append([float(each) for each in planner.cells("nesz_db") if each])
    assert len(noises_db[0]) and np.subtract(*noises_db) == pytest.approx(10, abs=0.11)
    planner.do(lambda: type_in(planner.window.schedule.filters.nesz, "-33"))
    assert len(planner.cells("nesz_db")) == sum(each <= -33 for each in noises_db[1]) > 0


def test_two_designs_are_compared_saved_and_exported_and_a_line_leads_to_its_page(planner, tmp_path):
    page, design = open_page(planner, "image"), planner.window.design
    planner.do(lambda: type_in(page.form.fields["power"], "100"))
    planner.do(next(each for each in design.new_menu.actions() if each.text() == "TerraSAR-X"))
    planner.do(partial(design.setCurrentIndex, 0))
    planner.do(lambda: pick(design.summary.other, "Design 12/175"))
    (line,) = design.summary.lines.findItems("NESZ", Qt.MatchFlag.MatchExactly)
    assert line.text(3).startswith("✗ -17.9") and design.summary.lines.headerItem().text(2) == "Design 11/167"
    planner.do(design.summary.export, choose_file(tmp_path / "a.pdf"))
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")
    planner.do(lambda: design.summary.lines.itemClicked.emit(line, 0))
    assert page.isVisible() and page.form.texts()["antenna_length"] == "4.8"
    sp.write_project(planner.model.project(), tmp_path / "a.swathplan")
    assert [each.radar.power_w for each in sp.read_project(tmp_path / "a.swathplan").designs] == [100, 367]


def test_undo_in_a_tool_takes_back_its_inputs_and_leaves_the_map(planner):
    planner.search("Halifax")
    planner.do(planner.window.view_actions.workspaces["Tools"])
    tools, scenario = planner.window.workspaces["Tools"], planner.model.scenario
    planner.do(partial(tools.setCurrentWidget, page := tools.pages["equatorial"]))
    planner.do(lambda: type_in(page.form.fields["altitude"], "8500", enter=False))
    planner.do(page.form.reset)
    for altitude in ("8500", "6400", "6400"):
        planner.do(planner.window.edit_actions.undo)
        assert (page.form.texts()["altitude"], planner.model.scenario) == (altitude, scenario)
    planner.do(page.send.click)
    assert planner.map.isVisible() and planner.model.scenario.satellites[-1].name == "Design 6,400 km"
