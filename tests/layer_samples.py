"""Small rasters and vector files for the tests of the user's layers."""

import json
import warnings

import numpy as np


def write_tiff(path, values, crs="EPSG:4326", corner=(-84, 44), size=1.0, palette=None, **options):
    """Write bands, (bands, rows, columns) or one, with square pixels from the top left `corner`."""
    import rasterio

    values = np.asarray(values)
    values = values[None] if values.ndim == 2 else values
    if corner and "gcps" not in options:
        options.setdefault("transform", rasterio.Affine(size, 0, corner[0], 0, -size, corner[1]))
    shape = dict(zip(("count", "height", "width"), values.shape, strict=True))
    with (
        warnings.catch_warnings(action="ignore"),
        rasterio.open(path, "w", driver="GTiff", crs=crs, dtype=values.dtype, **shape, **options) as raster,
    ):
        raster.write(values)
        if palette:
            raster.write_colormap(1, palette)
    return path


def write_plain_tiff(path, colour, **options):
    """Write a raster of one colour, from 84° W to 80° W and from 40° N to 44° N."""
    return write_tiff(path, np.tile(np.uint8(colour)[:, None, None], (1, 4, 4)), **options)


def square(west, south, side):
    ring = [[west, south], [west + side, south], [west + side, south + side], [west, south + side], [west, south]]
    return {"type": "Polygon", "coordinates": [ring]}


def write_geojson(path, *features):
    """Write features, each a geometry and its properties."""
    listed = [{"type": "Feature", "geometry": shape, "properties": properties} for shape, properties in features]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": listed}), "utf-8")
    return path


def write_chart(path):
    """Write an ice chart: two floes, a lead across the first, and a buoy on it."""
    return write_geojson(
        path,
        (square(-88, 42, 2), {"name": "<b>West</b> floe", "CT": 90, "stage": "thick"}),
        (square(-79, 45, 1), {"CT": 30, "stage": "new"}),
        ({"type": "LineString", "coordinates": [[-88, 43.5], [-86, 43.5]]}, {"name": "Lead"}),
        ({"type": "Point", "coordinates": [-86.5, 42.5]}, {"name": "Buoy", "priority": "soon"}),
    )
