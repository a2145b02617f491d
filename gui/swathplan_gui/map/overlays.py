"""Coverage on the map: gaps, the change between two scenarios, and revisit values."""

from functools import cache
from typing import NamedTuple

import numpy as np
import shapely
from PySide6.QtCore import QLineF, Qt
from PySide6.QtGui import QColor, QPainterPath, QPen

from swathplan.base.arrays import Column, Floats
from swathplan.base.table import Features
from swathplan.base.time import format_time
from swathplan.coverage.areas import Coverage
from swathplan.coverage.revisit import Revisit
from swathplan.earth.polygons import LonLat
from swathplan_gui.map.base_map import paint_coasts
from swathplan_gui.map.canvas import Canvas, premultiplied
from swathplan_gui.map.outlines import Projected, Shapes, path_through
from swathplan_gui.map.user_underlays import RasterUnderlay, VectorUnderlay
from swathplan_gui.map.view import View
from swathplan_gui.model.map_style import MapStyle
from swathplan_gui.theme import Theme, tint

_LATER_OPACITY = 0.3
_CELL_PX = 2
_DRAFT_CELL_PX = 10
_ACCESSIBLE = "In field of regard, not imaged"
_INACCESSIBLE = "Outside field of regard"
# A raster's palette has the 256 colours of its scale, and then these three.
_HATCH_PX = 12
_NO_ACCESS_SHADE, _UNKNOWN_SHADE, _CLEAR_SHADE = 256, 257, 258
_CHANGES = {"both": "Imaged by both", "gained": "Gained", "lost": "Lost", "neither": "Imaged by neither"}


class Entry(NamedTuple):
    """A line of the legend. `fill` and `line` are the opacities of its swatch; with neither, it has none."""

    text: str
    colour: str = ""
    fill: float = 0.0
    line: float = 0.0
    dashed: bool = False


class ColourBar(NamedTuple):
    """The scale of a raster overlay. `colours` are rows of red, green and blue, evenly from `low` to `high`.

    It is `open_ended` if some values lie above `high`. Its ticks are at least `min_step` apart.
    """

    title: str
    low: float
    high: float
    colours: Column
    open_ended: bool
    min_step: float


class Overlay:
    """The base of the coverage layers, which the map draws in place of the footprints.

    `title` goes in an exported map's subtitle. `bar` is its scale of colours, if it has one.
    """

    title = ""
    bar: ColourBar | None = None

    def entries(self, theme: Theme) -> list[Entry]:
        """The lines that it adds to the legend."""
        raise NotImplementedError

    def paint(self, canvas: Canvas, opacity: float) -> None:
        """Paint what does not depend on the time shown."""
        raise NotImplementedError

    def paint_at(self, canvas: Canvas, opacity: float, time_s: float) -> None:
        """Paint what depends on the time shown, over the rest."""

    def text_at(self, spot: LonLat) -> str:
        """Describe its value at a point, for the status bar. The text is empty where it has none."""
        raise NotImplementedError


def has_own_layers(style: MapStyle) -> bool:
    """Whether the map shows any layer of the user's. Imaged ground is then hatched, so that their colours stay true."""
    return any(isinstance(each, RasterUnderlay | VectorUnderlay) for each in style.underlays)


def _hatch(canvas: Canvas, path: QPainterPath, opacity: float) -> None:
    """Rule a path's inside with light and dark lines, which show on any colour. Qt's own patterns blur in a PDF."""
    width, height = canvas.view.width, canvas.view.height
    canvas.painter.save()
    canvas.painter.setClipPath(path, Qt.ClipOperation.IntersectClip)
    for shift, colour in enumerate((canvas.theme.text, canvas.theme.base)):
        canvas.painter.setPen(QPen(tint(colour, 0.7 * opacity), 1))
        starts = range(shift, round(width + height), _HATCH_PX)
        canvas.painter.drawLines([QLineF(x, 0, x - height, height) for x in starts])
    canvas.painter.restore()


class GapOverlay(Overlay):
    """The parts of the area targets that are imaged by the time shown, those imaged later, and the gaps."""

    title = "covered parts and gaps"

    def __init__(self, coverage: Coverage) -> None:
        self._coverage = coverage
        own = [row.areas[0] for row in coverage.area_rows]
        imaged, accessible = (each.at(np.isin(each.area, own)) for each in (coverage.imaged, coverage.reached))
        taken = np.isfinite(imaged.time_s)
        self._time_s = imaged.time_s[taken]
        self._imaged = Shapes(imaged.polygons[taken])
        self._gaps = accessible.polygons[np.isinf(accessible.time_s)]
        self._gap_shapes = Shapes(self._gaps)
        spare = (
            [imaged.joined(row, False).difference(accessible.joined(row, False)) for row in coverage.area_rows]
            if coverage.is_steered
            else []
        )
        self._accessible = Shapes(spare)
        self._projected: tuple[View, Projected] | None = None

    def entries(self, theme: Theme) -> list[Entry]:
        imaged = [
            Entry("Imaged by the time shown", theme.imaged, 0.9),
            Entry("Imaged later", theme.imaged, _LATER_OPACITY),
        ]
        if self._coverage.is_steered:
            return [*imaged, Entry(_ACCESSIBLE, theme.in_reach, 0.9), Entry(_INACCESSIBLE, theme.gap, 0.9)]
        return [*imaged, Entry("Gap: not imaged", theme.gap, 0.9)]

    def _inside(self, view: View) -> Projected:
        """The imaged polygons in a view. They are kept, as playback paints them for every frame."""
        if self._projected is not None:
            kept_view, inside = self._projected
            if kept_view == view:
                return inside
        inside = self._imaged.project(view).inside
        self._projected = view, inside
        return inside

    def paint(self, canvas: Canvas, opacity: float) -> None:
        if not has_own_layers(canvas.style):
            canvas.fill_each(self._inside(canvas.view), tint(canvas.theme.imaged, _LATER_OPACITY * opacity))
        canvas.shapes(self._accessible, canvas.theme.in_reach, opacity, 0)
        canvas.shapes(self._gap_shapes, canvas.theme.gap, opacity, 0)

    def paint_at(self, canvas: Canvas, opacity: float, time_s: float) -> None:
        inside = self._inside(canvas.view)
        done = self._time_s[inside.owner] <= time_s
        path = path_through(inside.x[done], inside.y[done], inside.joined[done])
        path.setFillRule(Qt.FillRule.WindingFill)
        if has_own_layers(canvas.style):
            _hatch(canvas, path, opacity)
        else:
            canvas.fill(path, tint(canvas.theme.imaged, 0.8 * opacity))

    def text_at(self, spot: LonLat) -> str:
        if (time_s := self._coverage.first_image_s(spot)) is None:
            return ""
        if np.isfinite(time_s):
            return f"First imaged by {format_time(time_s)}"
        return "Not imaged in the window" if shapely.intersects_xy(self._gaps, *spot).any() else _ACCESSIBLE


class ChangeOverlay(Overlay):
    """The ground that is gained, lost, imaged by both or imaged by neither, against a baseline scenario."""

    title = "change in coverage from the baseline"

    def __init__(self, changes: Features) -> None:
        self._changes = changes
        self._shapes = [Shapes(changes.geometries[changes.table["status"] == each]) for each in _CHANGES]

    def entries(self, theme: Theme) -> list[Entry]:
        swatches = (theme.muted, 0.25), (theme.imaged, 0.9), (theme.gap, 0.9), (theme.in_reach, 0.6)
        return [Entry(text, *style) for text, style in zip(_CHANGES.values(), swatches, strict=True)]

    def paint(self, canvas: Canvas, opacity: float) -> None:
        for shapes, entry in zip(self._shapes, self.entries(canvas.theme), strict=True):
            canvas.shapes(shapes, entry.colour, entry.fill * opacity, 0)

    def text_at(self, spot: LonLat) -> str:
        found = self._changes.table["status"][shapely.intersects_xy(self._changes.geometries, *spot)]
        return _CHANGES[found[0]] if len(found) else ""


@cache
def _colours(name: str) -> Column:
    from pyqtgraph import colormap

    colours: Column = colormap.get(name).getLookupTable(nPts=256, alpha=False)
    return colours


class RasterOverlay(Overlay):
    """One revisit statistic, or its change from a baseline, as coloured cells with a colour bar."""

    def __init__(self, revisit: Revisit, statistic: str) -> None:
        self._revisit = revisit
        self._statistic = statistic
        self.title = revisit.label(statistic).lower()
        values = revisit.values[statistic]
        self._never = (revisit.values["accesses"] == 0) & (not revisit.is_difference)
        self._unknown = np.isnan(values) & ~self._never
        known = values[~self._never & ~self._unknown]
        # A few extreme cells, as round the poles, would leave one colour for all the rest.
        low, high = np.percentile(known, [0, 98], method="nearest") if len(known) else (0, 1)
        if revisit.is_difference:
            high = np.percentile(np.abs(known), 98, method="nearest") if len(known) else 0
            low, high = (-high, high) if high > 1e-3 else (-1, 1)
        high = max(high, low + (1 if statistic == "accesses" else 0.1))
        colours = _colours("CET-D1A" if revisit.is_difference else "viridis")
        # Many accesses are good, and so are small gaps. Good is blue in a change, and bright otherwise.
        more_is_better = statistic == "accesses"
        good_end_is_first = revisit.is_difference
        if more_is_better == good_end_is_first:
            colours = colours[::-1]
        title = revisit.label(statistic) + (", in field of regard" if revisit.is_reach else "")
        self.bar = ColourBar(
            title,
            float(low),
            float(high),
            colours,
            open_ended=bool(len(known) and known.max() > 1.01 * high),
            min_step=1 if statistic == "accesses" else 0,
        )
        self._shade = np.clip(np.nan_to_num((values - low) / (high - low)) * 255, 0, 255).astype(np.int64)
        self._shade[self._never] = _NO_ACCESS_SHADE
        self._shade[self._unknown] = _UNKNOWN_SHADE
        # A point outside the grid has the cell −1, which picks this last element.
        self._shade = np.append(self._shade, _CLEAR_SHADE)

    def entries(self, theme: Theme) -> list[Entry]:
        entries = []
        if self._never.any():
            text = _INACCESSIBLE if self._revisit.is_reach else "Not imaged in the window"
            entries.append(Entry(text, theme.gap, 0.9))
        if self._unknown.any():
            entries.append(Entry("Too few accesses to tell", theme.muted, 0.9))
        return entries

    def paint(self, canvas: Canvas, opacity: float) -> None:
        assert self.bar
        view = canvas.view
        cell_px = _DRAFT_CELL_PX if canvas.draft else _CELL_PX
        x, y = ((np.arange(size // cell_px + 1) + 0.5) * cell_px for size in (view.width, view.height))
        lon_deg, lat_deg, on_map = view.unproject(*np.meshgrid(x, y))
        cell = np.full(on_map.shape, -1)
        cell[on_map] = self._revisit.grid.cell_at(lon_deg[on_map], lat_deg[on_map])
        colours = [
            *(QColor(*each) for each in self.bar.colours.tolist()),
            QColor(canvas.theme.gap),
            QColor(canvas.theme.muted),
        ]
        alpha: Floats = np.array([opacity])
        pixels = np.concatenate([*(premultiplied(each, alpha) for each in colours), np.zeros(1, dtype="<u4")])
        canvas.cells(pixels[self._shade[cell]], cell_px, smooth=False)
        paint_coasts(canvas)

    def text_at(self, spot: LonLat) -> str:
        lon_deg, lat_deg = spot
        cell = int(self._revisit.grid.cell_at(np.array([lon_deg]), np.array([lat_deg]))[0])
        if cell < 0:
            return ""
        value = self._revisit.values[self._statistic][cell]
        if self._never[cell]:
            text = "no access"
        elif np.isnan(value):
            text = "unknown"
        else:
            text = f"{round(value, 2):zg}"
        return f"{self._revisit.label(self._statistic)}: {text}"
