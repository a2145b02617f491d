"""The `swathplan-gui` program, from outside."""

import os
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from PySide6.QtGui import QImage

import swathplan as sp
from planner import choose_file
from support import DAY, START
from swathplan_gui import system_libraries


def program(*arguments):
    bare = {name: value for name, value in os.environ.items() if "DISPLAY" not in name and name != "QT_QPA_PLATFORM"}
    command = [sys.executable, "-m", "swathplan_gui", *map(str, arguments)]
    return subprocess.run(command, env=bare, capture_output=True, text=True, timeout=120)


def test_the_map_is_exported_with_title_legend_and_scale_and_no_display(tmp_path):
    targets = (sp.PointTarget("<b>A&B</b>", 42.2, -81.2),)
    scenario = sp.Scenario((sp.mission("Sentinel-1C"),), targets, START, START + 12 * DAY, title="Ice & <snow>")
    sp.write_project(scenario, tmp_path / "plan.swathplan")
    assert program("plan.swathplan", "--export", "map.svg").returncode == 0
    texts = {"".join(each.itertext()) for each in ElementTree.parse(tmp_path / "map.svg").iterfind(".//{*}text")}
    assert {"Ice & <snow>", "<b>A&B</b>", "Sentinel-1C, IW", "50 km"} <= texts


def test_the_window_exports_its_view(planner, tmp_path):
    for name in ("map.png", "map.pdf"):
        planner.do(planner.window.file_actions.export_map, choose_file(tmp_path / name))
    assert QImage(str(tmp_path / "map.png")).width() == 2 * planner.map.width()
    assert (tmp_path / "map.pdf").read_bytes().startswith(b"%PDF-")


@pytest.mark.parametrize(
    ("arguments", "cure"),
    [
        (("--example", "great-lake", "--export", "a.png"), "did you mean great-lakes?"),
        (("--export", "a.gif"), "end its name with .png"),
        (("missing.swathplan", "--export", "a.png"), "check the name and the folder"),
    ],
)
def test_bad_arguments_get_a_cure(arguments, cure):
    run = program(*arguments)
    assert (run.returncode, cure in run.stderr, "Traceback" in run.stderr) == (2, True, False)


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display and Qt's libraries")
class TestOnLinux:
    def test_without_a_display_it_says_what_to_use(self):
        run = program()
        assert (run.returncode, "--export FILE" in run.stderr) == (1, True)

    @pytest.mark.parametrize(
        ("tool", "line"), [("apt", "sudo apt install libxcb-cursor0"), ("dnf", "sudo dnf install xcb-util-cursor")]
    )
    def test_a_missing_library_gets_its_install_line(self, monkeypatch, tool, line):
        monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
        monkeypatch.setenv("DISPLAY", ":0")
        monkeypatch.setattr(system_libraries.shutil, "which", lambda name: name == tool)
        assert system_libraries.startup_problem(True, lambda name: "cursor" not in name).endswith(f"\n  {line}")


def test_the_first_answer_comes_without_the_library_of_plots():
    script = """
import os, sys
from swathplan_gui.launch import main
from swathplan_gui.map.widget import MapWidget
def painted(self, event):
    if self.controller.scene.choice:
        os._exit(10 + ("pyqtgraph" in sys.modules))
MapWidget.paintEvent = painted
main([])
"""
    assert subprocess.run([sys.executable, "-c", script], timeout=120).returncode == 10
