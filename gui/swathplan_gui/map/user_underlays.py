"""Painting the user's own layers, as underlays of the map."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import shapely
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QImage, QPainter

from swathplan.base.arrays import Column, Floats, Ints
from swathplan.base.progress import checkpoint
from swathplan.formats.layers.raster_layers import RasterLayer
from swathplan.formats.layers.vector_layers import VectorLayer
from swathplan.scenario.view import UserLayer
from swathplan_gui.map.canvas import Canvas, Lettering
from swathplan_gui.map.outlines import Outlines, Shapes
from swathplan_gui.model.map_style import Underlay
from swathplan_gui.model.user_layers import COLOURS, Loaded
from swathplan_gui.theme import tint

# The opacity of a polygon's inside: faint in one colour, and strong where colours stand for values.
_FILL, _CLASS_FILL = 0.25, 0.7
_OTHER = "#9e9e9e"
# Colours for numbers, from low to high.
_RAMP = "#fff3b0", "#6cc3b0", "#2f7fb8", "#2a1a6e"
_MAX_DENSITY = 2.0
_MAX_LARGE_DOTS = 2000
_MAX_LABELS = 30
_MAX_OUTLINED = 3000


@dataclass(frozen=True)
class RasterUnderlay:
    """A raster, which is sampled at the place of each pixel of the map, so that any projection will do."""

    layer: UserLayer
    content: RasterLayer
    credit = ""

    @property
    def legend(self) -> tuple[tuple[str, str], ...]:
        """Its name, and the values that a grey raster's shades run between."""
        stretch = self.content.stretch if len(self.content.shown) == 1 else None
        values = ": {:.4g} (dark) to {:.4g}".format(*stretch) if stretch else ""
        return ((self.layer.name + values, ""),)

    def paint(self, canvas: Canvas) -> None:
        """Paint the part that is in view. Raises InputError if the file cannot be read."""
        view = canvas.view
        density = min(canvas.density, _MAX_DENSITY) if canvas.is_raster else _MAX_DENSITY
        columns, rows = round(view.width * density), round(view.height * density)
        x, y = np.meshgrid((np.arange(columns) + 0.5) / density, (np.arange(rows) + 0.5) / density)
        lon_deg, lat_deg, on_map = view.unproject(x, y)
        checkpoint()
        pixels = self.content.picture(lon_deg, np.where(on_map, lat_deg, np.nan), self.layer.colour)
        # Only the box that it covers is drawn, which keeps an SVG or a PDF small.
        down, across = (np.flatnonzero(pixels[..., 3].any(axis=axis)).tolist() for axis in (1, 0))
        if not down:
            return
        pixels = pixels[down[0] : down[-1] + 1, across[0] : across[-1] + 1].copy()
        pixels[..., 3] = np.rint(pixels[..., 3] * np.float32(self.layer.opacity))
        rows, columns, _ = pixels.shape
        image = QImage(pixels.data, columns, rows, QImage.Format.Format_RGBA8888)
        box = QRectF(across[0] / density, down[0] / density, columns / density, rows / density)
        canvas.painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        canvas.painter.drawImage(box, image.copy())


class Drawing:
    """Points, lines and polygons in degrees, made ready to be painted in one colour in any view."""

    def __init__(self, parts: Column) -> None:
        dimensions = shapely.get_dimensions(parts)
        self._areas = polygons = parts[dimensions == 2]
        self._polygons = Shapes(polygons) if len(polygons) else None
        corners, line = shapely.get_coordinates(parts[dimensions == 1], return_index=True)
        self._lines = Outlines.of_lines(corners[:, 0], corners[:, 1], line, 0.5) if len(line) else None
        self._lon_deg, self._lat_deg = shapely.get_coordinates(parts[dimensions == 0]).T

    def paint(self, canvas: Canvas, colour: str, fill: float, width: float) -> None:
        """Paint them, with polygons filled at the opacity `fill`, and lines `width` pixels wide."""
        if self._polygons:
            canvas.shapes(self._polygons, colour, fill, 1, width)
        if self._lines:
            canvas.stroke(self._lines.project(canvas.view).stroke(), QColor(colour), width + 0.5)
        x, y, in_sight = canvas.view.locate(self._lon_deg, self._lat_deg)
        pixels = np.column_stack([x, y])[in_sight]
        inside = QColor(colour)
        if len(pixels) <= _MAX_LARGE_DOTS:
            for pixel in pixels.tolist():
                canvas.dot(pixel, 2.5 + width, inside, tint(canvas.theme.base, 0.9))
        else:
            # Many points are drawn small, and only one in each square of two pixels.
            for pixel in (2 * np.unique(np.rint(pixels / 2), axis=0)).tolist():
                checkpoint()
                canvas.dot(pixel, 1.6, inside)

    @cached_property
    def _middles(self) -> Floats:
        """The longitudes and latitudes of a place inside each polygon, the largest first."""
        largest = self._areas[np.argsort(-shapely.area(self._areas))[:_MAX_LABELS]]
        middles: Floats = shapely.get_coordinates(shapely.point_on_surface(largest)).T
        return middles

    def outline(self, canvas: Canvas, text: str) -> None:
        """Paint the polygons' edges so that they show on any colour, with a text in each."""
        if self._polygons:
            for colour, width in ((canvas.theme.base, 3), (canvas.theme.text, 1.2)):
                canvas.shapes(self._polygons, colour, 0, 1, width)
            x, y, in_sight = canvas.view.locate(*self._middles)
            for pixel in np.column_stack([x, y])[in_sight].tolist() if text else ():
                canvas.label(pixel, text, Lettering(canvas.theme.text, 13, bold=True))


def _ramp(count: int) -> list[str]:
    stops = np.array([list(bytes.fromhex(each[1:])) for each in _RAMP])
    places = np.linspace(0, len(stops) - 1, count)
    channels = np.rint([np.interp(places, np.arange(len(stops)), each) for each in stops.T]).astype(np.uint8)
    return [f"#{each.tobytes().hex()}" for each in channels.T]


@lru_cache(maxsize=16)
def _classes(content: VectorLayer, attribute: str) -> tuple[list[tuple[str, str]], Ints]:
    """The label and the colour of each class, and the class of each part. Features of no class come last."""
    classes = content.classes(attribute)
    colours = _ramp(len(classes.labels)) if classes.is_ordered else COLOURS
    entries = list(zip(classes.labels, colours, strict=False))
    index = np.where(classes.of_feature < 0, len(entries), classes.of_feature)
    if (classes.of_feature < 0).any():
        entries.append(("other or none", _OTHER))
    return entries, index[content.owner]


@lru_cache(maxsize=16)
def _drawings(content: VectorLayer, attribute: str) -> list[Drawing]:
    if not attribute:
        return [Drawing(content.parts)]
    entries, index = _classes(content, attribute)
    return [Drawing(content.parts[index == number]) for number in range(len(entries))]


@dataclass(frozen=True)
class VectorUnderlay:
    """A vector layer, in one colour or in a colour for each class of an attribute."""

    layer: UserLayer
    content: VectorLayer
    credit = ""

    @property
    def legend(self) -> tuple[tuple[str, str], ...]:
        """Its name and colour, or a line for each class."""
        layer = self.layer
        if not layer.colour_by:
            return ((layer.name, layer.colour or COLOURS[0]),)
        entries, _ = _classes(self.content, layer.colour_by)
        return tuple((f"{layer.name}, {layer.colour_by}: {text}", colour) for text, colour in entries)

    def paint(self, canvas: Canvas) -> None:
        """Paint the features that are in view."""
        attribute = self.layer.colour_by
        before = canvas.painter.opacity()
        canvas.painter.setOpacity(before * self.layer.opacity)
        try:
            for drawing, (_, colour) in zip(_drawings(self.content, attribute), self.legend, strict=True):
                checkpoint()
                drawing.paint(canvas, colour, _CLASS_FILL if attribute else _FILL, 1.2)
        finally:
            canvas.painter.setOpacity(before)


def fill_of(underlay: Underlay) -> float:
    """The opacity with which a vector layer's polygons are filled."""
    if not isinstance(underlay, VectorUnderlay):
        return _FILL
    return underlay.layer.opacity * (_CLASS_FILL if underlay.layer.colour_by else _FILL)


def outline_layers(canvas: Canvas) -> None:
    """Paint the polygons of the vector layers again, as outlines with their classes, over a map that hides them."""
    for each in canvas.style.underlays:
        if isinstance(each, VectorUnderlay) and len(each.content.parts) <= _MAX_OUTLINED:
            attribute = each.layer.colour_by
            texts = [f"{attribute} {text}" for text, _ in _classes(each.content, attribute)[0]] if attribute else [""]
            for drawing, text in zip(_drawings(each.content, attribute), texts, strict=True):
                drawing.outline(canvas, text)


@dataclass(frozen=True)
class UnreadUnderlay:
    """A layer whose file cannot be read. It is only a line in the legend, so that no map lacks it in silence."""

    name: str
    credit = ""

    @property
    def legend(self) -> tuple[tuple[str, str], ...]:
        """Its name, and that it is not shown."""
        return ((f"{self.name}: not shown (unreadable file)", ""),)

    def paint(self, canvas: Canvas) -> None:
        """Paint nothing."""


def underlays_of(layers: Sequence[UserLayer], loaded: Mapping[str, Loaded]) -> tuple[Underlay, ...]:
    """The layers that are visible and no longer being read, as underlays, from the bottom up."""
    underlays: list[Underlay] = []
    for layer in reversed(layers):
        if not layer.visible or layer.path not in loaded:
            continue
        content = loaded[layer.path].content
        if isinstance(content, RasterLayer):
            underlays.append(RasterUnderlay(layer, content))
        elif content:
            underlays.append(VectorUnderlay(layer, content))
        else:
            underlays.append(UnreadUnderlay(layer.name))
    return tuple(underlays)
