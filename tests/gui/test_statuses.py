"""Planned and acquired, in the window."""

from PySide6.QtGui import QDesktopServices

import swathplan as sp
from planner import pick, press
from services import esa_plan, item, page, serve_plans
from support import DAY, START
from swathplan_gui.panels.plain_table import PlainTable

SITE = sp.PointTarget("Site", 44.65, -63.57)
SCENARIO = sp.Scenario("Sentinel-1C", SITE, START - 12 * DAY, START + 12 * DAY)


def rows_into(seen):
    def answer(dialog):
        seen.extend(dialog.findChild(PlainTable).model.table)
        dialog.reject()

    return answer


def test_the_offers_lead_from_possible_to_planned_and_acquired(open_window, service, monkeypatch):
    planner = open_window(SCENARIO)
    window, actions = planner.window, planner.window.status_actions
    times = [each.time_utc for each in planner.model.shown]
    assert "status" not in window.schedule.shown_columns() and not service.asked
    assert actions.offer_button.isVisible() and actions.offer.text() == "Planned?"

    plan = esa_plan(
        (START, "DV", (1, 1, 2, 2)), (times[3], "DV", (-65, 44, -62, 46)), (START + 20 * DAY, "DV", (1, 1, 2, 2))
    )
    serve_plans(service, {"s1c_mp_user_20261220t000000_20270111t000000": plan})
    planner.do(actions.offer)
    assert planner.cells("status") == 3 * ["possible"] + ["planned"] + 2 * ["not planned"]
    assert actions.offer.text() == "Acquired?"

    service.in_turn(page(item("<b>a</b>", times[0]), item("other", times[0] + DAY / 4)))
    planner.do(actions.offer)
    assert planner.cells("status")[:3] == ["acquired", "not acquired", "not acquired"]
    assert not actions.offer_button.isVisible() and "acquired" in window.timeline_tab.timeline.key.text()
    scene = window.controller.scene
    assert scene.choice.real_footprint and scene.statuses.unmatched and scene.choice.label.endswith("acquired")
    assert window.inspector.fate.text() == "<b>a</b>"
    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: opened.append(url.toString()))
    window.inspector.open_scene.click()
    assert opened[0].startswith(f"{service.address}/collections/sentinel-1-grd/items/")

    seen = []
    planner.do(actions.list_scenes, rows_into(seen))
    assert [row.matched for row in seen] == [True, False]
    planner.do(lambda: pick(window.schedule.filters.statuses, "Acquired or planned"))
    assert planner.cells("status") == ["acquired", "planned"]
    planner.do(window.coverage.confirmed_only.click)
    assert planner.model.scenario.confirmed_only and actions.confirmed_only.isChecked()
    for _ in range(4):
        planner.do(window.edit_actions.undo)
    assert planner.model.scenario == SCENARIO


def test_bringing_a_project_up_to_date_lists_the_changes_and_says_what_failed(open_window, service):
    planner = open_window(SCENARIO)
    said, seen = [], []
    planner.do(planner.window.status_actions.refresh, press("OK", said), rows_into(seen))
    assert "the plan of Sentinel-1 was not fetched" in said[0] and {row.what for row in seen} == {"added"}
    assert planner.model.scenario.start == START + DAY / 2
