"""What the map draws, against pyproj and shapely."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
import shapely
from pyproj import Geod, Proj
from PySide6.QtGui import QColor, QImage, QPainter

import swathplan as sp
from planner import ERIE
from support import DAY, START
from swathplan.scenario.operator_plans import Datatake, OperatorPlan
from swathplan_gui.map.base_map import paint_base
from swathplan_gui.map.canvas import Canvas
from swathplan_gui.map.layers import Layers
from swathplan_gui.map.outlines import Shapes
from swathplan_gui.map.overlaps import CELL_PX, count_overlaps
from swathplan_gui.map.projections import PROJECTIONS
from swathplan_gui.map.scene import extent_of
from swathplan_gui.map.view import View
from swathplan_gui.model.map_style import LAYERS, TERRAIN_LAYERS, MapStyle

PROJ = {
    "lon-lat": "+proj=eqc",
    "equal-earth": "+proj=eqearth",
    "mercator": "+proj=merc",
    "north-polar": "+proj=stere +lat_0=90",
    "south-polar": "+proj=stere +lat_0=-90",
    "globe": "+proj=ortho +lat_0=30",
}
NORTHERN = [key for key in PROJECTIONS if key != "south-polar"]


def painted(view, paint):
    image = QImage(view.width, view.height, QImage.Format.Format_RGB32)
    image.fill(QColor("white"))
    with QPainter(image) as painter:
        paint(Canvas(painter, view, MapStyle()))
    return image


def colour_at(image, view, spot):
    return image.pixelColor(*map(int, view.pixel_of(spot))).name()


@pytest.mark.parametrize("key", PROJECTIONS)
def test_projections_agree_with_proj(key):
    lon, lat = np.random.default_rng(1).uniform((-180, -84), (180, 84), (500, 2)).T
    x, y, on_map = PROJECTIONS[key].forward(np.radians(lon), np.radians(lat), np.radians(30))
    expected = np.array(Proj(f"{PROJ[key]} +R=6371000")(lon, lat)) / 6371000
    assert on_map.sum() > 200
    assert np.array([x, y])[:, on_map] == pytest.approx(expected[:, on_map], abs=1e-9)
    back = np.degrees(PROJECTIONS[key].inverse(x[on_map], y[on_map], np.radians(30))[:2])
    assert back == pytest.approx(np.array([lon, lat])[:, on_map], abs=1e-5)


@pytest.mark.parametrize("key", NORTHERN)
def test_lake_erie_keeps_its_true_shape_and_the_scale_is_true(key):
    view = View(PROJECTIONS[key]).fitted(extent_of(sp.find_targets("Lake Erie")))
    centre = view.lon_deg, view.lat_deg
    for bearing in (0, 45, 90):
        lon, lat, _ = Geod(ellps="WGS84").fwd(*centre, bearing, 50e3)
        length_px = np.hypot(*np.subtract(view.pixel_of((lon, lat)), view.pixel_of(centre)))
        assert length_px * view.metres_a_pixel == pytest.approx(50e3, rel=0.01)


def test_zooming_to_a_box_across_180_shows_little_more_than_it():
    box = sp.AreaTarget("Box", sp.shape_from_ring([(179, 0), (179, 1), (-179, 1), (-179, 0)]))
    assert extent_of([box]) == (179, 0, 181, 1)
    view = View().fitted(extent_of([box]))
    assert view.shows((179, 0))
    assert view.shows((-179, 1))
    assert not view.shows((170, 0))


@pytest.mark.parametrize("key", PROJECTIONS)
def test_the_inside_is_filled_and_not_the_outside(qapp, key):
    pole = PROJECTIONS[key].pole or 1
    cap = sp.shape_from_ring([(lon, 60 * pole) for lon in range(0, 360, 10)])
    view = View(PROJECTIONS[key], 180, 45 * pole, width=800, height=600).world()
    image = painted(
        view, lambda canvas: canvas.shapes(Shapes([cap, sp.box(170, 20 * pole - 5, -170, 20 * pole + 5)]), "red", 1, 0)
    )
    inside, outside = ((179.5, 70), (-179.5, 70), (140, 66), (175, 20), (-175, 20)), ((180, 45), (150, 20), (-150, 50))
    assert {colour_at(image, view, (lon, lat * pole)) for lon, lat in inside} == {"#ff0000"}
    assert {colour_at(image, view, (lon, lat * pole)) for lon, lat in outside} == {"#ffffff"}


@pytest.mark.parametrize("key", PROJECTIONS)
def test_no_seam_shows_at_180(qapp, key):
    lat = -86.0 if key == "south-polar" else 67.3
    view = View(PROJECTIONS[key], width=600, height=400).fitted((178, lat - 1, 182, lat + 1))
    image = painted(view, paint_base)
    x, y = map(int, view.pixel_of((180.0, lat)))
    assert {image.pixelColor(x + step, y).name() for step in range(-4, 5)} == {MapStyle().theme.land}


def test_overlaps_are_counted_as_shapely_counts_them():
    shapes = [sp.circle(*spot, 1500) for spot in np.random.default_rng(2).uniform(-40, 40, (30, 2))]
    shapes.append(shapes[0].difference(shapes[0].centroid.buffer(4)))
    view = View(width=800, height=400).world()
    counts = count_overlaps(Shapes(shapes).project(view)[0], 200, 400)
    x, y = np.meshgrid((np.arange(400) + 0.5) * CELL_PX, (np.arange(200) + 0.5) * CELL_PX)
    expected = sum(shapely.contains_xy(shape, *view.unproject(x, y)[:2]).astype(int) for shape in shapes)
    assert expected.max() > 4
    assert (counts != expected).sum() < 0.04 * (expected > 0).sum()


@pytest.mark.parametrize("key", NORTHERN)
def test_labels_do_not_collide(planner, key):
    view = replace(planner.map.view, projection=PROJECTIONS[key]).fitted((-110, 30, -60, 60))
    boxes = []

    def paint(canvas):
        Layers(canvas, planner.window.controller.scene).annotate(canvas)
        boxes.extend(box.adjusted(3, 1, -3, -1) for box in canvas.taken if box.width() > 20)

    painted(view, paint)
    assert len(boxes) > 20
    assert not any(a.intersects(b) for a, b in combinations(boxes, 2))


def test_each_layer_can_be_hidden_and_faded(open_window):
    plan = OperatorPlan("Sentinel-1C", (Datatake("IW", START, START + 12 * DAY, ((-84, 40), (-80, 40), (-82, 48))),))
    planner = open_window(stations=(sp.Station("Gatineau", 45.585, -75.808),), operator_plans=(plan,))
    planner.map.fit((-120, 20, -40, 70))
    planner.settle()
    layers, whole = planner.window.layers, planner.map.grab().toImage()
    for name in LAYERS.keys() - {"coverage", "scenes", *TERRAIN_LAYERS}:
        layers.sliders[name].setValue(10)
        faded = planner.map.grab().toImage()
        layers.boxes[name].click()
        assert whole != faded != planner.map.grab().toImage() != whole, name
        planner.window.appearance.set(MapStyle())
    assert planner.map.grab().toImage() == whole
    assert planner.map.view.shows(ERIE)


def test_resetting_the_layout_puts_the_tables_in_tabs_under_the_map(planner):
    area, docks = planner.window.area, planner.window.docks
    docks["Plan"].setFloating(True)
    docks["Timeline"].hide()
    planner.do(area.reset_layout)
    planner.do(lambda: [area.show_panel(title) for title in ("Eclipses", "Contacts", "Schedule")])
    assert {each.windowTitle() for each in area.tabifiedDockWidgets(docks["Schedule"])} == {
        *("Timeline", "Coverage", "Plan", "Pairs", "Tracks", "Eclipses", "Contacts")
    }
    assert (docks["Schedule"].x(), docks["Schedule"].width()) == (planner.map.x(), planner.map.width())
    assert docks["Timeline"].isVisible()
