"""The features of GeoJSON, shapefiles and GeoPackages."""

import tempfile
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np
import shapely
from shapely.geometry import shape

from swathplan.base.errors import InputError, listed, warn
from swathplan.base.fields import FIELDS
from swathplan.base.progress import checkpoint
from swathplan.formats.common.files import read_bytes
from swathplan.formats.common.limits import check_count, check_vertices
from swathplan.formats.targets.cells import optional_height_m, optional_priority, priority_remark
from swathplan.formats.targets.column_titles import BEARING, meaning_of, words_of
from swathplan.formats.targets.geometries import Feature
from swathplan.formats.targets.request_columns import key_of
from swathplan.scenario.scenario import MAX_TARGETS

# The bytes with which these files start.
SHAPEFILE_MARK = b"\0\0\x27\x0a"
GEOPACKAGE_MARK = b"SQLite format 3\0"
_SHAPEFILE_PARTS = ".shp", ".shx", ".dbf", ".prj", ".cpg"
_INVALID = shapely.errors.ShapelyError, ValueError, TypeError, LookupError, AttributeError, OverflowError
_NOT_GEOJSON = "it is not valid GeoJSON; check its type and coordinates, or export it again"
_WGS_84 = "EPSG:4326", "EPSG:4979", "OGC:CRS84", "urn:ogc:def:crs:OGC:1.3:CRS84", "urn:ogc:def:crs:EPSG::4326"


class Properties:
    """Takes the name, height and priority from the properties of a file's features, and notes those that it leaves."""

    def __init__(self) -> None:
        self._unused: dict[str, None] = {}
        self._remarks: dict[str, None] = {}

    def describe(self, place: str, geometry: Any, properties: Mapping[str, Any], crs: str = "") -> Feature:
        """Make a feature of a geometry, with the name, height and priority that its properties hold.

        For each, the property with the plainest title is taken. A bad number gives the feature a `fault`.
        """
        texts = {str(key): _text_of(value) for key, value in properties.items()}
        texts = {key: text for key, text in texts.items() if text not in ("", "nan")}
        keys: dict[str, str] = {}
        for key in sorted(texts, key=lambda key: meaning_of(key).spare_words):
            keys.setdefault(meaning_of(key).role, key)
        is_point = shapely.get_dimensions(geometry) == 0
        # A point's own third coordinate wins over a property that is not plainly its height.
        is_vague_height = "height_m" in keys and meaning_of(keys["height_m"]).spare_words > 0
        if not is_point or (is_vague_height and shapely.has_z(geometry)):
            keys.pop("height_m", None)
        if texts.get(keys.get("id", "")) == "0":
            # Desktop GIS programs give every new feature this number.
            del keys["id"]
        used = {role: texts[keys[role]] for role in ("name", "id", "height_m", "priority") if role in keys}
        name = used.get("name") or used.get("id", "")
        for key in texts.keys() - {keys[role] for role in used}:
            role = meaning_of(key).role
            is_the_position = role in ("lat", "lon", "x", "y", "position", "id")
            may_be_the_name = not name and isinstance(properties.get(key), str)
            if not is_the_position and not key_of(key) and (may_be_the_name or {*words_of(key)} & BEARING):
                self._unused[key] = None
        feature = Feature(place, name, geometry, crs="" if crs in _WGS_84 else crs, attributes=texts)
        try:
            height = meaning_of(keys.get("height_m", ""))
            self._remarks[height.remark] = None
            height_m = optional_height_m(used.get("height_m", ""), height.scale)
            self._remarks[priority_remark(used.get("priority", ""))] = None
            priority = optional_priority(used.get("priority", ""))
        except InputError as error:
            return feature._replace(fault=str(error))
        return feature._replace(height_m=height_m, priority=priority)

    def warn_of_the_unused(self) -> None:
        """After the last feature, warn of unused properties that may matter, and of what was assumed."""
        if self._unused.keys() - FIELDS.keys():
            warn(f"these properties are not used: {listed(sorted(key[:40] for key in self._unused), 20)}")
        for remark in filter(None, self._remarks):
            warn(remark)


def _text_of(value: Any) -> str:
    """GDAL gives a column of whole numbers as floats if one is missing."""
    if isinstance(value, float | np.floating) and float(value).is_integer():
        return str(int(value))
    return "" if value is None else str(value).strip()


def feature_with_properties(place: str, geometry: Any, properties: Mapping[str, Any], crs: str = "") -> Feature:
    """One feature, with the name, height and priority that its properties hold. For a whole file, use Properties."""
    return Properties().describe(place, geometry, properties, crs)


def is_geojson(content: Any) -> bool:
    """Whether parsed JSON has the keys of a GeoJSON collection, feature or geometry."""
    return isinstance(content, dict) and bool(content.keys() & {"features", "geometry", "coordinates", "geometries"})


def geojson_features(content: Any) -> Iterator[Feature]:
    """Yield the features of parsed GeoJSON. A bad one has a `fault`. Raises InputError if it is not GeoJSON."""
    if not is_geojson(content):
        raise InputError("this JSON is not GeoJSON; give a FeatureCollection, a Feature or a geometry")
    properties = Properties()
    try:
        crs = ""
        if system := content.get("crs") and content["crs"]["properties"]:
            crs = str(system["name"]) if "name" in system else f"EPSG:{system['code']}"
        features = list(content.get("features", [content]))
    except _INVALID:
        raise InputError(f"the collection: {_NOT_GEOJSON}") from None
    for number, each in enumerate(features, 1):
        checkpoint()
        try:
            given = each.get("geometry", each)
            with np.errstate(all="ignore"):
                geometry = None if given is None or given.get("type") == "Feature" else shape(given)
            yield properties.describe(f"feature {number}", geometry, each.get("properties") or {}, crs)
        except _INVALID:
            yield Feature(f"feature {number}", "", None, fault=_NOT_GEOJSON)
    properties.warn_of_the_unused()


def _layers(path: Path, label: str) -> Iterator[Feature]:
    import pyogrio
    from pyogrio.errors import DataLayerError, DataSourceError

    try:
        with warnings.catch_warnings(action="ignore"):
            names = [name for name, kind in pyogrio.list_layers(path) if kind]
            count = sum(pyogrio.read_info(path, layer=name, force_feature_count=True)["features"] for name in names)
            check_count("targets", count, MAX_TARGETS, "split the file")
            read = [pyogrio.raw.read(path, layer=name) for name in names]
            layers = [(about, shapely.from_wkb(wkb, on_invalid="fix"), values) for about, _, wkb, values in read]
    except InputError:
        raise
    except (DataLayerError, DataSourceError, shapely.errors.ShapelyError, ValueError, LookupError, RuntimeError):
        raise InputError(f"{label or 'it'} is damaged, or lacks a part; export it again, with all its files") from None
    check_vertices(sum(int(shapely.get_num_coordinates(geometries).sum()) for _, geometries, _ in layers))
    properties = Properties()
    for name, (about, geometries, values) in zip(names, layers, strict=True):
        if not about["crs"] or "Undefined" in about["crs"]:
            warn(f"{label or name} names no coordinate system; unless you name one, it is taken as WGS 84 degrees")
            about["crs"] = ""
        source = f"layer {name}" if len(names) > 1 else label
        start = f"{source}, " if source else ""
        for number, geometry in enumerate(geometries):
            checkpoint()
            own = {key: column[number] for key, column in zip(about["fields"], values, strict=True)}
            yield properties.describe(f"{start}feature {number + 1}", geometry, own, about["crs"])
    properties.warn_of_the_unused()


def _shape_index(shapes: bytes) -> bytes:
    """The .shx file that goes with a .shp file: its header, then each record's place and length in 16-bit words."""
    header_bytes = 100
    entries = []
    place = header_bytes
    # A record starts with its number and its length, of four bytes each.
    while place + 8 <= len(shapes):
        length = shapes[place + 4 : place + 8]
        entries.append((place // 2).to_bytes(4, "big") + length)
        check_count("targets", len(entries), MAX_TARGETS, "split the file")
        place += 8 + 2 * int.from_bytes(length, "big")
    index = b"".join(entries)
    # The header differs only in the file's length, which is at byte 24.
    file_length = ((header_bytes + len(index)) // 2).to_bytes(4, "big")
    return shapes[:24] + file_length + shapes[28:header_bytes] + index


def shapefile_parts(path: Path) -> dict[PurePosixPath, bytes]:
    """Read a shapefile and the files that go with it, whichever of them is named."""
    parts = {}
    for suffix in _SHAPEFILE_PARTS:
        # On a disk that ignores case every spelling names the same file, so only the first is read.
        spellings = [path.suffix] if path.suffix.lower() == suffix else [suffix, suffix.upper(), suffix.title()]
        if part := next(filter(Path.is_file, map(path.with_suffix, spellings)), None):
            parts[PurePosixPath(part.name)] = read_bytes(part)
    return parts


def gdal_features(members: Mapping[PurePosixPath, bytes]) -> Iterator[Feature]:
    """Yield the features of each shapefile and GeoPackage among some files. Raises InputError for a damaged one.

    GDAL gets copies of those files alone, since its other formats can point at the network.
    """
    for member, data in members.items():
        is_shapefile = data.startswith(SHAPEFILE_MARK) and member.suffix.lower() == ".shp"
        if not (is_shapefile or data.startswith(GEOPACKAGE_MARK)):
            continue
        parts = {each.suffix.lower(): each for each in members if each.with_suffix("") == member.with_suffix("")}
        if is_shapefile and ".shx" not in parts:
            warn(f"{member.name} has no .shx file beside it, so its index is made anew; keep its files together")
        if is_shapefile and ".dbf" not in parts:
            warn(f"{member.name} has no .dbf file beside it, so its features have no names")
        copies = {suffix: parts[suffix] for suffix in _SHAPEFILE_PARTS if suffix in parts}
        with tempfile.TemporaryDirectory() as folder:
            for suffix, part in (copies if is_shapefile else {".gpkg": member}).items():
                Path(folder, f"layer{suffix}").write_bytes(members[part])
            if is_shapefile and ".shx" not in parts:
                Path(folder, "layer.shx").write_bytes(_shape_index(data))
            if is_shapefile:
                yield from _layers(Path(folder, "layer.shp"), member.name)
            else:
                yield from _layers(Path(folder, "layer.gpkg"), "")
