"""Gap maps, revisit maps, mosaics and comparisons in the window."""

import json

import numpy as np
import pytest
import rasterio
from PySide6.QtCore import QPoint, QPointF
from PySide6.QtGui import QColor, QImage
from PySide6.QtTest import QTest

import swathplan as sp
from planner import choose_file, fill_in, pick
from support import pdf_text, read_rows

IN_THE_GAP, IMAGED_ON_DAY_2 = (-85.5, 47.2), (-87.3, 48.3)


def colour(planner, spot):
    return planner.map.grab().toImage().pixelColor(planner.point(spot))


def hover(planner, spot):
    QTest.mouseMove(planner.map, planner.point(spot) + QPoint(3, 3))
    QTest.mouseMove(planner.map, planner.point(spot))
    return planner.window.status.position.text()


@pytest.fixture
def gaps(planner):
    planner.do(planner.window.file_actions.examples["three-day-1974"])
    return planner


def test_the_gap_map_shows_gaps_and_grows_with_the_slider(gaps, cli):
    model, slider = gaps.window.coverage.table.model, gaps.window.player.slider
    share = float(cli("coverage", "--example", "three-day-1974").rows[-1]["covered_pct"])
    assert [model.index(0, column).data() for column in (0, 1)] == ["Great Lakes", f"{share:.1f}"]
    before = colour(gaps, IMAGED_ON_DAY_2)
    gaps.do(lambda: slider.setValue(slider.maximum()))
    assert colour(gaps, IMAGED_ON_DAY_2).lightness() < before.lightness() - 30
    assert colour(gaps, IN_THE_GAP).hue() == pytest.approx(QColor("#d55e00").hue(), abs=5)
    assert "Not imaged" in hover(gaps, IN_THE_GAP)
    assert "First imaged" in hover(gaps, IMAGED_ON_DAY_2)
    gaps.do(gaps.window.docks["Schedule"].raise_)
    assert colour(gaps, IN_THE_GAP).blue() > colour(gaps, IN_THE_GAP).red()


def test_a_revisit_map_follows_edits_and_reads_out_under_the_cursor(gaps, tmp_path):
    panel = gaps.window.coverage
    gaps.do(lambda: pick(panel.lists["map"], "Longest gap (h)"))
    assert "Longest gap (h): 72 " in hover(gaps, IMAGED_ON_DAY_2)
    assert "no access" in hover(gaps, IN_THE_GAP)
    gaps.do(gaps.window.satellites.add_actions[-1], fill_in(pattern="3"))
    assert "Longest gap (h): 24 " in hover(gaps, IMAGED_ON_DAY_2)
    gaps.do(panel.export, choose_file(tmp_path / "a.tif"))
    with rasterio.open(tmp_path / "a.tif") as raster:
        assert (np.nanmin(raster.read(1)), np.nanmax(raster.read(1))) == (0, 3)


def test_comparing_with_a_kept_baseline(gaps, tmp_path):
    panel = gaps.window.coverage
    gaps.do(panel.keep)
    gaps.do(lambda: pick(gaps.window.time_window.direction, "Both directions"))
    gaps.do(panel.export, choose_file(tmp_path / "change.geojson"))
    statuses = {
        each["properties"]["status"] for each in json.loads((tmp_path / "change.geojson").read_text())["features"]
    }
    assert "gained" in statuses
    assert "lost" not in statuses
    assert [title for title, _, _ in panel.table.model.titles[:5]] == [
        "Target",
        "Quantity",
        "Baseline",
        "This scenario",
        "Change",
    ]
    gaps.do(lambda: pick(panel.lists["map"], "Accesses"))
    assert "0.0% lose some" in panel.rule.text()
    gaps.do(panel.stop)
    assert "are imaged" in panel.rule.text()


def test_a_plot_reads_out_and_exports(gaps, tmp_path):
    chart = gaps.window.coverage.charts[0]
    share = chart.chart.series[0].y[-1]
    chart.plot.scene().sigMouseMoved.emit(chart.box.mapViewToScene(QPointF(50, 70)))
    assert chart.readout.text().startswith(f"{share:.4g} at ")
    for name in ("plot.csv", "plot.png"):
        gaps.do(chart.export, choose_file(tmp_path / name))
    assert float(read_rows(tmp_path / "plot.csv")[-1]["Imaged (%)"]) == pytest.approx(share)
    assert QImage(str(tmp_path / "plot.png")).width() == 1600


def test_a_mosaic_is_listed_drawn_and_made_for_the_selected_lake(planner):
    expected = sp.find_mosaic(planner.model.scenario)
    planner.do(lambda: pick(planner.window.schedule.filters.goal, "Mosaic, fewest passes"))
    assert expected.summary in planner.window.schedule.notes.text()
    assert (
        len(planner.cells("target")) == len(planner.window.controller.scene.footprint_shapes) == len(expected.schedule)
    )
    planner.click((-87.0, 43.0))
    assert planner.cells("covered_pct") == ["100.0"]


def test_a_failure_is_shown_in_place_of_old_figures(gaps):
    gaps.do(lambda: pick(gaps.window.coverage.lists["map"], "Accesses"))
    gaps.do(lambda: gaps.model.edit("clear", targets=()))
    assert "no target to lay a grid over" in gaps.window.coverage.warnings.text()
    assert gaps.window.controller.scene.request.overlay is None


def test_the_briefing_holds_the_revisit_map_that_is_shown(gaps, tmp_path):
    gaps.do(lambda: gaps.model.edit("untitle", title=""))
    gaps.do(lambda: pick(gaps.window.coverage.lists["map"], "Longest gap (h)"))
    gaps.do(gaps.window.file_actions.export_briefing, choose_file(path := tmp_path / "a.pdf"))
    pages = pdf_text(path).split("\f")
    assert "Radar accesses: Lake Superior and 4 more" in pages[0]
    assert "a pass over any part of an area" in " ".join(pages[1].split())
    assert "Longest gap (h)" in pages[2]


def test_coverage_says_that_the_filters_do_not_apply(gaps):
    assert gaps.window.coverage.warnings.text() == ""
    gaps.do(lambda: gaps.model.narrow(direction="descending"))
    assert "filters do not apply" in gaps.window.coverage.warnings.text()
