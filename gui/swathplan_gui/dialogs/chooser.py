"""Choosing files, and reading and writing them without freezing the window."""

import os
import re
import sys
import sysconfig
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import TypeVar

from platformdirs import user_documents_path
from PySide6.QtWidgets import QWidget

from swathplan.base.errors import collecting_warnings
from swathplan.formats.projects.project import SUFFIX, read_project
from swathplan.scenario.scenario import Scenario
from swathplan_gui.dialogs.prompts import ask_files, ask_new_file, report, reporting, run_with_progress
from swathplan_gui.model.scenario_model import ScenarioModel
from swathplan_gui.model.settings import Settings

Result = TypeVar("Result")
PROJECTS = {"Swathplan projects": [SUFFIX]}


class FileChooser:
    """The file dialogs, which start in the folder that was used last. `parent` is the widget that they stand on."""

    def __init__(self, parent: QWidget, model: ScenarioModel, settings: Settings) -> None:
        self.parent = parent
        self._model, self._settings = model, settings

    def _folder(self) -> Path:
        """The folder used last, or the working one. A shortcut starts in a folder of programs, so then Documents."""
        if (last := self._settings.text("folder")) and Path(last).is_dir():
            return Path(last)
        programs = (
            sys.prefix,
            os.environ.get("SYSTEMROOT", sys.prefix),
            sysconfig.get_path("scripts", f"{os.name}_user"),
        )
        return user_documents_path() if any(map(Path.cwd().is_relative_to, programs)) else Path.cwd()

    def choose(self, title: str, kinds: Mapping[str, Sequence[str]], many: bool = True) -> list[Path]:
        """Ask for files that exist. `kinds` gives the suffixes of each kind. The list is empty if the user cancels."""
        if paths := ask_files(self.parent, title, str(self._folder()), kinds, many):
            self._settings.set("folder", str(paths[0].parent))
        return paths

    def choose_any(self, title: str) -> str:
        """Ask for one file of any kind. Returns its path, or empty text."""
        return "".join(map(str, self.choose(title, {}, many=False)))

    def choose_new(self, title: str, kinds: dict[str, str], ending: str = "") -> Path | None:
        """Ask for a file to write. The name that is offered is the project's or the target's, followed by `ending`."""
        model = self._model
        target = "" if model.selected is None else model.scenario.targets[model.selected].name
        stem = model.path.stem if model.path else re.sub(r"\W+", "-", (model.scenario.title or target).lower())
        offered = self._folder() / f"{stem.strip('-')[:60] or 'plan'}{ending}"
        if path := ask_new_file(self.parent, title, offered, kinds):
            self._settings.set("folder", str(path.parent))
        return path

    def read(self, job: Callable[[], Result], text: str = "Reading…", can_cancel: bool = True) -> Result:
        """Run a job off the main thread, show its warnings, and return its result."""

        def with_warnings() -> tuple[Result, list[str]]:
            with collecting_warnings() as warnings:
                return job(), warnings

        result, warnings = run_with_progress(self.parent, text, with_warnings, can_cancel)
        if warnings:
            report(self.parent, "\n".join(dict.fromkeys(warnings)))
        return result

    def write(self, path: Path, job: Callable[[], Result], can_cancel: bool = True) -> Result:
        """Run a job that writes `path`, and say so. A job that is cancelled leaves the file as it was."""
        result = self.read(job, f"Writing {path.name}…", can_cancel)
        self.say_written(path)
        return result

    def say_written(self, path: Path) -> None:
        """Say in the status bar that a file has been written."""
        self._model.said.emit(f"Wrote {path}")

    def read_other_project(self, title: str) -> Scenario | None:
        """Ask for a project and read it, without opening it."""
        with reporting(self.parent):
            for path in self.choose(title, PROJECTS, many=False):
                return self.read(partial(read_project, path))
        return None
