"""The status bar: hints and messages, the progress of long work, and the cursor's coordinates."""

from collections.abc import Callable

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QSizePolicy, QStatusBar

from swathplan.earth.polygons import LonLat
from swathplan_gui.model.scenario_model import ScenarioModel
from swathplan_gui.model.worker import Worker
from swathplan_gui.widgets import action, button, holder, label, row, tip

_PASSED_OVER = "The map shows the first access that covers much of it;"
_MESSAGE_MS = 8000
_UNNOTICED_MS = 300


class StatusBar(QStatusBar):
    """The window's bottom line, which shows the model's messages and the progress of its search."""

    def __init__(self, model: ScenarioModel) -> None:
        super().__init__(sizeGripEnabled=False)
        self._hint = ""
        self._workers: list[Worker] = []
        self.message = label(elided=True)
        self.position = label()
        self.message.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.bar = QProgressBar(maximum=1000, textVisible=False)
        self.bar.setMaximumWidth(160)
        self.bar.setMaximumHeight(12)
        self.cancel = action(self, "Cancel")
        self.progress = holder(row(self.bar, button(self.cancel)))
        self.progress.hide()
        self.addWidget(self.message, 1)
        for each in (self.progress, self.position):
            self.addPermanentWidget(each)
        self._forget = QTimer(self, singleShot=True, interval=_MESSAGE_MS)
        self._forget.timeout.connect(self._show_hint)
        self._slow = QTimer(self, singleShot=True, interval=_UNNOTICED_MS)
        self._slow.timeout.connect(self.progress.show)
        model.said.connect(self.say)
        model.passed_over.connect(self._explain_choice)
        model.scenario_changed.connect(self._show_hint)
        self.watch(model.searcher, model.cancel)

    def _explain_choice(self, count: int) -> None:
        before = self.message.text().partition(_PASSED_OVER)[0] if self._forget.isActive() else ""
        self.say(f"{before.strip()} {_PASSED_OVER} {count:,} earlier cover{'s' * (count == 1)} less.".strip())

    def watch(self, worker: Worker, cancel: Callable[[], None]) -> None:
        """Show the progress of a worker's slow jobs, with a button that calls `cancel`."""
        self.cancel.triggered.connect(lambda: cancel())
        self._workers.append(worker)
        worker.progressed.connect(self._show_share)
        worker.busy_changed.connect(self._show_busy)

    def _show_share(self, share: float) -> None:
        self.bar.setValue(round(1000 * share))

    def _show_busy(self) -> None:
        if not any(each.busy for each in self._workers):
            self._slow.stop()
            self.progress.hide()
        elif not self._slow.isActive():
            self._slow.start()

    def hint(self, text: str) -> None:
        """Show the text that stays while there is no message."""
        is_new, self._hint = text != self._hint, text
        if is_new:
            self._show_hint()

    def _show_hint(self) -> None:
        self._forget.stop()
        self.message.setText(self._hint)
        self.message.setToolTip("")

    def say(self, text: str) -> None:
        """Show a message for eight seconds, after which the hint returns."""
        self.message.setText(" ".join(text.split()))
        self.message.setToolTip(tip(text))
        self._forget.start()

    def show_position(self, spot: LonLat | None, value: str = "") -> None:
        """Show the cursor's coordinates, after the map's `value` there. With no `spot`, show nothing."""
        lon_deg, lat_deg = spot or (0, 0)
        text = f"{abs(lat_deg):.4f}° {'S' if lat_deg < 0 else 'N'}, {abs(lon_deg):.4f}° {'W' if lon_deg < 0 else 'E'}"
        self.position.setText("   ".join(filter(None, (value, text))) if spot else "")
