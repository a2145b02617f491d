"""The timeline, playback and time zones."""

import time
from datetime import datetime, timedelta

import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit

import plain
from planner import LEFT, pick, type_in


def typing(text, then=lambda dialog: None):
    def answer(dialog):
        type_in(dialog.findChild(QLineEdit), text, enter=False)
        dialog.accept()
        then(dialog)

    return answer


def test_keys_step_through_the_accesses(planner):
    table, first = planner.window.schedule.table, planner.model.chosen
    for keys, expected in ((".", first + 1), (".", first + 2), (",", first + 1)):
        planner.keys(keys)
        assert table.currentIndex().row() == planner.window.timeline_tab.timeline.marks.chosen == expected
    shown = datetime.fromisoformat(planner.window.player.clock.text().removesuffix(" UTC"))
    assert abs(shown - datetime.fromisoformat(planner.cells("time_utc")[first + 1][:19])) <= timedelta(seconds=0.5)


def test_a_click_on_the_timeline_chooses_the_row_and_the_swath(planner):
    planner.do(planner.window.docks["Timeline"].raise_)
    timeline = planner.window.timeline_tab.timeline
    pick(timeline.lanes, "By target")
    row = 40
    lane = planner.model.shown.accesses.target[row]
    timeline.scroll_bar.setValue(lane)
    posix_s = planner.model.shown["time_utc"][row].astype("datetime64[s]").astype(float)
    at = timeline.plot.mapFromScene(timeline.box.mapViewToScene(QPointF(posix_s, lane)))
    planner.do(lambda: QTest.mouseClick(timeline.plot.viewport(), LEFT, pos=at))
    chosen = planner.window.schedule.table.currentIndex().row()
    assert planner.cells("target")[chosen] == planner.cells("target")[row]
    assert planner.cells("time_utc")[chosen][:10] == planner.cells("time_utc")[row][:10]
    assert planner.cells("time_utc")[chosen] in planner.window.controller.scene.choice.label


def test_playback_and_the_slider_move_the_satellites(planner):
    before_s = planner.model.cursor_s
    planner.keys("K")
    planner.wait(lambda: planner.model.cursor_s > before_s + 10)
    planner.keys("K")
    paused_s = planner.model.cursor_s
    planner.do(lambda: QTest.keyClick(planner.window.player.slider, Qt.Key.Key_PageUp))
    assert planner.model.cursor_s - paused_s == pytest.approx(3600, abs=1)
    for propagation, pose in planner.window.controller.moment.poses:
        expected = np.ravel(plain.below(propagation.satellite.orbit, planner.model.cursor_s))
        assert (pose.lon_deg, pose.lat_deg) == pytest.approx(expected, abs=1e-5)
    assert len(planner.window.controller.moment.poses) == 2


def test_going_to_a_revolution(planner):
    wanted = planner.cells("revolution")[30]
    planner.keys("Ctrl+G", typing(wanted))
    assert planner.model.chosen == planner.cells("revolution").index(wanted)

    def refused(dialog):
        assert "outside the window" in dialog.error.text()
        dialog.reject()

    planner.keys("Ctrl+G", typing("7", refused))


def test_a_revolution_with_no_access_shows_its_track_on_the_world(planner):
    first = planner.model.outcome.propagations[0]
    taken = planner.model.shown["revolution"]
    idle = next(each for each in range(first.revolutions()[0] + 1, 10**6) if each not in taken)
    planner.keys("Ctrl+G", typing(str(idle)))
    choice = planner.window.controller.scene.choice
    assert choice.label == f"{first.satellite.name}, revolution {idle}\nNo access in the schedule"
    assert set(choice.tracks.points.revolution[1:-1]) == {idle}
    assert (choice.spot[1], planner.map.view.shows(choice.spot)) == (pytest.approx(0, abs=0.001), True)
    planner.do(lambda: planner.model.step(1))
    assert planner.cells("time_utc")[planner.model.chosen] in planner.window.controller.scene.choice.label


def test_a_chosen_zone_is_a_second_column(planner):
    planner.do(planner.window.edit_actions.zone, typing("America/Toronto"))
    utc, local = (planner.cells(name)[0] for name in ("time_utc", "time_local"))
    assert local.endswith("-05:00")
    assert datetime.fromisoformat(local) == datetime.fromisoformat(utc.removesuffix(" ± 3 s") + "Z")


@pytest.mark.skipif(not hasattr(time, "tzset"), reason="the zone cannot be changed on this system")
def test_the_machines_zone_changes_nothing(open_window, monkeypatch):
    seen = []
    for zone in ("UTC", "Asia/Kolkata"):
        with monkeypatch.context() as patch:
            patch.setenv("TZ", zone)
            time.tzset()
            planner = open_window()
            seen.append((planner.cells("time_utc"), planner.window.timeline_tab.timeline.plot.grab().toImage()))
        time.tzset()
    assert seen[0] == seen[1]
