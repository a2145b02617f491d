"""Work off the main thread, of which only the newest counts."""

import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from threading import Event
from typing import TypeVar

from PySide6.QtCore import QObject, Qt, Signal

from swathplan.base.errors import NO_MEMORY, SwathplanError
from swathplan.base.progress import CancelledError, Progress, stoppable
from swathplan_gui.error_log import append_to_log, log_path, trace_of

Result = TypeVar("Result")


def is_fault(error: BaseException) -> bool:
    """Whether an error is Swathplan's own, and not one of the input or of the machine."""
    return not isinstance(error, SwathplanError | MemoryError)


def format_error(error: BaseException) -> str:
    """Put a failure in words for the user. The trace of one that was not foreseen goes to the log."""
    if not is_fault(error):
        return NO_MEMORY if isinstance(error, MemoryError) else str(error)
    print(append_to_log(trace_of(error)), file=sys.stderr)
    return (
        f"Swathplan met a fault of its own ({type(error).__name__}: {error}); your scenario is unchanged. "
        f"The details are in {log_path()}"
    )


class _Faults(QObject):
    met = Signal(object, str)


# `FAULTS.met` gives each unexpected error of a background job, with its message.
FAULTS = _Faults()


class Worker(QObject):
    """Runs jobs on one background thread, where each new job supersedes the one before.

    A superseded job is stopped and its result is dropped. With `keeps_late`, one that finishes all the same still
    delivers its result.

    `progressed` gives the share of the job that is done, from 0 to 1, and `failed` gives the message of its error.
    `busy` says whether the newest job is still under way, and `busy_changed` is emitted when that changes.
    """

    progressed = Signal(float)
    failed = Signal(str)
    busy_changed = Signal()
    _posted = Signal(int, object)
    _relayed = Signal(object)

    def __init__(self, parent: QObject, keeps_late: bool = False) -> None:
        super().__init__(parent)
        self.busy = False
        # Each job gets the next ticket, and only the job that has the newest is current.
        self._ticket = 0
        self._keeps_late = keeps_late
        self._closed = False
        self._superseded = Event()
        self._thread = ThreadPoolExecutor(1)
        self._posted.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        self._relayed.connect(self._call, Qt.ConnectionType.QueuedConnection)

    def _call(self, function: Callable[[], None]) -> None:
        function()

    def submit(self, job: Callable[[Progress], Result], done: Callable[[Result], None]) -> None:
        """Start a job, and call `done` with its result on the main thread. After `close`, nothing is started.

        The job is given a function for reporting its progress, which raises CancelledError once the job is superseded.
        """
        if not self._closed:
            self._supersede()
            self._set_busy(True)
            self._thread.submit(self._run, self._ticket, self._superseded, job, done)

    def relay(self, take: Callable[[Result], None]) -> Callable[[Result], None]:
        """A function by which the next job can hand `take` an early result on the main thread, while it is current."""
        ticket = self._ticket + 1
        return lambda result: self._relayed.emit(lambda: take(result) if ticket == self._ticket else None)

    def _supersede(self) -> None:
        self._ticket += 1
        self._superseded.set()
        self._superseded = Event()

    def cancel(self) -> None:
        """Supersede the current job without starting another. This does not wait for the job to stop."""
        self._supersede()
        self._set_busy(False)

    def close(self) -> None:
        """Cancel the current job, refuse new ones, and wait for the thread to end."""
        self._closed = True
        self.cancel()
        self._thread.shutdown(cancel_futures=True)

    def _set_busy(self, busy: bool) -> None:
        if busy != self.busy:
            self.busy = busy
            self.busy_changed.emit()

    def _run(
        self, ticket: int, superseded: Event, job: Callable[[Progress], Result], done: Callable[[Result], None]
    ) -> None:
        def progress(share: float) -> None:
            if ticket != self._ticket:
                raise CancelledError
            self.progressed.emit(float(share))

        try:
            progress(0)
            # A worker that keeps late results stops its jobs only where they report progress.
            with stoppable(Event() if self._keeps_late else superseded):
                self._posted.emit(ticket, partial(done, job(progress)))
        except CancelledError:
            pass
        except Exception as error:
            self._posted.emit(ticket, partial(self._fail, error, format_error(error)))

    def _fail(self, error: Exception, text: str) -> None:
        self.failed.emit(text)
        if is_fault(error):
            FAULTS.met.emit(error, text)

    def _deliver(self, ticket: int, finish: Callable[[], None]) -> None:
        if ticket == self._ticket:
            self._set_busy(False)
        elif self._closed or not self._keeps_late:
            return
        finish()
