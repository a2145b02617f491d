"""The plan against time: a lane for each satellite, with the batteries and the storage beneath."""

from functools import partial

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QMenu, QSizePolicy

from swathplan.base.time import HOUR_S, seconds_of, to_posix
from swathplan.planning.pins import repinned
from swathplan_gui.model.events_model import EventsModel
from swathplan_gui.model.map_style import Appearance
from swathplan_gui.model.scenario_model import ScenarioModel
from swathplan_gui.panels.timeline import NAMES_PX, Spans, Timeline, satellite_lanes
from swathplan_gui.theme import tint
from swathplan_gui.widgets import action

_WISHES = {"&Pin in the plan": True, "&Forbid in the plan": False, "Remove the pin": None}
_RESOURCE_PX = 44


class PlanChart(Timeline):
    """A timeline that adds the plan's slews and resources. A right click on a mark offers to pin or forbid it."""

    def __init__(self, model: ScenarioModel, events_model: EventsModel, appearance: Appearance) -> None:
        self.resources: list[pg.PlotWidget] = []
        super().__init__(model, events_model, appearance)
        self.plot.setAccessibleName("Chart of the plan")
        self.plot.setToolTip(
            "Coloured marks are images, and a thin bar before one is its slew. Grey marks are eclipses, and those\n"
            "underneath contacts. Right-click a mark to pin or forbid it; scroll to zoom, and drag to pan"
        )
        self.menu = QMenu(self)
        self.menu.addActions([action(self, text, partial(self._pin, wanted)) for text, wanted in _WISHES.items()])
        self.plot.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.plot.customContextMenuRequested.connect(self._offer_pins)
        appearance.theme_changed.connect(self._show_resources)
        self.refresh()

    def _offer_pins(self, at: QPoint) -> None:
        if rows := self.rows_at(self.plot.mapToScene(at)):
            self._model.choose(self._model.chosen if self._model.chosen in rows else rows[0])
            self.menu.popup(self.plot.mapToGlobal(at))

    def _pin(self, wanted: bool | None) -> None:
        model = self._model
        if model.chosen is not None:
            access = model.shown.take(slice(model.chosen, model.chosen + 1))
            model.edit("change the pins", pins=repinned(access, model.scenario.pins, wanted))

    def _show_events(self) -> None:
        super()._show_events()
        if plan := self._model.outcome.plan:
            lasts = plan.slews_s[1] > plan.slews_s[0]
            lanes = satellite_lanes(plan.schedule.scenario)[plan.images.satellite[lasts]]
            self.marks.events["slews"] = Spans._make((*to_posix(plan.slews_s[:, lasts]), lanes))

    def refresh(self) -> None:
        super().refresh()
        self.plot.setMinimumHeight(60)
        self._show_resources()

    def _new_resource_plot(self) -> pg.PlotWidget:
        plot = pg.PlotWidget(enableMenu=False)
        plot.hideButtons()
        plot.hideAxis("bottom")
        plot.getAxis("left").setWidth(NAMES_PX)
        plot.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        plot.setFixedHeight(_RESOURCE_PX)
        plot.setMouseEnabled(x=False, y=False)
        plot.setYRange(-20, 120, padding=0)
        plot.setXLink(self.box)
        self._plots.addWidget(plot)
        return plot

    def _show_resources(self) -> None:
        plan, theme = self._model.outcome.plan, self._appearance.style.theme
        scenario, charts = self._model.shown.scenario, plan.charts if plan else ()
        self.resources += [self._new_resource_plot() for _ in charts[len(self.resources) :]]
        numbers = {each.name: number for number, each in enumerate(scenario.satellites)}
        for place, plot in enumerate(self.resources):
            plot.setVisible(place < len(charts))
        for plot, chart in zip(self.resources, charts, strict=False):
            plot.clear()
            plot.setBackground(theme.base)
            plot.setToolTip(chart.y_label)
            plot.setAccessibleName(chart.y_label)
            axis = plot.getAxis("left")
            axis.setTicks([[(0, "0"), (100, f"{chart.title} 100%")]])
            axis.setPen(tint(theme.muted, 0.5))
            axis.setTextPen(theme.text)
            for series in chart.series:
                time_s = to_posix(np.asarray(seconds_of(scenario.start) + HOUR_S * series.x))
                plot.plot(time_s, series.y, pen=theme.satellite(numbers[series.name]), antialias=True)
