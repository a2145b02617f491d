"""The tab that holds the timeline."""

from functools import cached_property
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from swathplan_gui.model.events_model import EventsModel
from swathplan_gui.model.map_style import Appearance
from swathplan_gui.model.scenario_model import ScenarioModel
from swathplan_gui.widgets import column, row

if TYPE_CHECKING:
    from swathplan_gui.panels.timeline import Timeline


class TimelineTab(QWidget):
    """Makes the timeline when it is first needed, so that the program starts sooner. `picked` is the timeline's."""

    picked = Signal()

    def __init__(self, model: ScenarioModel, events_model: EventsModel, appearance: Appearance) -> None:
        super().__init__()
        self._sources = model, events_model, appearance
        self._row = row(margin=4)
        self.setLayout(self._row)

    @cached_property
    def timeline(self) -> "Timeline":
        """The timeline, which is made and laid out now if it has not been."""
        from swathplan_gui.panels.timeline import Timeline

        timeline = Timeline(*self._sources)
        timeline.picked.connect(self.picked)
        self._row.addWidget(timeline, 1)
        self._row.addLayout(column(timeline.lanes, timeline.key, None))
        timeline.refresh()
        return timeline

    def set_active(self, is_in_front: bool) -> None:
        """Say whether the tab is shown."""
        if is_in_front:
            self.timeline.show()
