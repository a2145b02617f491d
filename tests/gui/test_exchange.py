"""Files in and out of the window."""

import json
import re
import shutil
import subprocess

import pyogrio
import pytest

import samples
import swathplan as sp
from planner import choose_file, fill_in, pick, press
from support import pdf_text


def test_columns_are_assigned_in_a_preview(blank, tmp_path):
    (path := tmp_path / "sites.csv").write_text("What,North,East\n<b>Camp</b>,60,-70\n")

    def assign(dialog):
        blank.wait(lambda: "assign its columns" in dialog.error.text())
        assert dialog.model.index(0, 0).data() == "<b>Camp</b>"
        for role, title in (("name", "What"), ("lat", "North"), ("lon", "East")):
            pick(dialog.roles[role], title)
        blank.wait(lambda: dialog.summary.text() == "1 target. The first is <b>Camp</b>, at 60 N, 70 W.")
        dialog.accept()

    blank.keys("Ctrl+T", choose_file(path), assign)
    assert blank.targets == (sp.PointTarget("<b>Camp</b>", 60, -70),)


def test_a_gis_file_says_what_it_assumed(blank, tmp_path):
    (tmp_path / "a.kml").write_text(samples.KML)
    blank.keys("Ctrl+T", choose_file(tmp_path / "a.kml"), press("OK", said := []))
    assert ([each.name for each in blank.targets], "corridor" in said[0]) == (["Lake", "Camp", "Road"], True)


def test_an_operators_plan_is_a_layer_a_column_and_a_filter(planner, tmp_path):
    when = planner.cells("time_utc")[planner.cells("satellite").index("Sentinel-1C")][:19]
    (tmp_path / "plan.kml").write_text(samples.operator_plan((when, when, "-95,40 -75,40 -75,50 -95,50")))
    planner.do(lambda: planner.window.imports.take([tmp_path / "plan.kml"]))
    assert "status" in planner.window.schedule.shown_columns()
    assert planner.window.controller.scene.datatakes
    planner.do(planner.window.schedule.filters.planned.click)
    assert {each[:14] for each in planner.cells("time_utc")} == {when[:14]}


def test_elements_come_from_celestrak_and_a_refusal_changes_nothing(planner, celestrak):
    celestrak.answers += [(200, json.dumps([samples.OMM])), (403, "Too many")]
    planner.do(planner.window.edit_actions.fetch, fill_in(name="39634"))
    before = planner.model.scenario
    planner.do(planner.window.edit_actions.refresh, press("OK", said := []))
    assert (before.satellites[-1].name, planner.model.scenario, "403" in said[0]) == ("SENTINEL-1A", before, True)


def test_layers_an_orbit_and_a_calendar_go_out(planner, tmp_path):
    file_actions = planner.window.file_actions
    planner.do(lambda: planner.model.narrow(target="Lake Erie"))
    planner.do(file_actions.export_layers, fill_in(), choose_file(tmp_path / "a.gpkg"))
    assert pyogrio.read_info(tmp_path / "a.gpkg", layer="footprints")["features"] == len(planner.cells("target"))
    planner.do(file_actions.export_orbit, choose_file(tmp_path / "a.oem"))
    assert "OBJECT_NAME = Sentinel-1C" in (tmp_path / "a.oem").read_text()
    planner.click_cell(planner.window.schedule.table, 2)
    planner.do(file_actions.export_calendar, choose_file(tmp_path / "a.ics"))
    start = re.sub("[-:]", "", planner.model.shown.texts("start_utc")[2][:19])
    assert re.findall("DTSTART:(.*)Z", (tmp_path / "a.ics").read_text("utf-8")) == [start]


@pytest.mark.skipif(not shutil.which("pdftoppm"), reason="Poppler is not installed")
def test_poppler_reads_the_briefing(planner, tmp_path):
    planner.do(lambda: planner.model.edit("add", targets=(*planner.targets, sp.PointTarget("<b>A&B</b>", 47, -80))))
    planner.keys("Ctrl+P", choose_file(path := tmp_path / "a.pdf"))
    text = pdf_text(path, "-layout")
    text = " ".join(text.split())
    assert [
        each
        for each in (*planner.cells("time_utc"), "<b>A&B</b>", "Great Lakes", "repeat ground track")
        if each not in text
    ] == []
    subprocess.run(["pdftoppm", "-r", "20", path, tmp_path / "page"], check=True)
    assert len(list(tmp_path.glob("page*"))) == len(re.findall(r"page \d", text)) >= 4
