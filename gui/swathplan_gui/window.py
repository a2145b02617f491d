"""The main window: the map, with its panels round it."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QPointF, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QGuiApplication, QKeyEvent, QKeySequence, QUndoGroup
from PySide6.QtWidgets import QMainWindow, QStackedWidget

from swathplan.access.schedule import NOT_A_PROMISE
from swathplan.base.errors import InputError
from swathplan.base.time import parse_zone
from swathplan.scenario.scenario import Scenario
from swathplan.scenario.view import Display
from swathplan.studies.study import Result, Study
from swathplan_gui.dialogs.chooser import FileChooser
from swathplan_gui.docks import DockArea
from swathplan_gui.exports import Exports
from swathplan_gui.files import Files
from swathplan_gui.icons import recolour_icons
from swathplan_gui.imports import Imports
from swathplan_gui.map.context_menu import context_menu
from swathplan_gui.map.coverage_model import CoverageModel
from swathplan_gui.map.next_passes import NextPasses
from swathplan_gui.map.projections import PROJECTIONS
from swathplan_gui.map.scene_controller import SceneController
from swathplan_gui.map.terrain import with_shading
from swathplan_gui.map.user_underlays import underlays_of
from swathplan_gui.map.view import Pixel
from swathplan_gui.map.widget import MapWidget
from swathplan_gui.menus.bar import fill_menu_bar, map_bar, panels_menu, workspace_bar
from swathplan_gui.menus.building import Entry, submenu
from swathplan_gui.menus.edit_actions import EditActions
from swathplan_gui.menus.file_actions import FileActions
from swathplan_gui.menus.help_actions import HelpActions
from swathplan_gui.menus.status_actions import StatusActions
from swathplan_gui.menus.terrain_actions import TerrainActions
from swathplan_gui.menus.view_actions import ViewActions
from swathplan_gui.model.events_model import EventsModel
from swathplan_gui.model.map_style import Appearance, MapStyle
from swathplan_gui.model.scenario_model import ScenarioModel
from swathplan_gui.model.settings import Settings
from swathplan_gui.model.user_layers import UserLayers
from swathplan_gui.model.worker import Worker
from swathplan_gui.navigation import Navigation
from swathplan_gui.panels.coverage import CoveragePanel
from swathplan_gui.panels.events import EventPanel
from swathplan_gui.panels.feature_card import FeatureCard
from swathplan_gui.panels.first_steps import FirstSteps
from swathplan_gui.panels.inspector import Inspector
from swathplan_gui.panels.layers import LayerPanel
from swathplan_gui.panels.pairs import PairPanel
from swathplan_gui.panels.plan import PlanPanel
from swathplan_gui.panels.player import Player
from swathplan_gui.panels.satellites import SatellitePanel
from swathplan_gui.panels.schedule import SchedulePanel
from swathplan_gui.panels.search_box import SearchBox
from swathplan_gui.panels.status import StatusBar
from swathplan_gui.panels.targets import StationPanel, TargetPanel
from swathplan_gui.panels.time_window import TimeWindowPanel
from swathplan_gui.panels.timeline_tab import TimelineTab
from swathplan_gui.panels.tracks import TrackPanel
from swathplan_gui.theme import apply_theme
from swathplan_gui.widgets import action, button, column, holder, label, scrolled, show_text
from swathplan_gui.workspaces.design import DesignWorkspace
from swathplan_gui.workspaces.design_model import DesignModel
from swathplan_gui.workspaces.page import StudyPage
from swathplan_gui.workspaces.workspace import Workspace

_LAYOUT_VERSION = 2
_HINTS = {
    "Design": "Type a value or drag its slider. Every page edits the one design, which is a satellite on the map.",
    "Trade": "State the requirements, and search. Click a dot or a row to open that design on the map.",
    "Tools": "Type a value or drag its slider. These calculators stand beside the design, and take nothing from it.",
}


def _catalogue() -> Any:
    """The module of all studies, which is imported when a workspace is first shown."""
    from swathplan.studies import catalogue

    return catalogue


def _known_zone(name: str) -> str:
    try:
        return parse_zone(name).key
    except InputError:
        return ""


class Window(QMainWindow):
    """Makes the models, the views and the commands, and connects them. Nothing else knows the window."""

    def __init__(self, scenario: Scenario, path: Path | None = None) -> None:
        super().__init__()
        self.faults_shown: set[object] = set()
        self._make_models(scenario)
        self._make_views()
        self._lay_out()
        self._make_commands()
        self._connect()
        self.area.reset_layout()
        self._restore()
        self.view_actions.tools["V"].trigger()
        self.files.show_project(scenario, path)
        for signal in (self.appearance.theme_changed, self.model.zone_changed):
            signal.connect(self._remember)

    def _make_models(self, scenario: Scenario) -> None:
        self.settings = settings = Settings()
        dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
        style = MapStyle("dark" if dark else "light").updated_from(settings.text("look"))
        self.appearance = Appearance(style, self)
        apply_theme(style.theme)
        # A scenario that has no display of its own gets the one that the user had last.
        columns, zone = tuple(settings.texts("columns")), _known_zone(settings.text("zone"))
        display = Display(style.layer_settings(), style.scope, columns, zone, style.base_map)
        self.model = model = ScenarioModel(scenario, self, display)
        self.user_layers = UserLayers(model)
        self.undo_group = QUndoGroup(self)
        self.undo_group.addStack(model.undo_stack)
        self.controller = SceneController(model, self.appearance)
        self.coverage_model = CoverageModel(model)
        self.events_model = EventsModel(model)
        self.chooser = FileChooser(self, model, settings)

    def _make_views(self) -> None:
        model, appearance, chooser = self.model, self.appearance, self.chooser
        self.map = MapWidget(self.controller, appearance)
        self.description = label(role="card", wrap=True)
        self.next_passes = NextPasses(self.map, model)
        self.first_steps = FirstSteps(self.map, model)
        self.search = SearchBox(model)
        self.status = StatusBar(model)
        self.satellites = SatellitePanel(model, appearance)
        self.time_window = TimeWindowPanel(model)
        self.targets = TargetPanel(model)
        self.stations = StationPanel(model)
        self.inspector = Inspector(model, appearance)
        self.layers = LayerPanel(model, appearance, self.user_layers)
        self.feature_card = FeatureCard(self.map, self.user_layers)
        self.player = Player(model)
        self.timeline_tab = TimelineTab(model, self.events_model, appearance)
        self.schedule = SchedulePanel(model, appearance)
        self.exports = Exports(model, self.coverage_model, chooser, self.schedule, self.map)
        self.coverage = CoveragePanel(model, self.coverage_model, appearance, chooser)
        self.plan = PlanPanel(model, self.events_model, appearance, chooser, self.exports.schedule)
        self.pairs = PairPanel(model, chooser)
        self.tracks = TrackPanel(model, chooser)

    def _lay_out(self) -> None:
        self.setStatusBar(self.status)
        self.setAcceptDrops(True)
        parts = self.satellites, self.time_window, self.targets, self.stations, label(NOT_A_PROMISE, "muted", wrap=True)
        scenario = column(self.description, *parts, margin=8, grows=self.targets)
        scenario.setSpacing(10)
        self.status.addPermanentWidget(self.player)
        panels = {
            "Scenario": scrolled("Scenario", holder(scenario)),
            "Access": scrolled("The chosen access", self.inspector),
            "Layers": scrolled("Layers", self.layers),
            "Timeline": self.timeline_tab,
            "Schedule": self.schedule,
            "Coverage": self.coverage,
            "Plan": self.plan,
            "Pairs": self.pairs,
            "Tracks": self.tracks,
            "Eclipses": EventPanel(self.model, self.events_model, self.chooser, "eclipses"),
            "Contacts": EventPanel(self.model, self.events_model, self.chooser, "contacts"),
        }
        self.pages = QStackedWidget()
        self.setCentralWidget(self.pages)
        self.area = DockArea(self.pages, self.map, panels)
        self.area.setObjectName("Map")
        self.docks = self.area.docks
        self.design = DesignWorkspace(self.model, self.appearance, self.chooser, self._make_page, self.settings)
        self.workspaces: dict[str, Workspace | DesignWorkspace] = {
            "Design": self.design,
            "Trade": Workspace("Trade", lambda: [_catalogue().TRADE], self._make_page, self.settings),
            "Tools": Workspace("Tools", lambda: _catalogue().TOOLS, self._make_page, self.settings),
        }
        for page in (self.area, *self.workspaces.values()):
            self.pages.addWidget(page)
        self.navigation = Navigation(self.model, self.map, self.area, self.pages)
        self.resize((self.screen().availableSize() * 0.96).boundedTo(QSize(1900, 1150)))

    def _make_commands(self) -> None:
        model, schedule, player = self.model, self.schedule, self.player
        self.files = Files(model, self.chooser, self.settings)
        self.imports = Imports(model, self.chooser, self.satellites, self.files.open_project, self.user_layers)
        self.file_actions = file = FileActions(self, self.files, self.exports, self.satellites, self.settings)
        self.edit_actions = edit = EditActions(self, model, self.imports, self.undo_group)
        self.view_actions = view = ViewActions(self, model, self.map, self.navigation, self.user_layers)
        self.help_actions = HelpActions(self, model, self.pages, self.area, self.navigation)
        self.terrain_actions = TerrainActions(self, model, self.chooser)
        self.add_station = action(self, "Add a &ground station…", self._add_station, "radio-tower")
        add_place = action(self, "Add a &place…", self.search.setFocus, "search", QKeySequence.StandardKey.Find)
        self.status_actions = StatusActions(self, model, self.chooser, edit.add_plan)
        additions = (
            add_place,
            edit.add_targets,
            self.add_station,
            edit.add_stations,
            edit.add_layer,
            self.status_actions.menu,
        )
        imports = submenu(self, "&Import", edit.add_targets, edit.add_orbits, edit.add_layer, edit.add_plan)
        contents: dict[str, list[Entry]] = {
            "&File": [*file.entries[:3], imports, *file.entries[3:]],
            "&Edit": [
                *(edit.undo, edit.redo, None),
                *(schedule.copy, *schedule.pins, edit.remove_pins, None),
                *view.tools.values(),
            ],
            "&Scenario": [
                *(self.satellites.add_menu, *additions, self.terrain_actions.menu, None),
                *(self.targets.requests, self.satellites.limits, None),
                *(self.status_actions.refresh, edit.refresh, edit.title, edit.search_again),
            ],
            "&View": [*view.entries, schedule.columns_menu, panels_menu(self.area)],
            "&Time": [player.play, player.previous, player.next, player.go_to, None, edit.zone],
            "E&xamples": file.example_entries,
            "&Help": self.help_actions.entries,
        }
        self.menus = fill_menu_bar(self.menuBar(), contents)
        # The system's own menu bar, as on macOS, has no corner.
        self.menuBar().setNativeMenuBar(False)
        self.workspace_bar = workspace_bar(view)
        self.menuBar().setCornerWidget(self.workspace_bar)
        self.area.addToolBar(map_bar(file, edit, view, self.search, self.layers.scope))
        self.satellites.add_menu.insertActions(self.satellites.add_actions[1], [edit.add_orbits, edit.fetch])
        self.satellites.list.addActions([edit.refresh, file.export_orbit])
        self.targets.buttons.insertWidget(2, button(edit.add_targets))
        schedule.filters.first_row.insertWidget(schedule.filters.spare, self.status_actions.offer_button)
        schedule.filters.first_row.addWidget(button(file.export_calendar))
        schedule.filters.first_row.addWidget(button(file.export_schedule, with_text=True))
        self.tracks.offer(self.terrain_actions.menu)
        self.plan.offer(self.targets.requests, self.satellites.limits)
        schedule.table.addActions([self.status_actions.open_scene, file.export_calendar, file.export_schedule])

    def _connect(self) -> None:
        model, navigation = self.model, self.navigation
        for signal in (model.opened, model.saved, model.scenario_changed, model.undo_stack.indexChanged):
            signal.connect(self._show_title)
        model.view_changed.connect(lambda: self.appearance.set(self.appearance.style.with_display(model.display)))
        for panel in (self.schedule, self.player, self.timeline_tab, self.plan):
            panel.picked.connect(navigation.reveal_choice)
        navigation.workspace_changed.connect(self._show_workspace)
        self.schedule.table.activated.connect(lambda: self.area.show_panel("Access"))
        self.schedule.filters.grown.connect(self.area.lend_to_tables)
        model.searched.connect(lambda: self.area.need_table("Contacts", bool(model.scenario.stations)))
        self.map.noted.connect(model.said)
        self.map.pointed.connect(self._show_position)
        self.docks["Coverage"].visibilityChanged.connect(self.coverage_model.set_active)
        self.docks["Timeline"].visibilityChanged.connect(self.timeline_tab.set_active)
        self.docks["Plan"].visibilityChanged.connect(self.plan.set_active)
        self.docks["Pairs"].visibilityChanged.connect(self.pairs.set_active)
        self.docks["Tracks"].visibilityChanged.connect(self.tracks.set_active)
        for signal in (self.coverage_model.report_changed, self.tracks.overlay_changed):
            signal.connect(self._show_overlay)
        self.inspector.open_scene.clicked.connect(self.status_actions.open_scene.trigger)
        self.status.watch(self.tracks.worker, self.tracks.cancel)
        self.status.watch(self.events_model.worker, self.events_model.cancel)
        self.status.watch(self.coverage_model.worker, self.coverage_model.cancel)
        self.satellites.design_wanted.connect(self._show_design)
        self.search.added.connect(self.map.setFocus)
        self.map.legend_clicked.connect(lambda: self.area.show_panel("Layers"))
        self.map.menu_wanted.connect(self._offer_menu)
        self.appearance.theme_changed.connect(self._recolour)
        self.status.watch(self.user_layers.worker, self.user_layers.cancel)
        self.user_layers.changed.connect(self._show_underlays)
        self.user_layers.added.connect(lambda: self.area.show_panel("Layers"))
        self.user_layers.zoom_wanted.connect(navigation.show_layer)
        self.user_layers.reveal_wanted.connect(navigation.reveal_layer)
        self.layers.own.add_wanted.connect(self.imports.add_layers)
        self.layers.own.target_wanted.connect(self.imports.add_layer_as_target)
        self.layers.own.file_wanted.connect(self.imports.find_layer_file)
        self.status.watch(self.terrain_actions.worker, self.terrain_actions.cancel)
        for signal in (model.scenario_changed, model.view_changed, self.terrain_actions.downloaded):
            signal.connect(self._show_underlays)
        self.controller.scene_changed.connect(lambda: self.inspector.show_terrain(self.controller.scene))

    def _show_underlays(self) -> None:
        underlays = underlays_of(self.user_layers.layers, self.user_layers.loaded)
        style = replace(self.appearance.style, underlays=underlays)
        self.appearance.set(with_shading(style, self.model.scenario.terrain, self.terrain_actions.downloads))

    def _show_workspace(self, name: str) -> None:
        self.player.setVisible(name == "Map")
        self.status.hint(_HINTS.get(name, self.navigation.tool_hint))

    def _make_page(self, study: Study, designs: DesignModel | None = None) -> StudyPage:
        def destination(result: Result) -> str:
            return self.satellites.destination(result.orbit, result.mode)

        page = StudyPage(study, self.model, self.appearance, self.chooser, destination, designs)
        self.undo_group.addStack(page.history)
        if study.is_slow:
            self.status.watch(page.worker, page.worker.cancel)
        page.sent.connect(self._take_design)
        page.design_picked.connect(self.navigation.open_design)
        return page

    def _restore(self) -> None:
        if not self.restoreGeometry(self.settings.state("geometry")) and self.screen().size().width() < 1500:
            self.setWindowState(Qt.WindowState.WindowMaximized)
        self.area.restore_layout(self.settings.state("layout"), _LAYOUT_VERSION, self.settings.text("sizes") == "usual")
        if projection := PROJECTIONS.get(self.settings.text("projection")):
            self.map.set_projection(projection)

    def _remember(self) -> None:
        self.settings.set("geometry", self.saveGeometry())
        self.settings.set("layout", self.area.saveState(_LAYOUT_VERSION))
        self.settings.set("sizes", "usual" if self.area.has_usual_sizes else "own")
        self.settings.set("columns", list(self.model.display.columns))
        self.settings.set("projection", self.map.view.projection_name)
        self.settings.set("zone", self.model.zone)
        for workspace in self.workspaces.values():
            workspace.remember()
        self.settings.set("look", self.appearance.style.to_text())

    def _recolour(self) -> None:
        apply_theme(self.appearance.style.theme)
        recolour_icons(self)

    def _show_overlay(self) -> None:
        self.controller.set_overlay(self.coverage_model.overlay if self.coverage_model.active else self.tracks.overlay)

    def _show_position(self, pixel: Pixel | None) -> None:
        spot = pixel and self.map.view.spot_at(pixel)
        overlay = self.controller.scene.request.overlay
        self.status.show_position(spot, overlay.text_at(spot) if spot and overlay else "")

    def _show_title(self) -> None:
        name = self.model.path.name if self.model.path else self.model.scenario.title or "New project"
        self.setWindowTitle(f"{name.replace('[*]', '[*][*]')}[*] – Swathplan")
        show_text(self.description, self.model.scenario.description.replace("\n", " "))
        self.setWindowModified(self.model.has_unsaved_work)

    def _show_design(self, name: str) -> None:
        self.design.show_design(name)
        self.navigation.show_workspace("Design")

    def _take_design(self, result: Result) -> None:
        self.navigation.show_workspace("Map")
        self.satellites.take_design(result.orbit, result.mode)

    def _add_station(self) -> None:
        self.stations.add((self.map.view.lon_deg, self.map.view.lat_deg))

    def _offer_menu(self, pixel: Pixel) -> None:
        if spot := self.map.view.spot_at(pixel):
            menu = context_menu(self, self.model, spot, self.stations.add)
            menu.popup(self.map.mapToGlobal(QPointF(*pixel).toPoint()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Esc takes back one thing at a time: a shape being drawn, a long search, the tool, the selection."""
        if event.key() != Qt.Key.Key_Escape:
            super().keyPressEvent(event)
        elif self.map.tool.cancel():
            self.map.update()
        elif self.status.progress.isVisible():
            self.status.cancel.trigger()
        elif not self.view_actions.tools["V"].isChecked():
            self.view_actions.tools["V"].trigger()
        else:
            self.model.select_target(None)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        # Later, so that a question does not hold up the program that the files came from.
        QTimer.singleShot(0, self, partial(self.imports.take, paths))

    def closeEvent(self, event: QCloseEvent) -> None:
        self.design.commit()
        if not self.files.may_discard():
            event.ignore()
            return
        # The layout is remembered without the room that more filters take.
        self.schedule.filters.more.setChecked(False)
        self._remember()
        self.settings.set("last project", str(self.model.path.resolve()) if self.model.path else "")
        self.hide()
        self.files.recovery.close()
        workers = self.findChildren(Worker)
        for stop in (Worker.cancel, Worker.close):
            for worker in workers:
                stop(worker)
        event.accept()
