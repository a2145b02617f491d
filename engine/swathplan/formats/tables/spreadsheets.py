"""A table as an XLSX workbook, with real dates and numbers.

openpyxl makes the workbook, its styles and its headers. It is slow to write cells, so the rows are then put into each
sheet's XML here, a column at a time.
"""

import io
import zipfile
from collections.abc import Container, Iterator
from html import escape
from pathlib import Path
from typing import Any

import numpy as np

from swathplan.base.errors import InputError
from swathplan.base.fields import FIELDS
from swathplan.base.progress import checkpoint
from swathplan.base.table import Table
from swathplan.base.time import round_to_milliseconds
from swathplan.formats.common.markup import without_controls

_MAX_ROWS = 1_048_575
_MAX_LETTERS = 32_767
_WIDEST = 110
_ROWS_A_BATCH = 5000
_DAY_ZERO = np.datetime64("1899-12-30")
_END_OF_ROWS = b"</sheetData>"


def _text_cell(text: str) -> str:
    """The end of a cell that holds text. As an inline string, =1+1 is no formula, and #N/A no error."""
    inside = escape(without_controls(text)[:_MAX_LETTERS], quote=False).replace("\r", "&#13;")
    return f'" t="inlineStr"><is><t xml:space="preserve">{inside}</t></is></c>' if text else ""


def _cells(table: Table, name: str, style: int) -> list[str]:
    """The XML of a column's cells, from the end of each one's reference. An empty cell has none."""
    column, field = table[name], FIELDS[name]
    if field.kind == "text":
        cells = {text: _text_cell(text) for text in set(column)}
        return [cells[text] for text in column.tolist()]
    if field.kind == "flag":
        return [f'" t="b"><v>{flag:d}</v></c>' for flag in column.tolist()]
    is_time = field.kind == "time"
    values = (
        (round_to_milliseconds(column) - _DAY_ZERO) / np.timedelta64(1, "D")
        if is_time
        else np.round(column, field.decimals)
    )
    numbers = np.where(np.isfinite(values), values, np.nan).tolist()
    return [f'" s="{style}"><v>{value:.16g}</v></c>' if value == value else "" for value in numbers]


def _rows(table: Table, styles: list[int]) -> Iterator[str]:
    from openpyxl.utils import get_column_letter

    for first in range(0, len(table), _ROWS_A_BATCH):
        checkpoint()
        batch = table.take(slice(first, first + _ROWS_A_BATCH))
        numbers = list(map(str, range(first + 2, first + 2 + len(batch))))
        columns = [[f'<row r="{number}">' for number in numbers]]
        for place, (name, style) in enumerate(zip(table.columns, styles, strict=True), 1):
            start, cells = f'<c r="{get_column_letter(place)}', _cells(batch, name, style)
            if any(cells):
                columns.append([cell and start + number + cell for number, cell in zip(numbers, cells, strict=True)])
        yield "</row>".join(map("".join, zip(*columns, strict=True))) + "</row>"


def _start_sheet(sheet: Any, table: Table, in_words: bool) -> list[int]:
    """Write a sheet's header, and return the number of each column's style."""
    from openpyxl.cell import Cell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    # The first rows set the columns' widths.
    top, styles = table.take(slice(200)), []
    for place, name in enumerate(table.columns, 1):
        title = FIELDS[name].label if in_words else name
        sheet.cell(1, place, title).font = Font(bold=True)
        width = max(len(title) + 3, *map(len, top.texts(name)), 0) + 2
        sheet.column_dimensions[get_column_letter(place)].width = min(width, _WIDEST)
        styled, field = Cell(sheet), FIELDS[name]
        styled.number_format = "yyyy-mm-dd hh:mm:ss.000" if field.kind == "time" else f"{0:.{field.decimals}f}"
        styles.append(styled.style_id)
    sheet.freeze_panes = "A2"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(styles))}{len(table) + 1}"
    return styles


def write_workbook(sheets: dict[str, Table], path: Path, in_words: Container[str] = ()) -> None:
    """Write an XLSX file with a sheet for each named table. Raises InputError if one has too many rows.

    The sheets that are named `in_words` have the columns' labels as titles, and the others their names.
    """
    from openpyxl import Workbook

    if (count := max(map(len, sheets.values()))) > _MAX_ROWS:
        raise InputError(
            f"{count:,} rows are more than the {_MAX_ROWS:,} that a sheet holds; write CSV, or narrow the schedule"
        )
    book = Workbook()
    book.remove(book.worksheets[0])
    contents = {}
    for number, (title, table) in enumerate(sheets.items(), 1):
        sheet = book.create_sheet(title)
        contents[f"xl/worksheets/sheet{number}.xml"] = (
            sheet,
            _rows(table, _start_sheet(sheet, table, title in in_words)),
        )
    # In memory first: a zip file that meets a full disk complains again when it is freed.
    headers, packed = io.BytesIO(), io.BytesIO()
    book.save(headers)
    with zipfile.ZipFile(headers) as old, zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=2) as new:
        for name in old.namelist():
            if name not in contents:
                new.writestr(name, old.read(name))
                continue
            sheet, rows = contents[name]
            head, tail = old.read(name).split(_END_OF_ROWS)
            with new.open(name, "w") as stream:
                stream.write(head.replace(f'"{sheet.dimensions}"'.encode(), f'"{sheet.auto_filter.ref}"'.encode(), 1))
                for batch in rows:
                    stream.write(batch.encode())
                stream.write(_END_OF_ROWS + tail)
    path.write_bytes(packed.getbuffer())
