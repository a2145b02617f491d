"""Data and small tools that the tests share."""

import csv
import shutil
import subprocess
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from pathlib import Path

import numpy as np
import pytest
import shapely

import swathplan as sp
from swathplan.orbits.drift import Gravity

ROOT = Path(__file__).parents[1]
DATA = ROOT / "tests" / "data"
ORACLE = DATA / "oracle"
FAULTS = DATA / "faults"
START = datetime(2026, 12, 21, tzinfo=UTC)
DAY = timedelta(days=1)
SECOND = timedelta(seconds=1)
ONE_MILLISECOND = 1e-3
STEVENS = Gravity("two-body", 398601.2e9, 6378160.0, 1.62405e-3 / 1.5)
DECAYING = """1 55897U 22151AAV 25058.12407234  .09435527  24934+0  44853-1 0  9999
2 55897  98.5849 110.9278 0014449 269.2407  90.7207 15.92146194 26688
"""


def read_rows(path):
    with path.open(encoding="utf-8-sig") as stream:
        return list(csv.DictReader(stream))


def numbers(rows, name):
    return np.array([float(row[name]) for row in rows])


def times(texts):
    return np.array([text.removesuffix("Z") for text in texts], dtype="datetime64[ns]")


def seconds(difference):
    return difference / np.timedelta64(1, "s")


def aware(utc):
    return utc.astype("datetime64[us]").item().replace(tzinfo=UTC)


def oracle_satellite(name):
    satellite = next(each for each in sp.read_satellites(ORACLE / "oracle.tle") if each.name == name)
    return satellite, satellite.orbit.element_sets[0].epoch


def designed(mode=None, **orbit):
    orbit.setdefault("node_longitude_deg", 10.0)
    return sp.Satellite("Design", sp.DesignedOrbit(START, **orbit), mode or sp.Mode((20, 45)))


def even_points(shape, count):
    """About so many longitudes and latitudes inside a shape, even in area on a sphere: a Fibonacci lattice."""
    lon, lat = shapely.get_coordinates(shape).T
    if np.ptp(lon % 360) < np.ptp(lon) < 360 or np.ptp(lon % 360) < 90:
        lon = lon % 360
    low, high = np.sin(np.radians([lat.min(), lat.max()]))

    def lattice(total):
        order = np.arange(total) + 0.5
        x = (lon.min() + np.ptp(lon) * (order * 0.6180339887498949 % 1) + 180) % 360 - 180
        y = np.degrees(np.arcsin(low + (high - low) * order / total))
        inside = shapely.contains_xy(shape, x, y)
        return x[inside], y[inside]

    return lattice(round(count * 2000 / len(lattice(2000)[0])))


def printed(text, units=0.51):
    """Equal to the last digit shown, or within some units of it. Several figures give a list."""
    if " " in text:
        return [printed(each, units) for each in text.split()]
    return pytest.approx(float(text), abs=units * 10 ** -len(text.partition(".")[2]))


def exact_repeat(name):
    """A built-in satellite that repeats its last track for ever, with no anchors and no seasons."""
    satellite = sp.mission(name)
    plain = {"anchors": (), "earlier_phases": (), "keeping": sp.TrackKeeping(), "valid_from": None, "valid_until": None}
    return replace(satellite, orbit=replace(satellite.orbit, **plain), life=None)


def pdf_text(path, *options):
    """The text of a PDF as Poppler reads it, with a form feed after each page. Without Poppler, the test is skipped."""
    if not shutil.which("pdftotext"):
        pytest.skip("Poppler is not installed")
    return subprocess.check_output(["pdftotext", "-enc", "UTF-8", *options, path, "-"], encoding="utf-8")
