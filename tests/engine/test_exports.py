"""Each export, read back by another program's reader."""

import os
import subprocess
import sys
from dataclasses import replace
from datetime import timedelta
from xml.etree import ElementTree

import icalendar
import numpy as np
import openpyxl
import pyogrio
import pytest
import shapely

import swathplan as sp
from support import DAY, START, aware

AWKWARD = ["=1+1", "<b>A&B</b>", 'Å, "x"; \\ ]]>', "#N/A"]
STRAIT = sp.AreaTarget(
    AWKWARD[1],
    sp.shape_from_ring([(178, 64), (-168, 64), (-168, 67), (178, 67)], [[(179, 65), (-179, 65), (-179, 66)]]),
)
TARGETS = STRAIT, *(sp.PointTarget(AWKWARD[n], 75, 20 * n) for n in (0, 2, 3))


@pytest.fixture(scope="module")
def schedule():
    return sp.find_accesses([sp.mission("Sentinel-1C"), sp.mission("RADARSAT-2")], TARGETS, START, START + 3 * DAY)


def test_xlsx_has_real_dates_numbers_and_text(schedule, tmp_path):
    sp.write_schedule(schedule := schedule.where(sp.Filter(direction="ascending")), tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    cells = {each[0].value: each[1:] for each in book["Schedule"].columns}
    assert {(each.value, each.data_type) for each in cells["target"]} == {(name, "s") for name in AWKWARD}
    assert [each.value.isoformat(timespec="milliseconds") + "Z" for each in cells["time_utc"]] == schedule.texts(
        "time_utc"
    )
    assert [each.value for each in cells["incidence_deg"]] == pytest.approx(schedule["incidence_deg"], abs=5e-5)
    assert [each.value is None for each in cells["relative_orbit"]] == list(schedule["satellite"] == "RADARSAT-2")
    assumed = dict(book["Assumptions"].values)
    assert (book["Schedule"].freeze_panes, assumed["Rows"]) == ("A2", "Only accesses with direction ascending.")
    assert "On its 12/175 repeat ground track" in assumed["Sentinel-1C"]


def events(schedule, path):
    sp.write_schedule(schedule, path)
    return {str(each["uid"]): each for each in icalendar.Calendar.from_ical(path.read_bytes()).walk("VEVENT")}


def test_a_calendar_updates_and_does_not_double(schedule, tmp_path):
    first, own = events(schedule, tmp_path / "a.ics"), sp.mission("Sentinel-1C")
    assert [str(each["location"]) for each in first.values()] == list(schedule["target"])
    for event, time_utc in zip(first.values(), schedule["time_utc"], strict=True):
        assert event["dtstart"].dt <= aware(time_utc) < event["dtend"].dt
    late = replace(own, name="S1C", orbit=replace(own.orbit, node_time=own.orbit.node_time + timedelta(seconds=40)))
    second = events(sp.find_accesses([late], TARGETS, START + DAY, START + 3 * DAY), tmp_path / "b.ics")
    assert {(each["dtstart"].dt - first[uid]["dtstart"].dt).seconds for uid, each in second.items()} == {40}
    assert all(each["sequence"] >= first[uid]["sequence"] > 0 for uid, each in second.items())


def read_back(path, layer):
    """By GDAL: the shapes and the columns."""
    if path.suffix == ".geojson":
        about, _, wkb, values = pyogrio.raw.read(path, where=f"layer = '{layer}'")
    elif path.suffix == ".shp":
        about, _, wkb, values = pyogrio.raw.read(path.with_stem(f"a_{layer}"))
    else:
        about, _, wkb, values = pyogrio.raw.read(path, layer=f"a_{layer}" if path.suffix == ".zip" else layer)
    assert about["crs"] == "EPSG:4326"
    return shapely.from_wkb(wkb), dict(zip(about["fields"], values, strict=True))


@pytest.mark.parametrize("suffix", [".gpkg", ".geojson", ".kml", ".kmz", ".shp", ".zip"])
def test_gdal_reads_every_layer_back(schedule, tmp_path, suffix):
    sp.write_layers(layers := sp.find_layers(schedule), path := tmp_path / f"a{suffix}", schedule.scenario)
    assert list(layers) == ["points", "areas", "footprints", "swaths", "tracks", "coverage"]
    for name, (table, own) in layers.items():
        shapes, columns = read_back(path, name)
        assert shapely.area(shapes) == pytest.approx(shapely.area(own), rel=1e-5)
        assert shapely.length(shapes) == pytest.approx(shapely.length(own), rel=1e-5)
        assert np.abs(shapely.bounds(shapes)).max() <= 180
        if "target" in table.columns:
            texts = columns["target"] if "target" in columns else columns["Name"]
            assert all(text.startswith(each) for text, each in zip(texts, table["target"], strict=True))
    lines = shapely.get_parts(read_back(path, "tracks")[0])
    assert max(np.abs(np.diff(shapely.get_coordinates(each)[:, 0])).max() for each in lines) < 6


def test_the_layers_lie_where_the_accesses_are(schedule):
    layers = sp.find_layers(schedule, ["swaths", "tracks"])
    (swaths, shapes), (tracks, lines) = layers["swaths"], layers["tracks"]
    for row in range(len(schedule)):
        same = [
            (t["satellite"] == schedule["satellite"][row]) & (t["revolution"] == schedule["revolution"][row])
            for t in (swaths, tracks)
        ]
        assert shapely.intersects(shapes[same[0]], TARGETS[schedule.accesses.target[row]].shape).any()
        assert (
            shapely.get_coordinates(lines[same[1]])[0]
            == pytest.approx((schedule["node_longitude_deg"][row], 0), abs=1e-4)
            or row < 3
        )


@pytest.mark.parametrize("suffix", [".gpkg", ".geojson", ".kmz", ".shp"])
def test_a_shape_cut_at_180_survives_export_and_import(schedule, tmp_path, suffix):
    sp.write_layers({"areas": sp.find_layers(schedule, ["targets"])["areas"]}, tmp_path / f"a{suffix}")
    [back] = sp.read_targets(tmp_path / f"a{suffix}")
    assert back.name == STRAIT.name
    assert back.shape.symmetric_difference(STRAIT.shape).area < 1e-6


def test_geojson_rings_run_anticlockwise_and_a_geopackage_has_real_times(schedule, tmp_path):
    for suffix in (".geojson", ".gpkg"):
        sp.write_layers(sp.find_layers(schedule, ["footprints", "swaths"]), tmp_path / f"a{suffix}")
    assert shapely.is_ccw(
        shapely.get_exterior_ring(shapely.get_parts(read_back(tmp_path / "a.geojson", "swaths")[0]))
    ).all()
    _, _, _, [times] = pyogrio.raw.read(
        tmp_path / "a.gpkg", layer="footprints", columns=["time_utc"], datetime_as_string=True
    )
    assert [each.replace(".000", "") for each in times] == [
        each.replace(".000", "") for each in schedule.texts("time_utc")
    ]


def test_kml_has_closed_rings_styles_time_spans_and_plain_balloons(cli, schedule, tmp_path):
    sp.write_project(schedule.scenario, tmp_path / "a.swathplan")
    cli("layers", tmp_path / "a.swathplan", "--layer", "footprints", "--layer", "tracks", "-o", tmp_path / "a.kml")
    root = ElementTree.fromstring((tmp_path / "a.kml").read_text("utf-8").replace("xmlns=", "was="))
    assert all((corners := each.text.split())[0] == corners[-1] for each in root.findall(".//LinearRing/coordinates"))
    assert {each.findtext("tessellate") for each in root.iter("LineString")} == {"1"}
    marks = root.find(".//Folder").findall("Placemark")
    assert [each.findtext("TimeSpan/begin") for each in marks] == schedule.texts("start_utc")
    first = marks[np.argmax((schedule["satellite"] == "Sentinel-1C") & (schedule["target"] == AWKWARD[1]))]
    assert root.findtext(f".//Style[@id='{first.findtext('styleUrl')[1:]}']/LineStyle/color") == "ffb27200"
    assert "Target: &lt;b&gt;A&amp;B&lt;/b&gt;" in first.findtext("description")


@pytest.mark.parametrize("suffix", [".xlsx", ".ics", ".gpkg", ".geojson", ".kmz", ".shp", ".zip"])
def test_a_failed_write_leaves_the_old_file(cli, tmp_path, monkeypatch, suffix):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    (tmp_path / f"a{suffix}").write_text("old")
    monkeypatch.setattr("os.fsync", full_disk)
    run = cli("access", "--example", "great-lakes", "--days", 3, "-o", tmp_path / f"a{suffix}")
    assert (run.status, "No space left" in run.err) == (2, True)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_the_machines_time_zone_changes_no_export(schedule, tmp_path):
    sp.write_project(schedule.scenario, tmp_path / "a.swathplan")
    script = f"import swathplan.base.time as t; t.posix_time = lambda: {START.timestamp()}\n"
    script += "from swathplan import *; s = find_schedule(read_project('a.swathplan'))\n"
    script += (
        "write_schedule(s, 'a.xlsx'); write_schedule(s, 'a.ics'); write_layers(find_layers(s, ['footprints']), 'a.kml')"
    )
    found = []
    for zone in ("UTC", "Asia/Kolkata"):
        subprocess.run([sys.executable, "-c", script], cwd=tmp_path, env=os.environ | {"TZ": zone}, check=True)
        starts = [line for line in (tmp_path / "a.ics").read_text("utf-8").splitlines() if line.startswith("DTSTART")]
        found.append(
            (starts, (tmp_path / "a.kml").read_bytes(), list(openpyxl.load_workbook(tmp_path / "a.xlsx").active.values))
        )
    assert found[0] == found[1]


def test_an_overview_is_only_on_request_and_only_for_a_schedules_workbook(cli, tmp_path):
    asked = "--satellite", "NISAR", "--target", "Halifax", "--target", "Alert", "-o", tmp_path / "a.xlsx"
    assert cli("access", *asked).status == 0 and openpyxl.load_workbook(asked[-1]).sheetnames[0] == "Schedule"
    assert cli("access", *asked, "--overview").status == 0
    book = openpyxl.load_workbook(asked[-1])
    assert book["Overview"].max_row == book["Schedule"].max_row
    assert [row[4] for row in book["Targets"].values][1:] == [book["Schedule"].max_row - 1, 0]
    assert "is for a schedule" in cli("coverage", *asked, "--overview").err
    assert "add -o FILE.xlsx" in cli("access", *asked[:-2], "--overview").err
