"""Targets and operators' plans from any file, recognised by its content."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import timedelta
from functools import partial
from pathlib import Path, PurePosixPath

from swathplan.base.arguments import checked
from swathplan.base.errors import InputError, error_context, listed, suggest, warn
from swathplan.base.files import PathLike, reading
from swathplan.earth.boxes import boxes_round
from swathplan.earth.polygons import union
from swathplan.formats.common.archives import is_archive, is_zip, unpack
from swathplan.formats.common.delimited import Sheet, title_key
from swathplan.formats.common.files import read_bytes, text_of, tidy
from swathplan.formats.common.limits import check_size_of_text
from swathplan.formats.common.markup import is_json, is_xml, parse_json, parse_xml
from swathplan.formats.targets.cells import optional_number
from swathplan.formats.targets.geometries import Feature, is_wkt, targets_of, wkt_features
from swathplan.formats.targets.gis_files import (
    GEOPACKAGE_MARK,
    SHAPEFILE_MARK,
    gdal_features,
    geojson_features,
    shapefile_parts,
)
from swathplan.formats.targets.kml_reading import kml_features, operator_plans
from swathplan.formats.targets.nisar_plans import geojson_frames, is_nisar_plan, kml_frames, nisar_plan
from swathplan.formats.targets.target_tables import Layout, arrange, features_of, has_places, sheet_of_text
from swathplan.formats.targets.workbooks import is_workbook, read_sheets
from swathplan.scenario.conversions import as_stations
from swathplan.scenario.operator_plans import OperatorPlan
from swathplan.scenario.scenario import MAX_TARGETS, Scenario
from swathplan.scenario.station import Station, parse_horizon
from swathplan.targets.target import AreaTarget, Target

# The usual extensions of target files.
SUFFIXES = ".csv", ".tsv", ".txt", ".xlsx", ".geojson", ".json", ".kml", ".kmz", ".shp", ".zip", ".gpkg", ".wkt"
_OLD_EXCEL_MARK = b"\xd0\xcf\x11\xe0"


def is_binary(path: PathLike, data: bytes) -> bool:
    """Whether a file is an archive, a GeoPackage, a workbook or a part of a shapefile, and so not read as text."""
    marked = data.startswith((SHAPEFILE_MARK, GEOPACKAGE_MARK, _OLD_EXCEL_MARK))
    return marked or is_archive(data) or Path(path).suffix.lower() in (".dbf", ".prj", ".cpg")


def _sheets(path: PathLike, data: bytes, layout: Layout) -> dict[str, Sheet]:
    """A file's tables, by their names. A text table's name is empty, and a file of shapes has no table."""
    if is_workbook(data):
        sheets = read_sheets(data)
        if layout.sheet and layout.sheet not in sheets:
            raise InputError(f"there is no sheet {layout.sheet!r}; {suggest(layout.sheet, sheets)}")
        wanted = [layout.sheet] if layout.sheet else sheets
        return {name: arrange(partial(iter, sheets[name]), sheets[name], "", layout) for name in wanted}
    if is_binary(path, data):
        return {}
    check_size_of_text(data, MAX_TARGETS)
    text = tidy(text_of(data, layout.encoding))
    return {} if is_json(text) or is_xml(text) or is_wkt(text) else {"": sheet_of_text(text, layout)}


def read_tables(path: PathLike, layout: Layout) -> dict[str, Sheet]:
    """Find a file's tables and their columns, for a preview, without reading their rows as targets.

    They are returned by sheet name. That of a text file is empty, and a GIS file has no table.
    """
    data = read_bytes(path)
    with reading(path):
        return _sheets(path, data, layout)


def _from_sheets(sheets: dict[str, Sheet], layout: Layout) -> Iterator[Feature]:
    wanted = [name for name, sheet in sheets.items() if has_places(sheet)] or list(sheets)[:1]
    if others := [name for name in sheets if name not in wanted]:
        warn(f"sheets with no coordinates are left out: {', '.join(others)}")
    for name in wanted:
        sheet = sheets[name]
        with error_context(f"sheet {name}" if name else ""):
            features = list(features_of(sheet, layout))
            if not features:
                raise InputError("there is a header but no target; add rows such as Halifax,44.65,-63.58")
        if "lat" in sheet.columns and title_key(sheet.header[sheet.columns["lat"]]) == "y" and not layout.columns:
            warn("x is taken as east, and y as north")
        yield from (each._replace(place=f"sheet {name}: {each.place}") if name else each for each in features)


def _from_text(text: str) -> Iterator[Feature]:
    if is_json(text):
        yield from geojson_features(parse_json(text))
    elif is_xml(text):
        yield from kml_features(parse_xml(text))
    else:
        yield from wkt_features(text)


def _from_archive(members: dict[PurePosixPath, bytes], layout: Layout) -> Iterator[Feature]:
    """The features of an archive's GIS files, or of a table that is its only file. Inner archives are not opened."""
    yield from gdal_features(members)
    texts = [each for each in members if each.suffix.lower() in (".kml", ".geojson")]
    tables = [each for each in members if each.suffix.lower() in (".csv", ".tsv", ".xlsx", ".wkt", ".json", ".kmz")]
    if not texts and len(members) == len(tables) == 1 and not is_archive(members[tables[0]]):
        texts = tables
    elif tables:
        warn(f"these of its files are not read: {listed([each.name for each in tables])}; unpack them to use them")
    for member in texts:
        if is_archive(members[member]):
            continue
        with error_context(str(member)):
            for feature in _features(Path(member.name), members[member], layout):
                yield feature._replace(place=f"{member}: {feature.place}")


def _features(path: Path, data: bytes, layout: Layout) -> Iterator[Feature]:
    if sheets := _sheets(path, data, layout):
        yield from _from_sheets(sheets, layout)
    elif is_archive(data):
        yield from _from_archive(unpack(data), layout)
    elif data.startswith(_OLD_EXCEL_MARK):
        raise InputError("it is an old or a locked workbook; save it as XLSX or CSV, with no password")
    elif is_binary(path, data):
        is_geopackage = data.startswith(GEOPACKAGE_MARK)
        yield from gdal_features({PurePosixPath(path.name): data} if is_geopackage else shapefile_parts(path))
    else:
        yield from _from_text(tidy(text_of(data, layout.encoding)))


def read_features(path: Path) -> Iterator[Feature]:
    """The features of a table or a GIS file as it gives them, the bad ones too. They are parsed as they are taken."""
    return _features(path, read_bytes(path), Layout())


def _merged(targets: list[Target], name: str) -> list[Target]:
    """One target for all the areas, followed by the points."""
    areas = [each for each in targets if isinstance(each, AreaTarget)]
    if not areas:
        return targets
    if any(each.request or each.priority != 1 for each in areas):
        warn("the areas' own priorities and conditions are left out, as they are merged")
    whole = AreaTarget(name, union([each.shape for each in areas]))
    return [whole, *(each for each in targets if not isinstance(each, AreaTarget))]


@checked
def read_targets(path: PathLike, layout: Layout | None = None) -> list[Target]:
    """Read the point and area targets in a table or a GIS file.

    The forms are CSV, XLSX, GeoJSON, KML, KMZ, WKT, shapefiles and GeoPackages. A table's columns are told by their
    titles, and the `layout` gives whatever the file does not say. A line becomes a narrow corridor. What is assumed or
    left out gets a FileWarning.

    Raises InputError if the file cannot be read or holds no target. That is a BadRowsError, which lists the bad rows,
    if there are any and the layout does not say to skip them.

    Example:
        >>> import pathlib, tempfile
        >>> import swathplan as sp
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "sites.csv")
        ...     _ = path.write_text("Site;Latitude;Longitude\\nHalifax;44,65;63,58 W\\n")
        ...     [site] = sp.read_targets(path)
        >>> site.name, site.lat_deg, site.lon_deg
        ('Halifax', 44.65, -63.58)
    """
    data = read_bytes(path)
    layout = layout or Layout()
    with reading(path):
        targets = targets_of(
            _features(Path(path), data, layout), Path(path).stem.strip() or "Area", layout.crs, layout.skip_bad_rows
        )
        return _merged(targets, layout.merge) if layout.merge else targets


@checked
def read_stations(path: PathLike, layout: Layout | None = None, mask_deg: float = Station.mask_deg) -> list[Station]:
    """Read ground stations from any file of points that `read_targets` takes.

    A column or property `mask_deg` gives each its own elevation mask, and `horizon` its pairs of AZIMUTH:ELEVATION.
    Raises InputError as `read_targets` does, and for an area.
    """
    data = read_bytes(path)
    layout = layout or Layout()
    # Each station is kept under the point that it is made of, which outlives the reading.
    stations: dict[int, Station] = {}

    def finish(target: Target, texts: Mapping[str, str]) -> Target:
        (station,) = as_stations([target])
        own_deg = optional_number("mask_deg", texts.get("mask_deg", "").removesuffix("°"))
        station = replace(station, mask_deg=mask_deg if own_deg is None else own_deg)
        stations[id(target)] = replace(station, horizon=parse_horizon(texts.get("horizon", "")))
        return target

    with reading(path):
        points = targets_of(_features(Path(path), data, layout), "Station", layout.crs, layout.skip_bad_rows, finish)
        return [stations.get(id(each)) or replace(as_stations([each])[0], mask_deg=mask_deg) for each in points]


def kml_text(data: bytes) -> str:
    """The text of a KML file, or of the first one in a KMZ file. It is empty if a zip file holds none."""
    if is_zip(data):
        data = next((content for name, content in unpack(data).items() if name.suffix.lower() == ".kml"), b"")
    return tidy(text_of(data))


@checked
def read_operator_plans(path: PathLike, near: Scenario | None = None) -> list[OperatorPlan]:
    """Read an acquisition plan: ESA's for Sentinel-1 or Sentinel-2 as KML or KMZ, or NISAR's as KMZ or GeoJSON.

    Returns a plan for each satellite. As a scenario's `operator_plans`, they tell which accesses the operator has
    planned to image. NISAR's whole plan is too large to hold, so give the scenario that it is for: only the frames
    `near` its targets are then kept, from 12 days before its window to 60 days after.

    Raises InputError if the file cannot be read, or is no such plan.
    """
    data = read_bytes(path)
    with reading(path):
        text = kml_text(data)
        if not is_json(text) and not is_nisar_plan(text):
            return operator_plans(parse_xml(text))
        frames = geojson_frames(parse_json(text)) if is_json(text) else kml_frames(parse_xml(text))
        if near is None:
            return [nisar_plan(frames)]
        between = near.start - timedelta(days=12), near.end + timedelta(days=60)
        return [nisar_plan(frames, boxes_round([each.shape for each in near.targets], 100), between)]
