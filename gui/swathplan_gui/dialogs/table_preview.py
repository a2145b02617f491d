"""A preview of a table of targets, in which its columns are assigned."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QStandardItem, QStandardItemModel
from PySide6.QtWidgets import QAbstractItemView, QComboBox, QPlainTextEdit, QPushButton, QWidget

from swathplan.base.errors import BadRowsError, InputError, SwathplanError, collecting_warnings, listed
from swathplan.base.progress import CancelledError
from swathplan.formats.common.decoding import CODE_PAGES
from swathplan.formats.common.delimited import Sheet
from swathplan.formats.targets.request_columns import key_of
from swathplan.formats.targets.target_files import read_tables, read_targets
from swathplan.formats.targets.target_tables import ROLES, Layout, has_places
from swathplan.targets.coordinates import format_position
from swathplan.targets.target import PointTarget, Target
from swathplan_gui.dialogs.form import Form, field
from swathplan_gui.dialogs.prompts import run_with_progress
from swathplan_gui.model.worker import Worker
from swathplan_gui.table_views import table_view
from swathplan_gui.widgets import Notes, choice, column, fill, form, holder, label, row, sentence, show_text

_ROWS_SHOWN = 100
_COLUMNS_SHOWN = 100
_LETTERS_SHOWN = 80
# The label and the tool tip of each of ROLES.
_ROLE_WORDING = {
    "name": ("Name", "The column of the targets' names"),
    "lat": ("Latitude or northing", "The column of latitudes, or of northings in a projected coordinate system"),
    "lon": ("Longitude or easting", "The column of longitudes, or of eastings in a projected coordinate system"),
    "position": ("Coordinate pair", "A column that holds both coordinates, in place of the two above"),
    "wkt": ("Geometry (WKT)", "A column of shapes in well-known text, in place of coordinates"),
    "label": ("ID, before the name", "A column to put before each name, so that every export carries it"),
    "height_m": ("Height (m)", "The column of heights above the WGS 84 ellipsoid"),
    "priority": (
        "Priority (highest first)",
        "What an image of each target scores in a plan: the higher, the more urgent",
    ),
    "earliest": ("Earliest (UTC)", "The column of the times before which no image is wanted"),
    "latest": ("Deadline (UTC)", "The column of the times after which no image is wanted"),
    "min_incidence_deg": ("Incidence from (°)", "The column of the least incidence angles that are wanted"),
    "max_incidence_deg": ("Incidence to (°)", "The column of the greatest incidence angles that are wanted"),
}
# The ways in which a table can give a target's position, each as the roles that it needs.
_POSITION_ROLES = {"lat", "lon"}, {"position"}, {"wkt"}


class _Reading(NamedTuple):
    targets: list[Target]
    warnings: list[str]


def _top(path: Path, layout: Layout) -> tuple[list[str], Sheet, list[tuple[int, list[str]]]]:
    """The names of the sheets, the one to show, and its first rows."""
    with collecting_warnings():
        sheets = read_tables(path, layout)
    sheet = max(sheets.values(), key=has_places)
    return list(sheets), sheet, list(islice(sheet.body(), _ROWS_SHOWN))


def _trial(path: Path, layout: Layout, _: object = None) -> _Reading | BadRowsError:
    """The targets and the warnings; or, if only some rows are bad, the error that lists those."""
    with collecting_warnings() as notes:
        try:
            return _Reading(read_targets(path, layout), [each.removeprefix(f"{path}: ") for each in notes])
        except BadRowsError as error:
            return error


def describe_bad_rows(error: BadRowsError, most: int = 10) -> str:
    """Say how many rows of a file are bad, and list the first `most` of them, one on each line."""
    count = len(error.rows)
    more = [f"And {count - most:,} more."] if count > most else []
    return "\n".join([f"{count:,} bad row{'' if count == 1 else 's'}:", *map(sentence, error.rows[:most]), *more])


class TablePreview(Form[list[Target]]):
    """The dialog that shows the top of a CSV file or workbook, and lets the user assign its columns.

    As the choices change, it reads the file again and says what would be added, or what is wrong. Its value is the
    targets. Making it raises SwathplanError if the file cannot be read, and CancelledError if the user stops that.
    """

    def __init__(self, parent: QWidget, path: Path) -> None:
        self._path = path
        self._layout = Layout()
        names, sheet, rows = run_with_progress(parent, "Reading…", partial(_top, path, self._layout))
        self.roles: dict[str, QComboBox] = {}
        lines: list[tuple[str, QWidget]] = []
        for role in ROLES:
            title, help_text = _ROLE_WORDING[role]
            self.roles[role] = choice(help_text, min_letters=14)
            lines.append((title, self.roles[role]))
        sheets = [("All with coordinates", ""), *((each, each) for each in names)]
        self.sheet = choice("The sheet of the workbook to read", sheets, 14)
        pages = ((title, page) for page, title in CODE_PAGES.items())
        self.encoding = choice(
            "The file's character encoding. Change it if names look wrong",
            [("Automatic", ""), ("UTF-8", "utf-8"), *pages],
            14,
        )
        self.header = field(help_text="The line that holds the column titles, or 0 for none", placeholder="e.g. 1")
        self.crs = field(
            help_text="The coordinate reference system (CRS) of the positions, as in EPSG:32607", placeholder="WGS 84"
        )
        self.model = QStandardItemModel()
        self.table = table_view(self.model, "Preview")
        self.table.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.table.verticalHeader().show()
        self.table.setMinimumSize(520, 260)
        self.summary = label(wrap=True)
        self.notes = Notes()
        lines += [("Header line", self.header), ("Coordinate system", self.crs)]
        lines.append(("Sheet", self.sheet) if names[0] else ("Encoding", self.encoding))
        choices = holder(form(*lines))
        self.bad_rows = QPlainTextEdit(readOnly=True)
        self.bad_rows.setAccessibleName("Bad rows")
        self.bad_rows.setMaximumHeight(90)
        self.skip = QPushButton()
        self.skip.setAutoDefault(False)
        self.skip.clicked.connect(self._skip)
        self._offer = holder(column(self.bad_rows, row(self.skip, None)))
        self._offer.hide()
        body = column(row(choices, self.table, grows=self.table), self.summary, self.notes, self._offer)
        super().__init__(parent, f"Targets from {path.name}", body, self._targets, "Add")
        self.resize(900, 420)
        self._worker = Worker(self)
        self._worker.failed.connect(self._refuse)
        self.finished.connect(self._worker.cancel)
        for role, combo in self.roles.items():
            combo.setObjectName(role)
            combo.activated.connect(lambda _, key=role: self._assign(key))
        for each in (self.sheet, self.encoding):
            each.activated.connect(self._reread)
        self.header.editingFinished.connect(self._reread)
        self.crs.setObjectName("crs")
        self.crs.textEdited.connect(self._try)
        self._show(sheet, rows)

    def _current(self) -> Layout:
        return replace(self._layout, crs=self.crs.text().strip())

    def _targets(self) -> list[Target]:
        try:
            found = run_with_progress(self, "Reading…", partial(_trial, self._path, self._current()))
        except CancelledError:
            raise InputError("the reading was cancelled") from None
        if isinstance(found, BadRowsError):
            raise InputError(f"{self._path}: {found.rows[0]}")
        return found.targets

    def _skip(self) -> None:
        self._layout = replace(self._layout, skip_bad_rows=True)
        self.accept()

    def _show(self, sheet: Sheet, rows: list[tuple[int, list[str]]]) -> None:
        titles = [title or f"Column {number}" for number, title in enumerate(sheet.header, 1)]
        # Minutes, seconds and hemispheres are read with their coordinates.
        parts = {place for role, place in sheet.columns.items() if role not in ("id", *ROLES)}
        self._spare = [title for place, title in enumerate(sheet.header) if title and place not in parts]
        self.model.clear()
        for place, (line, cells) in enumerate(rows):
            self.model.appendRow([QStandardItem(cell[:_LETTERS_SHOWN]) for cell in cells[:_COLUMNS_SHOWN]])
            self.model.setHeaderData(place, Qt.Orientation.Vertical, str(line))
        self.model.setHorizontalHeaderLabels(titles[:_COLUMNS_SHOWN])
        self.table.resizeColumnsToContents()
        options = [("–", ""), *((title, str(number)) for number, title in enumerate(titles, 1))]
        for role, combo in self.roles.items():
            fill(combo, options, str(sheet.columns[role] + 1) if role in sheet.columns else "")
        self.header.setText(str(sheet.header_line if any(sheet.header) else 0))
        self._try()

    def _assign(self, role: str) -> None:
        """Give a role the column that was chosen for it. One way of giving the position replaces the others."""
        others = []
        if any(role in way for way in _POSITION_ROLES):
            others = [other for way in _POSITION_ROLES if role not in way for other in way]
        for other in others:
            self.roles[other].setCurrentIndex(0)
        changes = {each: self.roles[each].currentData() for each in (role, *others)}
        self._layout = replace(self._layout, columns={**self._layout.columns, **changes})
        self._try()

    def _reread(self) -> None:
        if self.sender() is self.header and not self.header.isModified():
            return
        texts = {"sheet": self.sheet.currentData(), "encoding": self.encoding.currentData()}
        if self.header.isModified():
            texts["header"] = self.header.text()
        try:
            layout = Layout.of_texts(texts)
            _, sheet, rows = run_with_progress(self, "Reading…", partial(_top, self._path, layout), can_cancel=False)
        except SwathplanError as error:
            return self._refuse(str(error))
        self._layout = layout
        self._show(sheet, rows)

    def _try(self) -> None:
        self._worker.submit(partial(_trial, self._path, self._current()), self._report)

    def _refuse(self, reason: str) -> None:
        show_text(self.error, sentence(reason.removeprefix(f"{self._path}: ")))
        show_text(self.summary, "")
        self._offer.hide()
        self.notes.show_notes(())

    def _other_columns(self, warnings: list[str]) -> str:
        """Say which of the columns that have no role are conditions, and which are left out with no warning."""
        chosen = {each.currentText() for each in self.roles.values()}
        others = [each for each in self._spare if each not in chosen and each not in " ".join(warnings)]
        kinds = (
            ("Conditions", [each for each in others if key_of(each)]),
            ("Not kept", [each for each in others if not key_of(each)]),
        )
        return "".join(f" {title}: {listed(names, 8)}." for title, names in kinds if names)

    def _report(self, found: _Reading | BadRowsError) -> None:
        if isinstance(found, BadRowsError):
            self._refuse(found.rows[0])
            self.bad_rows.setPlainText(describe_bad_rows(found, 1000))
            self.skip.setText(f"Add the other {found.good:,}, without the bad rows")
            self.skip.setVisible(found.good > 0)
            self._offer.show()
            return
        self._offer.hide()
        first = found.targets[0]
        count = len(found.targets)
        where = f"at {format_position(first.lat_deg, first.lon_deg)}" if isinstance(first, PointTarget) else "an area"
        read = f"{count:,} target{'s' if count > 1 else ''}. The first is {first.name}, {where}."
        show_text(self.summary, read + self._other_columns(found.warnings))
        show_text(self.error, "")
        self.notes.show_notes(found.warnings)


def is_table(path: Path) -> bool:
    """Whether a file can be read as a table, such as a CSV file or a workbook."""
    with collecting_warnings(), suppress(SwathplanError):
        return bool(read_tables(path, Layout()))
    return False
