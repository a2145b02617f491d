"""The commands of the Help menu."""

from collections.abc import Iterator
from functools import cached_property, partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMainWindow, QStackedWidget, QTabBar, QWidget

from swathplan import __version__
from swathplan.access.schedule import NOT_A_PROMISE
from swathplan_gui.desktop import HAS_MENU, add_to_menu
from swathplan_gui.dialogs.manual import TOPICS, Manual
from swathplan_gui.dialogs.palette import Palette, commands_in, commands_of
from swathplan_gui.dialogs.prompts import inform, reporting, show_modally
from swathplan_gui.docks import DockArea
from swathplan_gui.menus.building import Entry
from swathplan_gui.model.scenario_model import ScenarioModel
from swathplan_gui.navigation import Navigation
from swathplan_gui.widgets import action

_ABOUT = f"""Swathplan {__version__}, a planner for synthetic aperture radar (SAR) satellites. MIT licence.

{NOT_A_PROMISE}

Coasts, borders, provinces and shaded relief: Natural Earth, public domain.
Blue Marble: NASA Earth Observatory. Online tiles are credited on the map.
Towns: GeoNames, CC BY 4.0. St. Marys River: US National Weather Service.
Places online, on request: © OpenStreetMap contributors, ODbL.
Geoid: EGM96, by NASA and NIMA. Copernicus terrain, on request, is credited on the map.
Earth orientation and leap seconds: IERS.
Built-in orbits: computed from public element sets.
Atmosphere: NRLMSIS 2.1, US Naval Research Laboratory.
Fresh elements, on request: CelesTrak.
Icons: Lucide, ISC licence. Window: Qt for Python, LGPL."""


class HelpActions:
    """The manual, the keys, the command palette and the credits. `entries` are the contents of the menu."""

    def __init__(
        self, window: QMainWindow, model: ScenarioModel, pages: QStackedWidget, area: DockArea, navigation: Navigation
    ) -> None:
        self._window, self._model, self._pages = window, model, pages
        self._area, self._navigation = area, navigation
        self.help = action(window, "&Help on this page", lambda: self._open(TOPICS[self._in_front()]), keys="F1")
        self.find = action(window, "Find a &command…", self._run_a_command, keys="Ctrl+Shift+P")
        self.entries: list[Entry] = [
            self.help,
            action(window, "&Tutorial", lambda: self._open("tutorial.md")),
            action(window, "&Glossary", lambda: self._open("glossary.md")),
            action(window, "&Keyboard shortcuts", lambda: self._open("window.md#keys")),
            self.find,
            None,
            *([action(window, "Add Swathplan to the desktop's &menu", self._add_to_menu)] if HAS_MENU else []),
            action(window, "&About Swathplan", lambda: inform(window, _ABOUT)),
        ]

    @cached_property
    def manual(self) -> Manual:
        """The manual's window, which is made when it is first wanted."""
        return Manual(self._window)

    def _open(self, link: str) -> None:
        self.manual.show_topic(link)

    def _in_front(self) -> str:
        """The name of the panel that has the focus, or whose tab has, or else that of the workspace."""
        widget: QWidget | None = self._window.focusWidget()
        if isinstance(widget, QTabBar) and (title := widget.tabText(widget.currentIndex())) in TOPICS:
            return title
        while widget and not (widget.isVisible() and widget.objectName() in TOPICS):
            widget = widget.parentWidget()
        shown = widget or self._pages.currentWidget()
        return shown.objectName() if shown else "Map"

    def _go_to(self, title: str) -> None:
        """Bring a panel to the front, and give its first control the focus."""
        self._navigation.show_workspace("Map")
        self._area.show_panel(title)
        dock = self._area.docks[title]
        controls = (each for each in dock.findChildren(QWidget) if each.focusPolicy() & Qt.FocusPolicy.TabFocus)
        next((each for each in controls if each.isVisibleTo(dock) and each.isEnabled()), dock).setFocus()

    def _commands(self) -> Iterator[tuple[str, QAction]]:
        """The commands of the menus, one that goes to each panel, and the panels' buttons that no menu has."""
        # A command that is in two menus is listed once, under the later.
        paths = {command: path for path, command in commands_of(self._window.menuBar())}
        in_menus = [(path, command) for command, path in paths.items()]
        known = {path.rpartition(" > ")[2] for path, _ in in_menus}
        for title in self._area.docks:
            (go := QAction(title)).triggered.connect(partial(self._go_to, title))
            yield f"Go to > {title}", go
        yield from in_menus
        for title, dock in self._area.docks.items():
            for path, command in commands_in(dock.widget(), f"{title} > "):
                if command.iconText() not in known:
                    command.triggered.connect(partial(self._go_to, title))
                    yield path, command

    def _run_a_command(self) -> None:
        palette = Palette(self._window, self._commands())
        if show_modally(palette) and (command := palette.chosen):
            command.trigger()

    def _add_to_menu(self) -> None:
        with reporting(self._window):
            self._model.said.emit(f"Wrote {add_to_menu()}")
