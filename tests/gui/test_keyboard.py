"""Everything has a name for screen readers, and can be reached with no mouse."""

import re

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QAccessible, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QApplication,
    QComboBox,
    QFileDialog,
    QHeaderView,
    QLabel,
    QLineEdit,
    QMessageBox,
    QTabBar,
    QTableView,
    QToolBar,
    QToolButton,
    QWidget,
)

import swathplan as sp
from planner import ERIE
from support import ROOT
from swathplan_gui.dialogs.palette import commands_of

CONTROLS = QAbstractButton, QAbstractItemView, QComboBox, QLineEdit, QTabBar


def is_named(widget):
    """On Linux, Qt gives a drop-down list its current text as a name, which does not say what the list is for."""
    if isinstance(widget, QComboBox):
        return widget.accessibleName() or widget in [each.buddy() for each in widget.window().findChildren(QLabel)]
    return QAccessible.queryAccessibleInterface(widget).text(QAccessible.Text.Name)


def faults_of(window):
    """The controls in sight that have no name, or that Tab does not reach. A tool bar's buttons are in the menus."""
    shown = [each for each in window.findChildren(QWidget) if each.isVisible() and each.isEnabled()]
    stops = {each for each in shown if each.focusPolicy() & Qt.FocusPolicy.TabFocus}
    faults = [("no name", each) for each in stops if not (each.focusProxy() or is_named(each))]
    for each in shown:
        is_part = isinstance(each, QHeaderView) or isinstance(
            each.parent(), QToolBar | QLineEdit | QComboBox | QTabBar | QTableView
        )
        if isinstance(each, CONTROLS) and each not in stops and not is_part:
            faults.append(("no Tab", each))
    return [(window.windowTitle(), why, type(each).__name__, type(each.parent()).__name__) for why, each in faults]


def test_each_control_of_each_panel_and_page_has_a_name_and_a_place_for_tab(planner):
    window, faults = planner.window, []
    window.schedule.filters.more.setChecked(True)
    for title in window.docks:
        planner.do(lambda title=title: window.area.show_panel(title))
        faults += faults_of(window)
    for name in ("Tools", "Design"):
        planner.do(lambda name=name: window.navigation.show_workspace(name))
        faults += faults_of(window)
    for task in window.design.tasks.values():
        planner.do(lambda task=task: window.design.setCurrentWidget(task))
        faults += faults_of(window)
    assert sorted(set(faults)) == []


def test_so_has_each_control_of_each_dialog(planner):
    window, faults, titles = planner.window, [], set()

    def look(dialog):
        if not isinstance(dialog, QFileDialog | QMessageBox):
            titles.add(dialog.windowTitle())
            faults.extend(faults_of(dialog))
        dialog.reject()

    planner.do(lambda: planner.model.edit("add", stations=(sp.Station("Ottawa", 45, -76),)))
    planner.do(lambda: planner.model.select_target("Lake Erie"))
    commands = {command for _, command in commands_of(window.menuBar())}
    commands |= {each.defaultAction() for each in window.docks["Scenario"].findChildren(QToolButton)}
    for command in [each for each in commands if each and each.isEnabled() and each.text().endswith("…")]:
        planner.answers.append(look)
        command.trigger()
        planner.settle()
        planner.answers.clear()
    assert sorted(set(faults)) == [] and len(titles) > 10


def test_tab_goes_round_the_window(planner):
    window, seen = planner.window, []
    planner.keys("Esc")
    while len(seen) < 100 and (not seen or QApplication.focusWidget() is not planner.map):
        QTest.keyClick(QApplication.focusWidget(), Qt.Key.Key_Tab)
        seen.append(QApplication.focusWidget())
    assert {planner.map, window.search, window.schedule.table, window.targets.table, window.satellites.list} <= {*seen}


def test_space_clicks_the_map_at_its_cross(blank):
    blank.map.set_view(blank.map.view.centred(ERIE))
    blank.keys("Space")
    assert not blank.targets
    blank.keys("Space")
    assert [each.name for each in blank.targets] == ["Lake Erie"]
    for keys in ("G", "Left", "Space", "Up", "Space", "Right", "Space", "Return"):
        blank.keys(keys)
    assert len(blank.targets) == 2 and blank.targets[1].area_km2 > 0


def test_keys_sort_a_table_and_open_its_rows(planner):
    window = planner.window
    window.schedule.table.setFocus()
    planner.keys("Alt+Down")
    assert planner.cells("time_utc") == sorted(planner.cells("time_utc"), reverse=True)
    planner.do(lambda: window.area.show_panel("Tracks"))
    view, before = window.tracks.table.view, planner.model.chosen
    view.setFocus()
    view.selectRow(5)
    planner.keys("Return")
    assert planner.model.chosen != before


@pytest.mark.parametrize(("words", "front"), [("go pairs", "Pairs"), ("make plan", "Plan")])
def test_the_palette_reaches_the_panels_and_their_buttons(planner, words, front):
    def type_words(palette):
        QTest.keyClicks(palette.line, words)
        QTest.keyClick(palette.line, Qt.Key.Key_Return)

    planner.do(planner.window.help_actions.find, type_words)
    assert planner.window.area.front_table == front and bool(planner.model.outcome.plan) == (front == "Plan")


def test_the_manual_lists_every_key_of_the_menus(planner):
    page = (ROOT / "docs" / "window.md").read_text("utf-8")
    rows = re.findall(r"^\| (.+?) \|", page, re.MULTILINE)
    listed = {QKeySequence(each.strip("`")).toString() for row in rows for each in re.split(", | or | and | to ", row)}
    wanted = {
        path: {each.toString() for each in command.shortcuts()}
        for path, command in commands_of(planner.window.menuBar())
    }
    assert [path for path, keys in wanted.items() if keys and not keys & listed] == []
