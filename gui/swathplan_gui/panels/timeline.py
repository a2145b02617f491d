"""The accesses against time, in a lane for each satellite or target."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPen
from PySide6.QtWidgets import QLabel, QScrollBar, QSizePolicy, QWidget

from swathplan.base.arrays import Column, Floats, Ints
from swathplan.base.time import from_posix, seconds_of, to_posix
from swathplan.scenario.scenario import Scenario
from swathplan_gui.model.events_model import EventsModel
from swathplan_gui.model.map_style import Appearance
from swathplan_gui.model.scenario_model import ScenarioModel
from swathplan_gui.theme import THEMES, tint
from swathplan_gui.widgets import choice, column, row

_LANE_PX = 15
_AXIS_PX = 26
_LANES_SHOWN = 5
_MARK_PX = 3
_PICK_PX = 6
NAMES_PX = 104


class Spans(NamedTuple):
    """Intervals in POSIX seconds, each with its lane."""

    start: Floats
    end: Floats
    lane: Ints


def satellite_lanes(scenario: Scenario) -> Ints:
    """The lane of each satellite. Only those that are switched on have one of their own."""
    return np.cumsum([each.enabled for each in scenario.satellites], dtype=np.int64) - 1


class _Marks(pg.GraphicsObject):  # type: ignore[misc]
    """A bar for each access. Those that fall on the same pixels are drawn once."""

    def __init__(self) -> None:
        super().__init__()
        self.start: Floats = np.empty(0)
        self.end: Floats = np.empty(0)
        self.lane: Ints = np.empty(0, dtype=np.int64)
        self.satellite: Ints = np.empty(0, dtype=np.int64)
        self.status: Column = np.empty(0, dtype=object)
        self.events: dict[str, Spans] = {}
        self.chosen: int | None = None
        self.theme = THEMES["light"]
        # The bars are kept until the transform to pixels changes.
        self._bars: list[tuple[QRectF, QColor]] = []
        self._bars_transform: object = None

    def boundingRect(self) -> QRectF:
        return self.viewRect() or QRectF()

    def viewRangeChanged(self) -> None:
        self.prepareGeometryChange()

    def forget(self) -> None:
        """Drop the kept bars and paint again, after the data or the theme has changed."""
        self._bars_transform = None
        self.update()

    def paint(self, painter: QPainter, *_: Any) -> None:
        to_pixels = painter.transform()
        seen = self.boundingRect()
        painter.resetTransform()
        height = min(0.7 * to_pixels.m22(), 16)

        def bar(left: float, right: float, lane: float) -> QRectF:
            return QRectF(
                left - 1, round(to_pixels.map(QPointF(0, lane)).y() - height / 2), right - left + _MARK_PX, height
            )

        def pixels(posix_s: Floats) -> Ints:
            return (np.clip(posix_s, seen.left(), seen.right()) * to_pixels.m11() + to_pixels.dx()).astype(np.int64)

        def bars(start: Floats, end: Floats, lane: Ints, min_px: int) -> Iterator[tuple[int, QRectF]]:
            rows = np.flatnonzero(
                (end >= seen.left()) & (start <= seen.right()) & (lane > seen.top()) & (lane < seen.bottom())
            )
            left, right = pixels(start[rows]), pixels(end[rows])
            # Bars of one lane whose ends fall in the same two-pixel cells look alike, so only the first is drawn.
            # One key for each bar is much quicker to sort than three columns.
            keys = lane[rows] * 2**32 + left // 2 * 2**16 + right // 2
            _, first = np.unique(keys, return_index=True)
            for row_number, *place in zip(
                *(each[first].tolist() for each in (rows, left, right, lane[rows])), strict=True
            ):
                yield row_number, bar(*place).adjusted(0, 0, min_px - _MARK_PX, 0)

        if self._bars_transform != to_pixels:
            drawn = []
            colours = [QColor(each) for each in self.theme.satellites]
            if eclipses := self.events.get("eclipses"):
                shadow = tint(self.theme.muted, 0.25)
                drawn += [(box, shadow) for _, box in bars(eclipses.start, eclipses.end, eclipses.lane, 1)]
            if contacts := self.events.get("contacts"):
                ink = QColor(self.theme.text)
                drawn += [
                    (box.adjusted(0, height - 1, 0, 2), ink)
                    for _, box in bars(contacts.start, contacts.end, contacts.lane, 1)
                ]
            if slews := self.events.get("slews"):
                ink = QColor(self.theme.muted)
                boxes = bars(slews.start, slews.end, slews.lane, 1)
                drawn += [(box.adjusted(0, height / 2 - 2, 0, 2 - height / 2), ink) for _, box in boxes]
            for status, colour_name in self.theme.statuses.items():
                if (own := self.status == status).any():
                    boxes = bars(self.start[own], self.end[own], self.lane[own], _MARK_PX)
                    grown = 0 if status.startswith("not") else 2
                    caps = (QRectF(box.left() - grown, box.top() - 4, box.width() + 2 * grown, 4) for _, box in boxes)
                    drawn += [(cap, QColor(colour_name)) for cap in caps]
            accesses = bars(self.start, self.end, self.lane, _MARK_PX)
            self._bars_transform = to_pixels
            self._bars = drawn + [(box, colours[self.satellite[n] % len(colours)]) for n, box in accesses]
        for box, colour in self._bars:
            painter.fillRect(box, colour)
        if self.chosen is not None and seen.left() <= self.end[self.chosen] and self.start[self.chosen] <= seen.right():
            left, right = pixels(np.array([self.start[self.chosen], self.end[self.chosen]])).tolist()
            painter.setPen(QPen(QColor(self.theme.text), 1.5))
            painter.setBrush(QColor(self.theme.satellite(self.satellite[self.chosen])))
            painter.drawRect(bar(left, right, self.lane[self.chosen]).adjusted(-2, -1, 2, 1))


class Timeline(QWidget):
    """A plot of the schedule's accesses against time, with eclipses, contacts and a line at the time shown.

    A click on a mark chooses its access and emits `picked`. A click elsewhere moves the time.
    """

    picked = Signal()

    def __init__(self, model: ScenarioModel, events_model: EventsModel, appearance: Appearance) -> None:
        super().__init__()
        self._model, self._events_model, self._appearance = model, events_model, appearance
        self._window: list[float] = []
        self._names: list[str] = []
        self.lanes = choice(
            "The timeline's lanes: one for each satellite, or one for each target",
            (("By satellite", "satellite"), ("By target", "target")),
            8,
        )
        self.lanes.activated.connect(self.refresh)
        self.key = QLabel()
        self.key.setToolTip("The cap on a mark gives its status. One with no cap is only possible")
        self.plot = pg.PlotWidget(axisItems={"bottom": pg.DateAxisItem(utcOffset=0)}, enableMenu=False)
        self.plot.setAccessibleName("Timeline")
        self.plot.setToolTip(
            "Coloured marks are accesses, grey ones eclipses, and those underneath contacts.\n"
            "Click to choose an access; scroll to zoom, and drag to pan"
        )
        self.plot.hideButtons()
        self.plot.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        self.plot.getAxis("left").setWidth(NAMES_PX)
        self.plot.getAxis("left").setStyle(tickLength=0)
        self.box = self.plot.getViewBox()
        self.box.invertY()
        self.box.setMouseEnabled(y=False)
        self.box.disableAutoRange()
        self.marks = _Marks()
        self.line = pg.InfiniteLine(movable=True)
        self.plot.addItem(self.line)
        self.plot.addItem(self.marks)
        self._zone = pg.LabelItem("UTC", justify="right")
        self.plot.getPlotItem().layout.addItem(self._zone, 3, 0)
        self.scroll_bar = QScrollBar(Qt.Orientation.Vertical)
        self.scroll_bar.valueChanged.connect(self._show_lanes)
        self._plots = column(self.plot, grows=self.plot)
        self.setLayout(row(self._plots, self.scroll_bar, grows=self._plots))

        self.box.sigResized.connect(self._show_lanes)
        self.line.sigDragged.connect(lambda: model.set_cursor(from_posix(self.line.value())))
        self.plot.scene().sigMouseClicked.connect(self._click)
        model.schedule_changed.connect(self.refresh)
        events_model.changed.connect(self._show_events)
        appearance.theme_changed.connect(self._recolour)
        model.choice_changed.connect(self._follow_choice)
        model.cursor_changed.connect(self._follow_cursor)
        self._recolour()

    def _recolour(self) -> None:
        self.marks.theme = theme = self._appearance.style.theme
        self.marks.forget()
        self._show_key()
        self.plot.setBackground(theme.base)
        self._zone.setText("UTC", color=theme.muted, size="8pt")
        self.line.setPen(pg.mkPen(theme.muted))
        self.line.setHoverPen(pg.mkPen(theme.accent, width=3))
        for side in ("left", "bottom"):
            self.plot.getAxis(side).setPen(tint(theme.muted, 0.5))
            self.plot.getAxis(side).setTextPen(theme.text)

    def _show_key(self) -> None:
        colours = self._appearance.style.theme.statuses
        shown = [each for each in colours if (self.marks.status == each).any()]
        self.key.setText("<br>".join(f'<font color="{colours[each]}">▬</font> {each}' for each in shown))

    def _show_events(self) -> None:
        lanes = satellite_lanes(self._model.shown.scenario)
        self.marks.events = {
            kind: Spans._make((*to_posix(each.spans_s), lanes[each.satellite]))
            for kind, each in self._events_model.events.items()
            if self.lanes.currentData() != "target" and (each.satellite < len(lanes)).all()
        }
        self.marks.forget()

    def refresh(self) -> None:
        """Show the schedule as it is now."""
        scenario = self._model.shown.scenario
        accesses = self._model.shown.accesses
        by_target = self.lanes.currentData() == "target"
        enabled = [each for each in scenario.satellites if each.enabled]
        self._names = [each.name for each in (scenario.targets if by_target else enabled)]
        self.plot.setMinimumHeight(_AXIS_PX + _LANE_PX * min(max(len(self._names), 2), _LANES_SHOWN))
        marks = self.marks
        marks.start, marks.end = to_posix(accesses.start_s), to_posix(accesses.end_s)
        marks.lane = accesses.target if by_target else satellite_lanes(scenario)[accesses.satellite]
        marks.satellite = accesses.satellite
        marks.status = self._model.shown["status"]
        self._show_key()
        self._show_events()
        window = to_posix(np.array([seconds_of(scenario.start), seconds_of(scenario.end)])).tolist()
        if window != self._window:
            self._window = window
            start_s, end_s = window
            spare_s = (end_s - start_s) / 200
            self.box.setLimits(xMin=start_s - spare_s, xMax=end_s + spare_s, minXRange=min(10, spare_s))
            self.box.setXRange(start_s - spare_s, end_s + spare_s, padding=0)
            self.line.setBounds(window)
        self._show_lanes()
        self._follow_choice()
        self._follow_cursor()

    def _show_lanes(self) -> None:
        count = max(min(int(self.box.height() // _LANE_PX), len(self._names)), 1)
        self.scroll_bar.setRange(0, max(len(self._names) - count, 0))
        self.scroll_bar.setPageStep(count)
        self.scroll_bar.setVisible(count < len(self._names))
        first = self.scroll_bar.value()
        metrics = self.plot.fontMetrics()
        self.box.setYRange(first - 0.5, first + count - 0.5, padding=0)
        names = (" ".join(name.split()) for name in self._names[first : first + count])
        short = (metrics.elidedText(name, Qt.TextElideMode.ElideMiddle, NAMES_PX - 10) for name in names)
        self.plot.getAxis("left").setTicks([list(enumerate(short, first))])

    def _follow_choice(self) -> None:
        self.marks.chosen = chosen = self._model.chosen
        self.marks.update()
        if chosen is not None and chosen < len(self.marks.lane):
            lane = int(self.marks.lane[chosen])
            bar = self.scroll_bar
            bar.setValue(min(max(bar.value(), lane - bar.pageStep() + 1), lane))

    def _follow_cursor(self) -> None:
        posix_s = float(to_posix(np.array([self._model.cursor_s]))[0])
        (left, right) = self.box.viewRange()[0]
        self.line.setValue(posix_s)
        if not left <= posix_s <= right:
            self.box.setXRange(posix_s - (right - left) / 2, posix_s + (right - left) / 2, padding=0)

    def _click(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.LeftButton and self.box.sceneBoundingRect().contains(event.scenePos()):
            if rows := self.rows_at(event.scenePos()):
                # Accesses under one mark are taken in turn.
                chosen = self.marks.chosen
                self._model.choose(rows[(rows.index(chosen) + 1) % len(rows)] if chosen in rows else rows[0])
                self.picked.emit()
            else:
                self._model.set_cursor(from_posix(self.box.mapSceneToView(event.scenePos()).x()))

    def rows_at(self, place: QPointF) -> list[int]:
        """The rows of the schedule whose mark is at a place in the plot's scene."""
        at = self.box.mapSceneToView(place)
        marks = self.marks
        away_px = np.maximum(marks.start - at.x(), at.x() - marks.end).clip(0) / self.box.viewPixelSize()[0]
        away_px[marks.lane != round(at.y())] = np.inf
        return list(np.flatnonzero(away_px <= min(away_px.min(initial=np.inf) + 1, _PICK_PX)).tolist())
