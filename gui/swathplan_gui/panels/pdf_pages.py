"""Tables laid down the pages of a PDF, and a design's summary as one."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, Qt
from PySide6.QtGui import QColor, QPageLayout, QPageSize, QPainter, QPdfWriter

from swathplan.base.fields import FIELDS
from swathplan.base.table import ERROR_COLUMNS, Table
from swathplan.formats.common.files import replacing
from swathplan_gui.map.canvas import Lettering, font_of
from swathplan_gui.map.export import DOTS_AN_INCH
from swathplan_gui.panels.schedule_model import readable

if TYPE_CHECKING:
    from swathplan.studies.budgets import Budgets

_ROWS_KEPT_TOGETHER = 20
_MARGIN_PX, _PAD_PX = 36, 5
_PLAIN, _BOLD, _HEADING = Lettering("#1c2530", 11), Lettering("#1c2530", 11, True), Lettering("#1c2530", 19, True)
_WRAP = Qt.TextFlag.TextWordWrap


class Pages:
    """Lays tables down the pages of a PDF."""

    def __init__(self, writer: QPdfWriter, painter: QPainter, title: str) -> None:
        self._writer, self.painter, self._title, self._count = writer, painter, title, 0
        self.box = QRectF(0, 0, writer.width(), writer.height()).adjusted(*[_MARGIN_PX] * 2, *[-_MARGIN_PX] * 2)
        self._top = self.box.top()

    def _write(self, box: QRectF, text: str, lettering: Lettering, flags: int = _WRAP) -> None:
        self.painter.setFont(font_of(lettering)[0])
        self.painter.setPen(QColor(lettering.colour))
        self.painter.drawText(box, flags, text)

    def turn(self) -> None:
        """Start a page, with its number at the foot."""
        if self._count:
            self._writer.newPage()
        self._count, self._top = self._count + 1, self.box.top()
        foot = QRectF(self.box.left(), self.box.bottom() + 8, self.box.width(), 14)
        self._write(foot, f"{self._title} · page {self._count}", Lettering("#66707a", 9), Qt.AlignmentFlag.AlignRight)

    def _height(self, cells: Sequence[str], widths: Sequence[float]) -> float:
        metrics = font_of(_BOLD)[1]
        boxes = (
            metrics.boundingRect(QRectF(0, 0, w - 2 * _PAD_PX, 0), _WRAP, c) for c, w in zip(cells, widths, strict=True)
        )
        return min(max(each.height() for each in boxes), self.box.height() / 2) + 4

    def _row(self, cells: Sequence[str], widths: Sequence[float], right: Sequence[bool], shade: str) -> None:
        left, height = self.box.left(), self._height(cells, widths)
        self.painter.fillRect(QRectF(left, self._top, sum(widths), height), QColor(shade or "#dde5ec"))
        for cell, width, is_right in zip(cells, widths, right, strict=True):
            box = QRectF(left + _PAD_PX, self._top + 2, width - 2 * _PAD_PX, height - 2)
            flags = _WRAP | Qt.AlignmentFlag.AlignRight.value if is_right else _WRAP
            self._write(box, cell, _PLAIN if shade else _BOLD, flags)
            left += width
        self._top += height

    def table(self, heading: str, table: Table, remark: str = "") -> None:
        """Add a table under a heading and a remark. Empty columns are left out. The widest give way, but no time."""
        texts = {name: readable(table, name) for name in table.columns if name not in ERROR_COLUMNS}
        texts = {name: cells for name, cells in texts.items() if any(cells) or not cells}
        titles, right = [FIELDS[name].label for name in texts], [FIELDS[name].kind == "number" for name in texts]
        advance = font_of(_BOLD)[1].horizontalAdvance
        widths = [
            max(map(advance, [t, *cells])) + 2 * _PAD_PX + 4 for t, cells in zip(titles, texts.values(), strict=True)
        ]
        may_wrap = [place for place, name in enumerate(texts) if name != "time_utc"]
        while sum(widths) > self.box.width():
            widths[max(may_wrap, key=widths.__getitem__)] *= 0.98
        # A short table stays on one page.
        first_rows = islice(zip(*texts.values(), strict=True), _ROWS_KEPT_TOGETHER)
        if self._top + 80 + sum(self._height(cells, widths) for cells in first_rows) > self.box.bottom():
            self.turn()
        self._write(QRectF(self.box.left(), self._top, self.box.width(), 30), heading, _HEADING)
        self._top += 32
        if remark:
            height = self._height([remark], [self.box.width()])
            self._write(QRectF(self.box.left(), self._top - 4, self.box.width(), height), remark, _PLAIN)
            self._top += height
        self._row(titles, widths, right, "")
        for number, cells in enumerate(zip(*texts.values(), strict=True)):
            if self._top + self._height(cells, widths) > self.box.bottom():
                self.turn()
                self._row(titles, widths, right, "")
            self._row(cells, widths, right, "#f3f5f8" if number % 2 else "#ffffff")
        self._top += 24


@contextmanager
def pdf_pages(path: Path, title: str) -> Iterator[Pages]:
    """The A4 pages of a PDF, which is written to a file when the block ends."""
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setPageLayout(
        QPageLayout(QPageSize(QPageSize.PageSizeId.A4), QPageLayout.Orientation.Landscape, QMarginsF())
    )
    writer.setResolution(DOTS_AN_INCH)
    writer.setTitle(title)
    with QPainter(writer) as painter:
        yield Pages(writer, painter, title)
    with replacing(path) as scratch:
        scratch.write_bytes(buffer.data().data())


def write_summary(path: Path, budgets: "Budgets", other: "Budgets | None" = None) -> None:
    """Write a design's budgets, beside those of any other, and then the inputs and assumptions of each."""
    from swathplan.studies.design_listing import list_design

    with pdf_pages(path, budgets.design.name) as pages:
        pages.turn()
        beside = f" The other design is {other.design.name}." if other else ""
        pages.table(budgets.summary + beside, budgets.table(other))
        for each in filter(None, (budgets, other)):
            pages.table(f"Inputs and assumptions of {each.design.name}", list_design(each))
