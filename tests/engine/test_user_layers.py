"""Rasters and vector files as layers, and their paths in a project."""

import json
import shutil

import numpy as np
import pytest
import rasterio
from pyproj import Geod, Transformer
from rasterio.control import GroundControlPoint

import swathplan as sp
from layer_samples import square, write_chart, write_geojson, write_plain_tiff, write_tiff
from support import DAY, START, designed
from swathplan.formats.kinds import kind_of

NUMBERED = np.arange(60 * 80, dtype=np.int16).reshape(60, 80)


def colour_at(layer, lon_deg, lat_deg, tint=""):
    return layer.picture(np.full((2, 2), float(lon_deg)), np.full((2, 2), float(lat_deg)), tint)[0, 0].tolist()


@pytest.mark.parametrize(
    ("crs", "corner", "size"),
    [
        ("EPSG:4326", (-84, 44), 0.01),
        ("EPSG:4326", (179.6, -16), 0.01),
        ("EPSG:4326", (0, 89), 2.9),
        ("EPSG:32617", (400_000, 4_700_000), 30),
        ("EPSG:32660", (660_000, 7_000_000), 500),
        ("EPSG:2263", (980_000, 200_000), 100),
        ("EPSG:3031", (-400_000, 300_000), 10_000),
    ],
)
def test_every_pixel_is_found_where_its_coordinate_system_puts_it(crs, corner, size, tmp_path):
    raster = sp.open_raster(write_tiff(tmp_path / "a.tif", NUMBERED, crs, corner, size))
    row, column = np.indices(NUMBERED.shape) + 0.5
    lon_deg, lat_deg = Transformer.from_crs(crs, 4326, always_xy=True).transform(
        corner[0] + column * size, corner[1] - row * size
    )
    lon_deg = (lon_deg + 180) % 360 - 180
    np.testing.assert_array_equal(raster.sample(lon_deg, lat_deg), NUMBERED)
    west, south, east, north = raster.extent_deg
    assert ((lon_deg - west) % 360 <= east - west).all() and south <= lat_deg.min() and lat_deg.max() <= north
    assert np.isnan(raster.sample(np.array([-100.0]), np.array([10.0]))).all()


def test_bilinear_samples_lie_on_a_plane_and_take_the_scale_and_the_gaps_of_the_file(tmp_path):
    path = write_tiff(tmp_path / "a.tif", NUMBERED, corner=(0, 60), nodata=0)
    with rasterio.open(path, "r+") as file:
        file.scales, file.offsets = (0.5,), (10,)
    raster = sp.open_raster(path)
    found = raster.sample(np.array([10.75, 0.7]), np.array([39.25, 59.3]), bilinear=True)
    np.testing.assert_allclose(found, [10 + 0.5 * (10.25 + 80 * 20.25), np.nan])
    np.testing.assert_array_equal(raster.read(range(3, 9, 3), range(3, 6, 3)), [[10 + 324 / 2, 10 + 327 / 2]])


@pytest.mark.parametrize("start", [(7.0, 46.0), (179.0, 78.0)])
def test_control_points_place_an_image_to_a_metre_and_its_margin_is_clear(start, tmp_path):
    """The image is 250 by 170 km, with a grid of 21 by 10 points, as a Sentinel-1 GRD has."""
    geod = Geod(ellps="WGS84")

    def place(column, row):
        lon, lat, back = geod.fwd(*(np.full(row.shape, each) for each in (*start, 350.0)), row * 1000)
        return geod.fwd(lon, lat, back + 270, column * 1000)[:2]

    column, row = (each.ravel() for each in np.meshgrid(np.linspace(0, 250, 21), np.linspace(0, 170, 10)))
    points = [GroundControlPoint(*each) for each in zip(row, column, *place(column, row), strict=True)]
    values = np.arange(170 * 250, dtype=np.uint16).reshape(170, 250)
    layer = sp.read_layer(write_tiff(tmp_path / "grd.tiff", values, gcps=points))
    row, column = np.indices(values.shape).reshape(2, -1) + 0.5
    error_km = np.hypot(*np.subtract(layer.raster.pixels_of(*place(column, row)), [column, row]))
    assert error_km.max() < 0.001
    np.testing.assert_array_equal(layer.raster.sample(*place(column, row)), [np.nan, *values.ravel()[1:]])
    assert "no terrain correction" in layer.summary


def test_a_raster_of_gigabytes_is_read_only_where_it_is_looked_at(tmp_path, monkeypatch):
    form = {"width": 50_000, "height": 50_000, "count": 1, "dtype": "uint8", "tiled": True, "sparse_ok": True}
    place = {"crs": "EPSG:4326", "transform": rasterio.Affine(1e-4, 0, 0, 0, -1e-4, 5)}
    with rasterio.open(tmp_path / "big.tif", "w", driver="GTiff", **form, **place) as file:
        file.write(np.full((1, 100, 100), 200, np.uint8), window=((30_000, 30_100), (10_000, 10_100)))
    pixels, read = [], sp.Raster.read

    def counted(raster, columns, rows, band):
        pixels.append((columns.stop - columns.start) * (rows.stop - rows.start))
        return read(raster, columns, rows, band)

    monkeypatch.setattr(sp.Raster, "read", counted)
    layer = sp.read_layer(tmp_path / "big.tif")
    picture = layer.picture(*np.meshgrid(np.linspace(0.98, 1.02, 400), np.linspace(2.02, 1.98, 400)))
    assert (picture[..., 0] == 200).sum() == 100 * 100
    assert sum(pixels) < 2_000_000


def test_colour_palette_and_grey_rasters_get_their_colours(tmp_path):
    red = sp.read_layer(write_plain_tiff(tmp_path / "red.tif", (255, 0, 0), nodata=0))
    assert [colour_at(red, -82, 42), colour_at(red, -70, 42)] == [[255, 0, 0, 255], [0, 0, 0, 0]]
    faint = sp.read_layer(write_plain_tiff(tmp_path / "faint.tif", (1, 2, 3, 99), photometric="rgb", alpha="yes"))
    assert colour_at(faint, -82, 42) == [1, 2, 3, 99]
    palette = {1: (10, 200, 30, 255), 2: (0, 0, 250, 255)}
    classes = sp.read_layer(write_tiff(tmp_path / "p.tif", np.uint8([[1, 2, 9]]), palette=palette, nodata=9))
    assert [colour_at(classes, lon, 43.5) for lon in (-83.5, -82.5, -81.5)] == [*map(list, palette.values()), [0] * 4]
    grey = sp.read_layer(write_tiff(tmp_path / "g.tif", np.float32([[*range(101), np.nan]]), corner=(0, 1)))
    assert grey.stretch == (2, 98)
    assert [colour_at(grey, lon, 0.5)[0] for lon in (0.5, 26.5, 99.5)] == [0, 64, 255]
    assert [colour_at(grey, 50.5, 0.5, "#102030"), colour_at(grey, 101.5, 0.5)] == [[16, 32, 48, 255], [0] * 4]


def cut_short(path):
    path.write_bytes(write_tiff(path, NUMBERED, size=0.1).read_bytes()[:3000])


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda path: None, "the file is not there"),
        (lambda path: path.write_text("<VRTDataset/>"), "it is damaged, cut short or no GeoTIFF"),
        (cut_short, "it is damaged"),
        (lambda path: write_tiff(path, NUMBERED, None, None), "it does not say where it lies"),
        (lambda path: write_tiff(path, NUMBERED, None, (4e5, 5e6), 30), "it names no coordinate system"),
        (lambda path: write_tiff(path, NUMBERED, corner=(4e5, 5e6)), "it lies outside the area of its coordinate"),
        (
            lambda path: write_tiff(path, NUMBERED, gcps=[GroundControlPoint(n, n, n, n) for n in range(4)]),
            "its control points are too few, or lie in one line",
        ),
    ],
)
def test_a_bad_raster_is_refused_with_its_name(make, message, tmp_path):
    make(tmp_path / "a.tif")
    with pytest.raises(sp.InputError, match=rf"a\.tif: {message}"):
        sp.read_layer(tmp_path / "a.tif")


def test_a_raster_is_told_by_its_content(tmp_path):
    assert kind_of(write_plain_tiff(tmp_path / "image.dat", (1, 2, 3))) == "raster"


def test_features_keep_their_attributes_and_are_found_points_first(tmp_path):
    layer = sp.read_layer(write_chart(tmp_path / "chart.geojson"))
    spots = [(-87.5, 42.5), (-78.5, 45.5), (-87, 43.52), (-86.52, 42.5), (-70, 40)]
    assert [layer.feature_at(spot, 0.05) for spot in spots] == [0, 1, 2, 3, None]
    assert layer.features[1].attributes == {"CT": "30", "stage": "new"}
    assert layer.extent_deg == (-88, 42, -78, 46)
    assert layer.targets(1, "Floe")[0].shape.equals(sp.box(-79, 45, -78, 46))
    with pytest.warns(sp.FileWarning, match="priority 'soon' is not a number"):
        assert layer.targets(3) == [sp.PointTarget("Buoy", 42.5, -86.5)]
    classes = layer.classes("CT")
    assert (classes.labels, classes.of_feature.tolist(), classes.is_ordered) == (["30", "90"], [1, 0, -1, -1], True)


def test_a_table_is_a_layer_without_its_bad_rows_and_many_numbers_fall_into_ranges(tmp_path):
    rows = [f"Site {n},{n},{n},{5 * n}" for n in range(21)]
    (tmp_path / "a.csv").write_text("\n".join(["name,lat,lon,thickness", *rows, "Bad,95,0,1"]))
    with pytest.warns(sp.FileWarning, match="left out: line 23: latitude 95"):
        classes = sp.read_layer(tmp_path / "a.csv").classes("thickness")
    assert classes.labels == ["0 to 20", "20 to 40", "40 to 60", "60 to 80", "80 to 100"]
    assert np.bincount(classes.of_feature).tolist() == [4, 4, 4, 4, 5]


def test_features_across_180_degrees_are_found_on_both_sides(tmp_path):
    line = {"type": "LineString", "coordinates": [[179, 5], [-179, 5]]}
    layer = sp.read_layer(write_geojson(tmp_path / "a.geojson", (square(179, 0, 2), {}), (line, {})))
    spots = [(179.5, 1), (-179.5, 1), (-179.5, 5), (0, 5), (0, 1)]
    assert [layer.feature_at(spot, 0.1) for spot in spots] == [0, 0, 1, None, None]
    assert layer.extent_deg == (179, 0, 181, 5)


def test_a_project_finds_its_layers_after_their_folder_is_moved(tmp_path):
    (tmp_path / "before" / "plans").mkdir(parents=True)
    layer = sp.UserLayer(tmp_path / "before" / "charts" / "ice.tif", "Ice")
    scenario = sp.Scenario([designed(altitude_km=600)], [], START, START + DAY).with_view(user_layers=(layer,))
    sp.write_project(scenario, tmp_path / "before" / "plans" / "a.swathplan")
    shutil.move(tmp_path / "before", tmp_path / "after")
    path = tmp_path / "after" / "plans" / "a.swathplan"
    assert json.loads(path.read_text("utf-8"))["view"]["user_layers"][0]["path"] == "../charts/ice.tif"
    assert sp.read_project(path).view.user_layers == (sp.UserLayer(tmp_path / "after" / "charts" / "ice.tif", "Ice"),)
