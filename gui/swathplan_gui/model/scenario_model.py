"""The open project: its scenario and view, the schedule found for it, and the access that is chosen."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoStack

from swathplan.access.earlier import EarlierSearch
from swathplan.access.propagation import Propagation
from swathplan.access.schedule import Schedule
from swathplan.access.search import empty_schedule
from swathplan.base.time import seconds_of
from swathplan.planning.outcome import PLAN, Outcome, find_outcome, first_good_row
from swathplan.scenario.filters import Filter
from swathplan.scenario.scenario import Scenario
from swathplan.scenario.view import Display, ProjectView, Selection, UserLayer
from swathplan.targets.target import PointTarget, Target
from swathplan_gui.model.commands import ScenarioEdit, ViewEdit, step_name
from swathplan_gui.model.worker import Worker

# After an edit, an access of the same satellite and target that lies this close is still the chosen one.
_SAME_ACCESS_S = 600.0
_SAME_TIME_S = 1e-3


def _within(wanted: Filter, scenario: Scenario) -> Filter:
    """The filter without any target, satellite or mode that the scenario lacks."""
    named = {
        "target": scenario.targets,
        "satellite": scenario.satellites,
        "mode": [each.mode for each in scenario.satellites if each.mode],
    }
    for key, items in named.items():
        name = getattr(wanted, key)
        if name is not None and all(each.name != name for each in items):
            wanted = replace(wanted, **dict.fromkeys([key]))
    return wanted


def _stated_heights(scenario: Scenario) -> list[bool]:
    """Which points state their height. Points that differ only in that are equal."""
    return [each.has_height for each in scenario.targets if isinstance(each, PointTarget)]


def _names(scenario: Scenario) -> list[str]:
    return [each.name for each in scenario.targets] + [each.name for each in scenario.satellites]


class ScenarioModel(QObject):
    """The state that all the views of the window share. It knows no widget.

    `edit` changes the `scenario`, and `edit_view` the `view`; both can be undone. Every change of the scenario starts a
    search. Until that ends, `outcome` and `shown` are those from before.

    `shown` is the schedule after the filter `wanted`, and `chosen` is one of its rows. In its place, `visited` may be
    a satellite's index and a revolution that has no access. `cursor_s` is the time shown.
    """

    opened = Signal()
    saving = Signal()
    saved = Signal()
    scenario_changed = Signal()
    view_changed = Signal()
    searched = Signal()
    filter_changed = Signal()
    schedule_changed = Signal()
    choice_changed = Signal()
    cursor_changed = Signal()
    zone_changed = Signal()
    # The number of a target's earlier accesses that were not chosen, as they cover little of it.
    passed_over = Signal(int)
    # A message for the status bar, and targets for the map to zoom to.
    said = Signal(str)
    looked_at = Signal(object)

    def __init__(self, scenario: Scenario, parent: QObject | None = None, display: Display | None = None) -> None:
        super().__init__(parent)
        self.scenario = scenario
        self.view = ProjectView(display=display)
        self.path: Path | None = None
        self.outcome = Outcome(empty_schedule(scenario))
        self.shown = self.outcome.schedule
        self.chosen: int | None = None
        # While a search shows only its first rows: the schedule and the choice before it, unless the user chooses anew.
        self._before_first_rows: tuple[Schedule, int | None] | None = None
        self.visited: tuple[int, int] | None = None
        # The targets of an example that the user did not ask for, which give way to the user's own.
        self.sample_targets: tuple[Target, ...] = ()
        self.cursor_s = seconds_of(scenario.start)
        self.undo_stack = QUndoStack(self)
        self.undo_stack.setUndoLimit(500)
        self.searcher = Worker(self)
        self.searcher.failed.connect(self._fail)
        self._earlier = EarlierSearch()
        self._as_opened: Scenario | None = scenario
        self._layers_as_opened: tuple[UserLayer, ...] = ()
        self._saved_time_s: float | None = None

    @property
    def wanted(self) -> Filter:
        """The schedule's filter."""
        return self.view.filter

    @property
    def goal(self) -> Selection | None:
        """The mosaic or plan that the schedule lists, or None for all accesses."""
        return self.view.selection

    @property
    def display(self) -> Display:
        """The layers, columns and time zone."""
        return self.view.display or Display()

    @property
    def zone(self) -> str:
        """The second time zone, or empty text."""
        return self.display.zone

    @property
    def has_unsaved_work(self) -> bool:
        """Whether leaving would lose something. Only looking at an example, through any filter, is no work."""
        if self.undo_stack.isClean():
            return False
        has_other_layers = self.view.user_layers != self._layers_as_opened
        return self.path is not None or has_other_layers or self.scenario != self._as_opened

    def open(self, project: Scenario, path: Path | None = None, saved: bool = True) -> None:
        """Replace the scenario and the view, and forget all steps.

        A project with no display keeps the current one, but for its tiles, which belong to one project alone.
        """
        scenario = project.with_view(**vars(ProjectView()))
        self.path, self.chosen, self.scenario = path, None, scenario
        self._before_first_rows = None
        self._as_opened, self.sample_targets = scenario if saved else None, ()
        self._layers_as_opened = project.view.user_layers
        kept = self.view.display and replace(self.view.display, tiles="")
        self.set_view(**vars(project.view) | {"display": project.view.display or kept})
        self.preview(scenario)
        self.undo_stack.clear()
        if not saved:
            self.undo_stack.resetClean()
        self._take(Outcome(empty_schedule(scenario)))
        self._saved_time_s = self.view.time_s
        self.set_cursor(seconds_of(scenario.start))
        self.opened.emit()

    def project(self) -> Scenario:
        """The scenario with its view, as it is written to a file. `saving` asks the views to add their part."""
        self.saving.emit()
        return self.scenario.with_view(**vars(self.view) | {"time_s": self.cursor_s})

    def mark_saved(self, path: Path) -> None:
        """Record that the project has been written to `path`."""
        self.path, self.sample_targets = path, ()
        self.undo_stack.setClean()
        self.saved.emit()

    def edit(self, text: str, **changes: Any) -> None:
        """Change fields of the scenario, as a step that can be undone. `text` names the step in the Edit menu."""
        after = replace(self.scenario, **changes)
        if self._outgrows_the_example(after):
            after = replace(after, title="", description="")
        if after != self.scenario or (
            "targets" in changes and _stated_heights(after) != _stated_heights(self.scenario)
        ):
            self.undo_stack.push(ScenarioEdit(self, text, after))

    def _outgrows_the_example(self, after: Scenario) -> bool:
        """Whether a scenario still has an example's title, though it has other targets or satellites."""
        opened = self._as_opened
        return bool(opened and not self.path and after.title == opened.title and _names(after) != _names(opened))

    def edit_view(self, text: str, merges: bool = False, **changes: Any) -> None:
        """Change fields of the view, as a step that can be undone. With `merges`, a run of such steps is one."""
        if replace(self.view, **changes) != self.view:
            self.undo_stack.push(ViewEdit(self, text, changes, merges))

    def edit_display(self, text: str, merges: bool = False, **changes: Any) -> None:
        """Change fields of the view's Display, as a step that can be undone."""
        if (after := replace(self.display, **changes)) != self.display:
            self.edit_view(text, merges, display=after)

    @contextmanager
    def as_one_step(self, text: str) -> Iterator[None]:
        """Make the edits inside it one step to undo."""
        self.undo_stack.beginMacro(step_name(text))
        try:
            yield
        finally:
            self.undo_stack.endMacro()

    def preview(self, scenario: Scenario) -> None:
        """Show a scenario, with no step to undo."""
        self.scenario = scenario
        self.view = replace(self.view, filter=_within(self.wanted, scenario))
        self._saved_time_s = None
        self.search()
        self.scenario_changed.emit()
        self.filter_changed.emit()
        self.set_cursor(self.cursor_s)

    def set_view(self, **changes: Any) -> None:
        """Change fields of the view, with no step to undo. It searches again only for another mosaic or plan."""
        before, zone = self.view, self.zone
        after = replace(before, **changes)
        self.view = after = replace(after, filter=_within(after.filter, self.scenario))
        is_other_mosaic = after.selection not in (None, PLAN) and after.filter.target != before.filter.target
        is_other_plan = after.selection == PLAN and after.plan != before.plan
        if after.selection != before.selection or is_other_mosaic or is_other_plan:
            self.search()
        if (after.filter, after.selection) != (before.filter, before.selection):
            self.filter_changed.emit()
        if after.filter != before.filter:
            self._show()
        if self.zone != zone:
            self.zone_changed.emit()
        self.view_changed.emit()

    def search(self) -> None:
        """Start the search for the scenario. A plan that the view holds is taken up if it still fits."""
        scenario = self.scenario.with_view(plan=self.view.plan) if self.goal == PLAN else self.scenario
        job = partial(find_outcome, scenario, selection=self.goal, only=self.selected, earlier=self._earlier)
        self.searcher.submit(partial(job, on_first_rows=self.searcher.relay(self._show_first_rows)), self._finish)

    def _show_first_rows(self, outcome: Outcome) -> None:
        self.outcome = outcome
        self._before_first_rows = self._before_first_rows or (self.shown, self.chosen)
        self._show()

    def search_again(self) -> None:
        """Search again, and solve a plan afresh."""
        self._earlier = EarlierSearch()
        if self.outcome.plan and self.goal == PLAN:
            self.edit_view("solve the plan again", plan=None)
        self.search()

    def set_goal(self, goal: Selection | None) -> None:
        """List a mosaic or the plan, or with None all accesses."""
        text = {None: "list all accesses", PLAN: "make the plan"}.get(goal, "make a mosaic")
        self.edit_view(text, selection=goal)

    def cancel(self) -> None:
        """Stop a search that is running."""
        if self.searcher.busy:
            self.searcher.cancel()
            self._fail("the search was cancelled; change the scenario, or press F5 to search again")

    def _fail(self, reason: str) -> None:
        self._take(Outcome(empty_schedule(self.scenario), failure=reason))

    def _finish(self, outcome: Outcome) -> None:
        if outcome.plan:
            self.view = replace(self.view, plan=outcome.plan.saved)
        self._take(outcome)
        # A project opens at the time at which it was saved, on the access of that time if there is one.
        if self._saved_time_s is not None:
            rows = np.flatnonzero(np.abs(self.shown.accesses.time_s - self._saved_time_s) < _SAME_TIME_S)
            if len(rows):
                self.choose(int(rows[0]))
            self.set_cursor(self._saved_time_s)
            self._saved_time_s = None

    def _take(self, outcome: Outcome) -> None:
        self.outcome = outcome
        self._show()
        self._before_first_rows = None
        self.searched.emit()

    def narrow(self, **changes: Any) -> None:
        """Change fields of the filter, as a step that can be undone."""
        self.set_filter(replace(self.wanted, **changes))

    def set_filter(self, wanted: Filter) -> None:
        """Replace the filter, as a step that can be undone."""
        self.edit_view("change the filter", filter=wanted)

    def select_target(self, name: str | None) -> None:
        """Narrow the schedule to the target that was clicked or added. As in any editor, selecting is no step."""
        self.set_view(filter=replace(self.wanted, target=name))

    def _show(self) -> None:
        """Apply the filter, and keep the chosen access if it is still listed."""
        before, row = self._before_first_rows or (self.shown, self.chosen)
        was_s = np.inf if self.chosen is None else self.shown.accesses.time_s[self.chosen]
        self.visited = None
        self.shown = self.outcome.schedule if self.wanted == Filter() else self.outcome.schedule.narrowed(self.wanted)
        same = np.empty(0, dtype=int)
        if row is not None:
            near = np.flatnonzero(np.abs(self.shown.accesses.time_s - before.accesses.time_s[row]) < _SAME_ACCESS_S)
            same_satellite = self.shown["satellite"][near] == before["satellite"][row]
            same = near[same_satellite & (self.shown["target"][near] == before["target"][row])]
        self.chosen = int(same[0]) if len(same) else first_good_row(self.shown)
        self.schedule_changed.emit()
        self.choice_changed.emit()
        if self.chosen and not len(same) and self.wanted.target and not self._before_first_rows:
            self.passed_over.emit(self.chosen)
        if self.chosen is not None:
            time_s = self.shown.accesses.time_s[self.chosen]
            if not len(same) or abs(time_s - was_s) >= _SAME_ACCESS_S:
                self.set_cursor(time_s)

    @property
    def selected(self) -> int | None:
        """The index of the target that the schedule is narrowed to."""
        if self.wanted.target is None:
            return None
        return next((n for n, each in enumerate(self.scenario.targets) if each.name == self.wanted.target), None)

    def choose(self, row: int | None, visited: tuple[int, int] | None = None) -> None:
        """Choose an access, and move the time to it."""
        if (row, visited) != (self.chosen, self.visited):
            self.chosen, self.visited, self._before_first_rows = row, visited, None
            self.choice_changed.emit()
        if row is not None:
            self.set_cursor(self.shown.accesses.time_s[row])

    def step(self, way: int) -> None:
        """Choose the next access after the time shown (1), or the last one before it (−1)."""
        time_s = self.shown.accesses.time_s
        if self.chosen is not None and abs(time_s[self.chosen] - self.cursor_s) < _SAME_TIME_S:
            row = self.chosen + way
        else:
            row = int(np.searchsorted(time_s, self.cursor_s)) - (way < 0)
        if 0 <= row < len(time_s):
            self.choose(row)
        else:
            self.said.emit(f"There is no {'later' if way > 0 else 'earlier'} access in the schedule.")

    def go_to_revolution(self, propagation: Propagation, revolution: int) -> None:
        """Choose the revolution's first access or, if it has none, visit it from its start."""
        start_s, _ = propagation.revolution_span_s(revolution)
        rows = np.flatnonzero(
            (self.shown.accesses.satellite == propagation.number) & (self.shown["revolution"] == revolution)
        )
        if len(rows):
            self.choose(int(rows[0]))
        else:
            self.choose(None, (propagation.number, revolution))
            self.set_cursor(min(start_s + 0.01, propagation.trajectory.end_s))
            self.said.emit(f"Revolution {revolution} of {propagation.satellite.name} has no access in the schedule.")

    def set_cursor(self, time_s: float) -> None:
        """Move the time shown, within the scenario's window."""
        time_s = min(max(float(time_s), seconds_of(self.scenario.start)), seconds_of(self.scenario.end))
        if time_s != self.cursor_s:
            self.cursor_s = time_s
            self.cursor_changed.emit()

    def set_zone(self, zone: str) -> None:
        """Show times in a second zone too, or with empty text in UTC alone."""
        self.edit_display("change the time zone", zone=zone)
