"""Terrain in the window, on a cone whose layover and shadow have a closed form."""

from dataclasses import replace
from threading import Event

import numpy as np
import pytest
import rasterio
from PySide6.QtGui import QColor

import swathplan as sp
from planner import choose_file, fill_in, press, type_in
from support import pdf_text
from swathplan.network import copernicus
from swathplan.terrain.elevation import elevation_model
from swathplan.terrain.profiles import Visibility
from swathplan.terrain.shading import hill_shade
from swathplan_gui import application
from swathplan_gui.map.terrain import COLOURS
from terrains import cone, made_terrain, offset

LON, LAT = 10.77, 46.8
HEIGHT_M, SLOPE_DEG = 2000, 70
AREA = sp.AreaTarget("Cone", sp.circle(LON, LAT, 3))
TOP = sp.PointTarget("Top", LAT, LON)


@pytest.fixture
def terrain(tmp_path):
    return made_terrain(tmp_path / "cone.tif", LON, LAT, cone(HEIGHT_M, SLOPE_DEG), cell_m=60)


def colour_at(planner, bearing, metres):
    spot = tuple(float(each[0]) for each in offset(LON, LAT, bearing, metres))
    return np.array(planner.map.grab().toImage().pixelColor(planner.point(spot)).getRgb()[:3])


def test_hill_shade_is_the_cosine_of_the_angle_to_a_light_in_the_north_west(tmp_path):
    model = elevation_model(made_terrain(tmp_path / "cone.tif", LON, LAT, cone(1000, 30)))
    places = offset(LON, LAT, [315, 135, 0, 0], [900, 900, 4000, 9000])
    expected = np.cos(np.radians([45 - 30, 45 + 30, 45, np.nan]))
    assert hill_shade(model, *places, 10) == pytest.approx(expected, abs=0.005, nan_ok=True)


def test_terrain_is_added_with_its_datum_and_undone(open_window, terrain, tmp_path):
    planner = open_window(targets=(AREA,))
    window, actions = planner.window, planner.window.terrain_actions

    def offered():
        return {
            "clear_pct" in window.schedule.shown_columns(),
            window.schedule.filters.clear_pct.isVisible(),
            not window.coverage.clear_only.isHidden(),
            not window.layers.boxes["terrain"].isHidden(),
            actions.remove.isEnabled(),
            "cone.tif" in planner.map.credits,
        }

    planner.do(window.schedule.filters.more)
    assert offered() == {False}
    (tmp_path / "text.tif").write_text("no heights")
    said = []
    planner.do(actions.add, choose_file(tmp_path / "text.tif"), press("OK", said))
    assert "text.tif" in said[0]
    planner.do(actions.add, choose_file(terrain.sources[0]), fill_in(datum="The WGS 84 ellipsoid"))
    assert (planner.model.scenario.terrain, offered()) == (terrain, {True})
    planner.do(lambda: type_in(window.schedule.filters.clear_pct, "99"))
    assert planner.cells("target") == []
    planner.do(window.edit_actions.undo)
    planner.do(window.coverage.clear_only.click)
    assert planner.model.scenario.terrain == replace(terrain, clear_only=True)
    assert window.plan.clear_only.isChecked()
    planner.do(actions.remove)
    assert offered() == {False}
    planner.do(window.edit_actions.undo)
    assert offered() == {True}


def test_the_chosen_access_shows_its_layover_shadow_and_unknown_ground(open_window, terrain):
    planner = open_window(targets=(sp.AreaTarget("Wide", sp.circle(LON, LAT, 8)),), terrain=terrain)
    row = int(np.argmax(planner.model.shown["covered_pct"]))
    planner.do(lambda: planner.model.choose(row))
    layers = ("masks", True, 1), ("targets", False, 1), ("night", False, 1), ("tracks", False, 1)
    planner.do(lambda: planner.model.edit_display("", layers=tuple(sp.LayerSetting(*each) for each in layers)))
    # At the time of the access, the beam is drawn across the cone.
    planner.do(lambda: planner.model.set_cursor(0))
    access = planner.model.shown[row]
    toward = access.azimuth_deg
    for turn, kind in ((20, Visibility.LAYOVER), (180, Visibility.SHADOW)):
        assert tuple(colour_at(planner, toward + turn, 600)) == QColor(COLOURS[kind]).getRgb()[:3]
    (red, _, blue), (clear_red, _, clear_blue) = (colour_at(planner, 180, each) for each in (7000, 5000))
    assert red - blue > clear_red - clear_blue + 50

    profile = planner.window.inspector.profile.profile
    shadow_m = profile.x_m[:-1][profile.classes == Visibility.SHADOW]
    assert shadow_m.max() == pytest.approx(HEIGHT_M * np.tan(np.radians(access.incidence_deg)), abs=60)
    assert not set(profile.x_m[profile.ray_ends]) & set(shadow_m)


def test_an_access_off_the_model_says_why_it_has_no_mask(open_window, terrain):
    planner = open_window(targets=(sp.PointTarget("Far", LAT + 1, LON),), terrain=terrain)
    assert "no elevation model has heights there" in planner.window.inspector.no_terrain.text()
    assert planner.window.inspector.profile.isHidden()


def test_a_height_is_stated_and_left_unstated(open_window, terrain):
    planner = open_window(targets=(TOP,), terrain=terrain)
    planner.do(lambda: planner.model.select_target("Top"))
    for typed, shown in (("0", "0.0 m"), ("", "2000.0 m\nfrom the terrain")):
        planner.do(planner.window.targets.properties, fill_in(height_m=typed))
        assert planner.window.inspector.values["height_m"].text() == shown


def test_a_download_fails_is_cancelled_and_succeeds(open_window, terrain, monkeypatch):
    planner = open_window(targets=(TOP,), terrain=terrain)
    actions, said = planner.window.terrain_actions, []
    # The tests' address of the service is no real one.
    planner.do(actions.download, press("OK", said))
    assert "Copernicus" in said[0]

    def endless(scenario, progress):
        while not Event().wait(0.01):
            progress(0.5)

    monkeypatch.setattr(copernicus, "fetch_terrain", endless)
    actions.download.trigger()
    planner.wait(lambda: planner.window.status.progress.isVisible() and planner.window.status.bar.value() == 500)
    planner.do(planner.window.status.cancel)
    assert planner.model.scenario.terrain == terrain
    monkeypatch.setattr(copernicus, "fetch_terrain", lambda scenario, progress: scenario)
    planner.do(actions.download)
    assert planner.model.scenario.terrain.sources == (*terrain.sources, "copernicus")
    assert "Airbus" in planner.map.credits


def test_the_dem_option_is_checked(terrain, tmp_path):
    options = {"dem": list(terrain.sources), "dem_datum": "ellipsoid"}
    assert application.with_terrain(sp.example(), options).terrain == terrain
    with pytest.raises(sp.InputError, match=r"--dem: .*lost\.tif"):
        application.with_terrain(sp.example(), {"dem": [str(tmp_path / "lost.tif")]})


def test_the_tracks_are_compared_mapped_exported_and_briefed(open_window, terrain, tmp_path):
    planner = open_window(targets=(AREA,), terrain=terrain)
    window, panel = planner.window, planner.window.tracks
    planner.do(window.docks["Tracks"].raise_)
    table = panel.table.model.table
    assert sorted(table["relative_orbit"]) == sorted(set(planner.model.shown["relative_orbit"]))
    overlay = window.controller.scene.request.overlay
    # Level ground 2.8 km north of the top lies across no look direction from the cone.
    north = tuple(float(each[0]) for each in offset(LON, LAT, 0, 2800))
    assert overlay.text_at(north) == f"Seen by {len(table)} of {len(table)} tracks"
    assert overlay.text_at((LON + 1, LAT)) == ""

    planner.click_cell(panel.table.view, len(table) - 1)
    assert window.controller.scene.request.overlay is None
    assert planner.model.shown[planner.model.chosen].relative_orbit == table["relative_orbit"][-1]

    planner.do(panel.export_masks, choose_file(tmp_path / "masks.tif"))
    with rasterio.open(tmp_path / "masks.tif") as file:
        assert file.count == len(table) + 1
    planner.do(window.file_actions.export_briefing, choose_file(tmp_path / "brief.pdf"))
    text = pdf_text(tmp_path / "brief.pdf")
    assert "Seen by no track" in text and "Layover and shadow on the best track" in text and "Downslope" in text
