"""What is in front: the workspace, the table and the part of the map. A project saves the last two."""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QStackedWidget

from swathplan.base.time import seconds_of
from swathplan.scenario.design import Design
from swathplan.scenario.designing import design_satellites
from swathplan.scenario.filters import Filter
from swathplan.scenario.scenario import Scenario
from swathplan.scenario.view import GAPS, MapView
from swathplan.targets.target import Target
from swathplan_gui.docks import DockArea
from swathplan_gui.map.drawing_tools import ScenarioTool
from swathplan_gui.map.saved_view import extent_for, framed, restored_view, saved_view
from swathplan_gui.map.view import Extent
from swathplan_gui.map.widget import MapWidget
from swathplan_gui.model.scenario_model import ScenarioModel

# The map has come to rest, and has a view worth going back to, once it has not moved for this long.
_REST_MS = 400
_MAX_VIEWS = 50


class Navigation(QObject):
    """Moves between the workspaces, which are the `pages` by their object names, and about the map.

    As in a GIS, pans and zooms have a history of their own, so that they do not bury the edits on the undo stack.
    """

    workspace_changed = Signal(str)

    def __init__(self, model: ScenarioModel, map_widget: MapWidget, area: DockArea, pages: QStackedWidget) -> None:
        super().__init__(model)
        self._model, self._map, self._area, self._pages = model, map_widget, area, pages
        self.tool_hint = ""
        self._earlier: deque[MapView] = deque(maxlen=_MAX_VIEWS)
        self._later: list[MapView] = []
        self._at_rest: MapView | None = None
        self._resting = QTimer(self, singleShot=True, interval=_REST_MS)
        self._resting.timeout.connect(self._record_view)
        self._shows_the_end = False
        self._opened_designs: tuple[Design, ...] = ()
        map_widget.view_changed.connect(self._resting.start)
        model.opened.connect(self._show_project)
        model.saving.connect(lambda: model.set_view(map=saved_view(map_widget.view), panel=area.front_table))
        model.looked_at.connect(self.look_at)
        model.searched.connect(self._show_the_end)

    @property
    def workspaces(self) -> list[str]:
        """The names of the workspaces, the map's first."""
        return [page.objectName() for n in range(self._pages.count()) if (page := self._pages.widget(n))]

    def show_workspace(self, name: str) -> None:
        """Bring a workspace to the front."""
        self._pages.setCurrentIndex(self.workspaces.index(name))
        if name == "Map":
            self._model.undo_stack.setActive()
        self.workspace_changed.emit(name)

    def use_tool(self, tool: ScenarioTool) -> None:
        """Give the map's left button to a tool."""
        self.tool_hint = tool.hint
        self.show_workspace("Map")
        self._map.set_tool(tool)
        self._map.setFocus()

    def look_at(self, targets: Sequence[Target]) -> None:
        """Zoom to some targets, or with none to the world."""
        self.show_workspace("Map")
        if targets:
            self._map.fit(*extent_for(targets, self._model.scenario.terrain is not None))
        else:
            self._map.set_view(self._map.view.world())

    def show_extent(self, extent: Extent) -> None:
        """Zoom to a box, however small."""
        self.show_workspace("Map")
        self._map.fit(extent, exact=True)

    def show_layer(self, extent: Extent) -> None:
        """Zoom to a layer's extent."""
        self.show_extent(framed(extent))

    def reveal_layer(self, extent: Extent) -> None:
        """Zoom to a new layer, unless it is in sight already, and large enough to see."""
        west, south, east, north = extent
        view = self._map.view
        size_px = math.dist(view.pixel_of((west, south)), view.pixel_of((east, north)))
        if not (view.shows((west, south)) and view.shows((east, north)) and size_px > view.height / 3):
            self.show_layer(extent)

    def reveal_choice(self) -> None:
        """Bring the chosen access into view."""
        if (row := self._model.chosen) is not None:
            accesses = self._model.shown.accesses
            self._map.reveal((float(accesses.aim_lon_deg[row]), float(accesses.aim_lat_deg[row])))
        elif self._model.visited:
            self.look_at(())

    def _show_project(self) -> None:
        view = self._model.view
        self.look_at(() if view.coverage.grid == "globe" else self._model.scenario.targets)
        if view.map:
            self._map.set_view(restored_view(view.map, self._map.view))
        self._area.show_table(view.panel)
        self._earlier.clear()
        self._later.clear()
        self._at_rest = None
        self._shows_the_end = False

    def open_design(self, design: Scenario) -> None:
        """Put a mission design's satellites, targets and window in the scenario's place, as one step to undo.

        The user's own designs stay, switched off, so that they can be compared with it.
        """
        model = self._model
        own = [each for each in model.scenario.designs if each not in self._opened_designs]
        self._opened_designs += design.designs
        for each in own:
            name = each.name
            while name in {other.name for other in design.designs}:
                name += ", earlier"
            kept = (replace(satellite, enabled=False) for satellite in design_satellites(replace(each, name=name)))
            design = replace(design, satellites=(*design.satellites, *kept))
        names = "satellites", "targets", "start", "end", "direction", "title", "description"
        with model.as_one_step(f"open {design.title}"):
            coverage = replace(model.view.coverage, map=GAPS, grid="targets")
            model.edit_view("clear the view", selection=None, filter=Filter(), coverage=coverage)
            model.edit("open the design", **{name: getattr(design, name) for name in names})
        self.look_at(design.targets)
        self._area.show_table("Coverage")
        self._shows_the_end = True
        model.said.emit(
            "The design has replaced the satellites, time window and pass direction. Ctrl+Z brings them back."
        )

    def _show_the_end(self) -> None:
        """A design is judged by its coverage at the end of the window."""
        if self._shows_the_end:
            self._shows_the_end = False
            self._model.set_cursor(seconds_of(self._model.scenario.end))

    def _record_view(self) -> None:
        self._resting.stop()
        view = saved_view(self._map.view)
        if self._at_rest and view != self._at_rest:
            self._earlier.append(self._at_rest)
            self._later.clear()
        self._at_rest = view

    def step_view(self, way: int) -> None:
        """Go back to the map's previous view (−1), or on to the next (1)."""
        if self._resting.isActive():
            self._record_view()
        source, keeper = (self._earlier, self._later) if way < 0 else (self._later, self._earlier)
        if not source:
            self._model.said.emit(f"The map has no {'previous' if way < 0 else 'next'} view.")
            return
        keeper.append(saved_view(self._map.view))
        self._map.set_view(restored_view(source.pop(), self._map.view))
        self._at_rest = saved_view(self._map.view)
