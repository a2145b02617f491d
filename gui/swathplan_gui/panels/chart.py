"""A plot of an engine's chart, with a readout under the cursor and an export.

pyqtgraph is imported where it is used, since it would add a fifth to the program's start.
"""

from collections.abc import Callable
from html import escape
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QSize, Qt, Signal
from PySide6.QtWidgets import QSizePolicy, QWidget

from swathplan.base.charts import Chart, Series
from swathplan_gui.map.canvas import Lettering, font_of
from swathplan_gui.map.export import write_picture
from swathplan_gui.model.map_style import Appearance
from swathplan_gui.theme import tint
from swathplan_gui.widgets import action, button, column, label, row

_NOTHING = Chart("", "", "", ())
_PAGE = QSize(800, 500)
# Where the legend may go, best first, as shares of the plot from its left and from its top.
_CORNERS = (1, 0), (1, 1), (0, 0), (0, 1)
_PICK_PX = 10
_MAX_NAMED_POINTS = 30
_POINT_STYLES = "dots", "marks", "picks", "ring"


class _Hit(NamedTuple):
    """A point of a series, with its distance from the cursor."""

    distance_px: float
    series: int
    point: int


def _titles(chart: Chart) -> tuple[str, str, str]:
    return chart.title, chart.x_label, chart.y_label


def _number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1e4 else f"{value:z.4g}"


class ChartWidget(QWidget):
    """A plot of one Chart, with its title, a readout of the value under the cursor, and an export button.

    The button calls `export` with this widget. `clicked` gives the index of a series, and that of the point in it that
    was clicked.
    """

    clicked = Signal(int, int)

    def __init__(self, appearance: Appearance, export: Callable[["ChartWidget"], None]) -> None:
        super().__init__()
        self._appearance = appearance
        self.chart = _NOTHING
        self.title = label(role="heading", elided=True)
        self.readout = label(role="muted", elided=True)
        self.readout.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.readout.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.export = action(self, "Export this plot as a picture or CSV…", lambda: export(self), "image-down")
        self.export.setEnabled(False)
        self.addAction(self.export)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self._layout = column(row(self.title, self.readout, button(self.export), grows=self.readout))
        self._layout.setSpacing(0)
        self.setLayout(self._layout)

    def _build(self) -> None:
        """Make the plot on first use, as plots would slow the program's start."""
        if hasattr(self, "plot"):
            return
        import pyqtgraph as pg

        from swathplan_gui.panels.chart_axis import SparseAxis

        self.plot = pg.PlotWidget(enableMenu=False, axisItems={"left": SparseAxis("left")})
        self.plot.setAntialiasing(True)
        self.plot.setMinimumSize(160, 80)
        self.plot.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.plot.showGrid(x=True, y=True, alpha=0.12)
        self.box = self.plot.getViewBox()
        self.legend = self.plot.addLegend(offset=(-6, -6), labelTextSize="8pt", verticalSpacing=-7)
        self.line = pg.InfiniteLine()
        self._layout.addWidget(self.plot, 1)
        self.plot.scene().sigMouseMoved.connect(self._read_out)
        self.plot.scene().sigMouseClicked.connect(self._click)
        self._appearance.theme_changed.connect(self._recolour)
        self._show_axes()

    def _y(self, values: Any) -> Any:
        """Values as they are plotted: their logarithms, if the chart's axis is logarithmic."""
        return np.log10(np.where(values > 0, values, np.nan)) if self.chart.log_y else values

    def _items(self, series: Series, colour: str) -> list[Any]:
        """The graphics that draw a series. The first stands for it in the legend."""
        import pyqtgraph as pg

        x = series.x
        y = self._y(series.y)
        theme = self._appearance.style.theme
        if series.style == "bars":
            width = 0.9 * (np.diff(x).min() if len(x) > 1 else 1)
            return [pg.BarGraphItem(x=x, height=y, width=width, brush=tint(colour, 0.85), pen=pg.mkPen(None))]
        if series.style == "band":
            path = pg.QtWidgets.QGraphicsPathItem(_band_path(x, self._y(series.low), y))
            path.setBrush(tint(colour, 0.25))
            path.setPen(pg.mkPen(None))
            edges = pg.PlotCurveItem(
                np.r_[x, np.nan, x],
                np.r_[y, np.nan, self._y(series.low)],
                connect="finite",
                pen=pg.mkPen(tint(colour, 0.4)),
            )
            return [pg.ScatterPlotItem([], [], symbol="s", size=11, brush=tint(colour, 0.45), pen=None), edges, path]
        if series.style == "ring":
            return [pg.ScatterPlotItem(x, y, size=13, brush=None, pen=pg.mkPen(theme.text, width=2))]
        if series.style in ("dots", "marks", "picks"):
            big = series.style != "dots"
            dots = pg.ScatterPlotItem(x, y, size=10 if big else 5, symbol="d" if big else "o", brush=colour, pen=None)
            named = series.names if series.style == "marks" and len(x) <= _MAX_NAMED_POINTS else ()
            texts = [pg.TextItem(name.rsplit(" ", 1)[0], theme.text, fill=tint(theme.base, 0.7)) for name in named]
            for text, *at in zip(texts, x, y, strict=False):
                text.setFont(font_of(Lettering(theme.text, 10))[0])
                text.setAnchor((0.5, 1.1))
                text.setPos(*at)
            return [dots, *texts]
        if series.style == "steps":
            x, y = np.repeat(x, 2)[1:], np.repeat(y, 2)[:-1]
        style = Qt.PenStyle.DashLine if series.style == "dashes" else Qt.PenStyle.SolidLine
        width_px = 1.8 if len(x) < 800 else 1
        pen = pg.mkPen(colour, width=4 if series.style == "heavy" else width_px, style=style)
        return [pg.PlotCurveItem(x, y, pen=pen, connect="finite", antialias=True)]

    def _show_axes(self) -> None:
        import pyqtgraph as pg

        chart = self.chart
        theme = self._appearance.style.theme
        self.plot.setBackground(theme.base)
        self.title.setText(chart.title)
        for side, text in (("bottom", chart.x_label), ("left", chart.y_label)):
            axis = self.plot.getAxis(side)
            axis.setPen(tint(theme.muted, 0.6))
            axis.setTextPen(theme.text)
            axis.enableAutoSIPrefix(False)
            axis.setLabel(escape(text), **{"color": theme.muted, "font-size": "8pt"})
        self.plot.getAxis("left").setLogMode(chart.log_y)
        self.legend.setLabelTextColor(theme.text)
        self.legend.setBrush(tint(theme.base, 0.7))
        self.line.setPen(pg.mkPen(theme.muted, style=Qt.PenStyle.DashLine))
        self.box.enableAutoRange()
        if chart.x_range:
            self.box.setXRange(*chart.x_range, padding=0.02)
        if chart.y_range:
            self.box.setYRange(*chart.y_range, padding=0.04)

    def _place_legend(self) -> None:
        """Put the legend in the corner that has the fewest points."""
        x = np.concatenate([each.x for each in self.chart.series])
        y = np.concatenate([self._y(each.y) for each in self.chart.series])
        if (known := np.isfinite(x + y)).any():
            right, up = ((each[known] - each[known].min()) / (np.ptp(each[known]) or 1) for each in (x, y))
            counts = [np.sum((abs(right - across) < 0.5) & (abs(1 - up - down) < 0.28)) for across, down in _CORNERS]
            across, down = corner = _CORNERS[np.argmin(counts)]
            self.legend.anchor(corner, corner, (6 - 12 * across, 6 - 12 * down))

    def _recolour(self) -> None:
        chart = self.chart
        self.show_chart(None)
        self._show_axes()
        self.show_chart(chart)

    def show_chart(self, chart: Chart | None) -> None:
        """Plot a chart, or clear the plot with None. The zoom stays if the title and the axes' labels are the same."""
        if chart is None and self.chart is _NOTHING:
            return
        import pyqtgraph as pg

        self._build()
        before = self.chart
        self.chart = chart or _NOTHING
        chart = self.chart
        self.plot.setAccessibleName(f"Plot: {chart.title}")
        theme = self._appearance.style.theme
        if _titles(before) != _titles(chart):
            self._show_axes()
        elif len(before.series) == len(chart.series) and all(map(Series.is_same, before.series, chart.series)):
            return
        self.plot.clear()
        self.legend.clear()
        self.readout.setText("")
        self.export.setEnabled(bool(chart.series))
        names = list(dict.fromkeys(each.name for each in chart.series))
        for number, series in enumerate(chart.series):
            items = self._items(series, theme.satellite(names.index(series.name)))
            for item in items:
                self.plot.addItem(item, ignoreBounds=isinstance(item, pg.TextItem))
            if len(names) > 1 and series.name and series.name not in (each.name for each in chart.series[:number]):
                self.legend.addItem(items[0], escape(series.name))
        self.legend.setColumnCount(2 if len(self.legend.items) > 3 else 1)
        self.legend.setVisible(bool(self.legend.items))
        if self.legend.items:
            self._place_legend()
        self.line.hide()
        self.plot.addItem(self.line, ignoreBounds=True)

    def mark(self, x: float) -> None:
        """Draw a dashed vertical line at `x`, until the chart changes."""
        if self.chart.series:
            self.line.setValue(x)
            self.line.show()

    def _nearest(self, at: QPointF) -> _Hit | None:
        """The point nearest the cursor. Along a curve, only the point at the cursor's x counts."""
        point = self.box.mapSceneToView(at)
        (width, height) = self.box.viewPixelSize()
        found = []
        for number, each in enumerate(self.chart.series):
            across, up = np.abs(each.x - point.x()) / width, np.abs(self._y(each.y) - point.y()) / height
            away = np.nan_to_num(np.hypot(across, up), nan=np.inf)
            if not len(away):
                continue
            if each.style in _POINT_STYLES:
                index = int(np.argmin(away))
            elif each.style == "steps":
                index = max(int(np.searchsorted(each.x, point.x(), side="right")) - 1, 0)
            else:
                index = int(np.argmin(np.nan_to_num(across, nan=np.inf)))
            distance_px = up[index] if each.style == "steps" else away[index]
            if np.isfinite(distance_px):
                found.append(_Hit(distance_px, number, index))
        # Of points that lie on one another, the one drawn last is meant.
        return min(reversed(found), key=lambda hit: hit.distance_px // 3, default=None)

    def _read_out(self, at: QPointF) -> None:
        text = ""
        if self.box.sceneBoundingRect().contains(at) and (nearest := self._nearest(at)):
            series = self.chart.series[nearest.series]
            index = nearest.point
            text = f"{_number(series.y[index])} at {_number(series.x[index])}"
            if series.low is not None:
                text = f"{_number(series.low[index])} to {text}"
            series_name = series.name if len(self.chart.series) > 1 else ""
            if name := series.names[index] if series.names else series_name:
                text = f"{name}: {text}"
        self.readout.setText(text)

    def _click(self, event: Any) -> None:
        nearest = self._nearest(event.scenePos())
        if event.button() == Qt.MouseButton.LeftButton and nearest and nearest.distance_px <= _PICK_PX:
            self.clicked.emit(nearest.series, nearest.point)

    def leaveEvent(self, event: QEvent) -> None:
        self.readout.setText("")

    def write_picture(self, path: Path) -> None:
        """Write the plot, as it is zoomed, to a PNG, SVG or PDF file, at a size that suits a page."""
        page = ChartWidget(self._appearance, lambda _: None)
        page.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        page.show_chart(self.chart)
        page.plot.setFixedSize(_PAGE)
        page.plot.hideButtons()
        page.plot.setTitle(escape(self.chart.title), color=self._appearance.style.theme.text)
        page.show()
        page.box.setRange(self.box.viewRect(), padding=0)
        page.plot.grab()
        try:
            write_picture(path, _PAGE, self.chart.title, page.plot.render)
        finally:
            page.deleteLater()


def _band_path(x: Any, low: Any, high: Any) -> Any:
    """The outline of a band between two curves: a ring for each run of known values."""
    import pyqtgraph as pg

    path = pg.QtGui.QPainterPath()
    known = np.flatnonzero(np.isfinite(x + low + high))
    for run in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1) if len(known) else ():
        path.addPath(pg.arrayToQPath(np.r_[x[run], x[run[::-1]]], np.r_[low[run], high[run[::-1]]]))
    return path
