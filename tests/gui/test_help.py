"""The manual, the command palette, and errors that nothing foresaw."""

import subprocess
import sys
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import swathplan as sp
from planner import press
from swathplan_gui.application import show_uncaught, watch_for_faults
from swathplan_gui.dialogs.manual import TOPICS
from swathplan_gui.error_log import log_path
from swathplan_gui.model.worker import FAULTS, Worker
from swathplan_gui.panels.exports import write_table


def test_f1_opens_the_page_for_what_is_in_front(planner):
    window, manual = planner.window, planner.window.help_actions.manual
    window.schedule.table.setFocus()
    window.help_actions.help.trigger()
    assert (manual.page, manual.text.textCursor().block().text()) == ("window.md", "Time and schedule")
    window.navigation.show_workspace("Trade")
    window.help_actions.help.trigger()
    assert manual.page == "mission-search.md"
    manual.text.anchorClicked.emit(QUrl("planning.md#agile-radars"))
    assert manual.text.textCursor().block().text() == "Agile radars"
    manual.search.setText("corner reflector")
    assert manual.text.textCursor().selectedText().lower() == "corner reflector"
    assert {*window.docks, *window.workspaces, "Map"} == {*TOPICS}
    for link in TOPICS.values():
        manual.show_topic(link)
        assert manual.text.textCursor().block().blockFormat().headingLevel() == (2 if "#" in link else 1)
    manual.close()


def test_the_palette_runs_the_command_whose_words_are_typed(planner):
    def type_words(palette):
        QTest.keyClicks(palette.line, "no such command")
        QTest.keyClick(palette.line, Qt.Key.Key_Return)
        palette.line.clear()
        QTest.keyClicks(palette.line, "polygon edit")
        QTest.keyClick(palette.line, Qt.Key.Key_Return)

    planner.answers.append(type_words)
    planner.window.help_actions.find.trigger()
    assert planner.window.view_actions.tools["G"].isChecked()


def test_an_unexpected_error_is_logged_and_can_be_copied(planner):
    before = planner.model.scenario
    planner.answers.append(lambda box: next(each for each in box.buttons() if "Copy" in each.text()).click())
    show_uncaught(planner.window, KeyError("Tromsø"))
    assert "KeyError: 'Tromsø'" in QApplication.clipboard().text()
    assert "KeyError: 'Tromsø'" in log_path().read_text(encoding="utf-8") and planner.model.scenario is before


def test_a_program_with_no_standard_error_shows_why_it_did_not_start():
    Path("broken.swathplan").write_text("{")
    program = (
        "import sys; from swathplan_gui import launch; sys.stderr = None; launch._show_in_a_box = print; "
        "launch.main(['broken.swathplan'])"
    )
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, timeout=60)
    assert run.returncode == 2 and "broken.swathplan" in run.stdout and "broken.swathplan" in log_path().read_text()


def test_the_windows_csv_has_a_byte_order_mark(planner):
    write_table(planner.window.chooser, planner.model.shown, Path("a.csv"))
    assert Path("a.csv").read_bytes().startswith(b"\xef\xbb\xbfsatellite,")


def test_a_dropped_shapefile_may_be_in_capitals(blank):
    schedule = sp.find_accesses("Sentinel-1C", "Lake Erie", "2026-12-21", "2026-12-30")
    sp.write_layers(sp.find_layers(schedule, ["targets"]), "lakes.shp")
    parts = [each.rename(each.name.upper()) for each in list(Path().glob("lakes*"))]
    taken = []
    blank.window.imports._add_targets_or_layers = taken.extend
    blank.window.imports.take(parts)
    assert [each.suffix for each in taken] == [".SHP"]


def test_a_fault_of_a_background_job_has_the_dialog_once_and_then_the_status_bar(planner, monkeypatch):
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    watch_for_faults(planner.window)
    worker, seen = Worker(planner.window), []
    try:
        planner.do(lambda: worker.submit(lambda _: 1 / 0, print), press("Copy the details", seen))
        planner.do(lambda: worker.submit(lambda _: {}["other"], print), press("Close", seen))
        for answers in ([press("Close", seen)], []):
            planner.do(lambda: worker.submit(lambda _: int("x"), print), *answers)
    finally:
        FAULTS.met.disconnect()
    assert len(seen) == 3 and "ZeroDivisionError" in QApplication.clipboard().text()
    assert "ValueError" in planner.message and log_path().read_text("utf-8").count("ValueError") == 2


def test_a_program_with_no_terminal_shows_its_help_in_a_box():
    program = (
        "import os, sys; from swathplan_gui import launch; sys.stderr = sys.stdout = None; "
        "launch._show_in_a_box = lambda text, icon: os.write(1, text.encode()); launch.main(['--help'])"
    )
    assert b"--briefing FILE" in subprocess.check_output([sys.executable, "-c", program], timeout=60)


def test_a_start_from_a_shortcut_offers_the_users_documents(planner, monkeypatch, tmp_path):
    monkeypatch.setattr("swathplan_gui.dialogs.chooser.user_documents_path", lambda: tmp_path)
    monkeypatch.chdir(Path(sys.executable).parent)
    seen = []
    planner.do(planner.window.file_actions.save, lambda dialog: (seen.append(dialog.directory()), dialog.reject()))
    assert Path(seen[0].path()) == tmp_path
