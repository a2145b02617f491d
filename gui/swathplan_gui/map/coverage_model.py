"""The coverage of the open scenario, computed while it is looked at."""

from dataclasses import replace
from functools import partial
from importlib import import_module
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from swathplan.base.progress import Progress
from swathplan.coverage.report import CoverageReport, report_coverage
from swathplan.planning.outcome import Outcome
from swathplan.scenario.view import GAPS, CoverageRequest
from swathplan_gui.map.overlays import ChangeOverlay, GapOverlay, Overlay, RasterOverlay
from swathplan_gui.model.scenario_model import ScenarioModel
from swathplan_gui.model.worker import Worker


def overlay_of(report: CoverageReport) -> Overlay | None:
    """What the map draws of a report, or None if it holds no result."""
    if report.revisit is not None:
        return RasterOverlay(report.revisit, report.request.map)
    if report.changes is not None:
        return ChangeOverlay(report.changes)
    return None if report.coverage is None else GapOverlay(report.coverage)


def _find(outcome: Outcome, request: CoverageRequest, progress: Progress) -> tuple[CoverageReport, Overlay | None]:
    report = report_coverage(outcome.schedule, request, progress, outcome.images)
    return report, overlay_of(report)


class CoverageModel(QObject):
    """Keeps the `report` and its `overlay` up with the scenario and the view's request, while it is `active`."""

    request_changed = Signal()
    report_changed = Signal()

    def __init__(self, model: ScenarioModel) -> None:
        super().__init__(model)
        self._model = model
        self._stale = True
        self.active = False
        self.request = model.view.coverage
        self.report = CoverageReport(self.request)
        self.overlay: Overlay | None = None
        self.worker = Worker(self)
        self.worker.failed.connect(self._fail)
        # Signals that come together make one job.
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._compute)
        model.searched.connect(self._outdate)
        model.view_changed.connect(self._follow_request)

    @property
    def busy(self) -> bool:
        """Whether the report that is looked at is about to change."""
        return self.active and (self._soon.isActive() or self.worker.busy or self._model.searcher.busy)

    def set_active(self, active: bool) -> None:
        """Say whether the coverage is looked at."""
        self.active = active
        if active:
            # A revisit map takes its colours from this library on a worker's thread, which must not be the first to
            # import it, since it makes Qt objects.
            import_module("pyqtgraph")
        self._soon.start()
        self.report_changed.emit()

    def edit(self, text: str, **changes: Any) -> None:
        """Change fields of the request, as a step that can be undone."""
        self._model.edit_view(text, coverage=replace(self.request, **changes))

    def _follow_request(self) -> None:
        before, self.request = self.request, self._model.view.coverage
        if self.request == before:
            return
        # A revisit result holds all its statistics, so another of them needs no search.
        only_another_statistic = self.request.map != GAPS and replace(self.request, map=before.map) == before
        if self.report.revisit and only_another_statistic and not (self._stale or self.worker.busy):
            report = replace(self.report, request=self.request)
            self._take((report, overlay_of(report)))
        else:
            self._outdate()
        self.request_changed.emit()

    def _outdate(self) -> None:
        self._stale = True
        self.worker.cancel()
        self._soon.start()
        if not self.active:
            self.report, self.overlay = CoverageReport(self.request), None

    def _compute(self) -> None:
        outcome = self._model.outcome
        if self.active and self._stale and not self._model.searcher.busy:
            self._stale = False
            if outcome.failure:
                return self._fail(outcome.failure)
            self.worker.submit(partial(_find, outcome, self.request), self._take)

    def cancel(self) -> None:
        """Stop a computation that is running."""
        if self.worker.busy:
            self.worker.cancel()
            self._fail("the coverage was cancelled; change the scenario, or press F5 to compute it again")

    def _fail(self, reason: str) -> None:
        self._take((CoverageReport(self.request, warnings=(reason,)), None))

    def _take(self, result: tuple[CoverageReport, Overlay | None]) -> None:
        self.report, self.overlay = result
        self.report_changed.emit()
