"""The Map workspace: the map, with its panels docked round it."""

from collections.abc import Mapping
from functools import partial

from PySide6.QtCore import QByteArray, QEvent, Qt, QTimer
from PySide6.QtGui import QResizeEvent, QShowEvent
from PySide6.QtWidgets import QDockWidget, QMainWindow, QTabWidget, QWidget

Area = Qt.DockWidgetArea

_TABLES = "Schedule", "Timeline", "Coverage", "Plan", "Pairs", "Tracks", "Eclipses", "Contacts"
# Few jobs need these, so they are closed at first.
_CLOSED = "Eclipses", "Contacts"
_SIDE_PX = 258
# The map gets this share of the window's area, if that leaves the tables their least height.
_MAP_SHARE = 0.505
_MIN_TABLES_PX = 150
# These need more, and take it from the map while they are in front.
_MIN_WITH_CHARTS_PX = {"Coverage": 230, "Plan": 280}
# In a window at least this high, the chosen access has room of its own under the scenario.
_TALL_PX = 960
_AMPLE_FOR_TABS_PX = 40


class DockArea(QMainWindow):
    """`docks` holds the panels by title. `front_table` is the title of the table that was last brought to the front."""

    def __init__(self, parent: QWidget, centre: QWidget, panels: Mapping[str, QWidget]) -> None:
        super().__init__(parent)
        self.setWindowFlags(Qt.WindowType.Widget)
        self.setCentralWidget(centre)
        self._centre = centre
        self.setCorner(Qt.Corner.BottomLeftCorner, Area.LeftDockWidgetArea)
        self.setCorner(Qt.Corner.BottomRightCorner, Area.RightDockWidgetArea)
        self.setTabPosition(Area.AllDockWidgetAreas, QTabWidget.TabPosition.North)
        self.docks: dict[str, QDockWidget] = {}
        self.front_table = "Schedule"
        self._table_to_raise = ""
        self._needed: set[str] = set()
        # The extra height that the tables should have, and that which they have been given.
        self._owed_px = self._lent_px = 0
        # Until the user moves a divider, the map keeps its share as the window is resized.
        self.has_usual_sizes = False
        for title, panel in panels.items():
            self.docks[title] = dock = QDockWidget(title, self)
            dock.setObjectName(title)
            dock.setWidget(panel)
            if title in _TABLES:
                dock.visibilityChanged.connect(partial(self._note_front, title))
        self.lock_panels(True)

    def _note_front(self, title: str, is_visible: bool) -> None:
        if is_visible:
            self.front_table = title
            QTimer.singleShot(0, self, self._settle)

    def show_table(self, title: str) -> None:
        """Bring a table to the front. Any other title changes nothing."""
        if title in _TABLES:
            self.show_panel(title)
            self.front_table = title
            # Qt has no tabs to raise until the window is first shown.
            self._table_to_raise = "" if self.isVisible() else title

    def show_panel(self, title: str) -> None:
        """Bring any panel to the front, also if it was closed."""
        self.docks[title].show()
        self.docks[title].raise_()

    def need_table(self, title: str, is_needed: bool) -> None:
        """Open a closed table, behind the one in front, when the scenario comes to need it."""
        if is_needed and title not in self._needed and self.docks[title].isHidden():
            front = self.front_table
            self.docks[title].show()
            self.show_table(front)
        self._needed = self._needed | {title} if is_needed else self._needed - {title}

    def lock_panels(self, locked: bool) -> None:
        """Lock or free the panels. A locked one has no title bar to be dragged by."""
        for dock in self.docks.values():
            if bar := dock.titleBarWidget():
                bar.deleteLater()
            dock.setTitleBarWidget(QWidget() if locked and not dock.isFloating() else None)  # type: ignore[arg-type]

    def showEvent(self, event: QShowEvent) -> None:
        QTimer.singleShot(0, self, self._settle)

    def resizeEvent(self, event: QResizeEvent) -> None:
        QTimer.singleShot(0, self, self._settle)

    def event(self, event: QEvent) -> bool:
        # The area itself gets a press only on the divider between two panels.
        if event.type() == QEvent.Type.MouseButtonPress:
            self.has_usual_sizes = False
        return super().event(event)

    def _settle(self) -> None:
        if self._table_to_raise and self.isVisible():
            self.show_table(self._table_to_raise)
        if self.has_usual_sizes and self.isVisible():
            self._share_room()
        self._grow_tables()

    def lend_to_tables(self, height_px: int) -> None:
        """Give the tables some of the map's height, as soon as the map is shown. Zero gives it back."""
        self._owed_px = height_px
        self._grow_tables()
        QTimer.singleShot(0, self, self._settle)

    def _grow_tables(self) -> None:
        if not (self.isVisible() or self._lent_px) or self._owed_px == self._lent_px:
            return
        change_px, self._lent_px = self._owed_px - self._lent_px, self._owed_px
        self._set_tables_height(self.docks[self.front_table].height() + change_px)

    def _set_tables_height(self, wanted_px: int) -> None:
        front = self.docks[self.front_table]
        tables = [front, *self.tabifiedDockWidgets(front)]
        # Qt takes any tab bar out of the height that it is asked for. So ask for ample, and then mend the difference.
        asked_px = wanted_px + _AMPLE_FOR_TABS_PX
        for _ in range(2):
            self.resizeDocks(tables, len(tables) * [asked_px], Qt.Orientation.Vertical)
            if layout := self.layout():
                layout.activate()
            asked_px += wanted_px - front.height()

    def _share_room(self) -> None:
        """Size the tables so that the map has its share of the window."""
        window, centre = self.window(), self._centre
        map_px = _MAP_SHARE * window.width() * window.height() / centre.width()
        both_px = centre.height() + self.docks[self.front_table].height()
        least_px = _MIN_WITH_CHARTS_PX.get(self.front_table, _MIN_TABLES_PX)
        self._set_tables_height(max(round(both_px - map_px), least_px) + self._lent_px)

    def reset_layout(self) -> None:
        """Put every panel in its usual place: one column on the left, and the tables under the map."""
        docks = self.docks
        for dock in docks.values():
            dock.setFloating(False)
            self.removeDockWidget(dock)
        self.addDockWidget(Area.LeftDockWidgetArea, docks["Scenario"])
        self.addDockWidget(Area.BottomDockWidgetArea, docks["Schedule"])
        is_tall = self.window().height() >= _TALL_PX
        if is_tall:
            self.splitDockWidget(docks["Scenario"], docks["Access"], Qt.Orientation.Vertical)
        else:
            self.tabifyDockWidget(docks["Scenario"], docks["Access"])
        self.tabifyDockWidget(docks["Access"], docks["Layers"])
        for name in _TABLES[1:]:
            self.tabifyDockWidget(docks["Schedule"], docks[name])
        for title, dock in docks.items():
            dock.setVisible(title not in _CLOSED or title in self._needed)
        docks["Access" if is_tall else "Scenario"].raise_()
        self.show_table("Schedule")
        self.resizeDocks([docks["Scenario"]], [_SIDE_PX], Qt.Orientation.Horizontal)
        self._lent_px = 0
        self.has_usual_sizes = True
        if self.isVisible():
            QTimer.singleShot(0, self, self._settle)

    def restore_layout(self, state: QByteArray, version: int, has_usual_sizes: bool) -> None:
        """Put the panels where `saveState` found them, if it was called with this version."""
        self.has_usual_sizes = not self.restoreState(state, version) or has_usual_sizes
        self.lock_panels(True)
