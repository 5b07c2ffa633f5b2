"""Tables written as CSV, as xlsx or as text for a printer. No cell ever becomes a formula."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from haulboard.engine.text import printable

# A moment is in the yard's zone.
Value = str | int | float | datetime | None
_LIKE_A_FORMULA = re.compile(r"'*[=+\-@]")


@dataclass(frozen=True)
class Page:
    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[Value]]


def _csv_cell(value: Value) -> str:
    if isinstance(value, datetime):
        return value.isoformat(timespec="seconds")
    if isinstance(value, str):
        return f"'{value}" if _LIKE_A_FORMULA.match(value) else value
    return "" if value is None else repr(value).removesuffix(".0")


def as_csv(page: Page) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(page.headings)
    writer.writerows(map(_csv_cell, row) for row in page.rows)
    return text.getvalue()


def _sheet_names(pages: Sequence[Page]) -> list[str]:
    """Excel wants them short, different, and free of some signs."""
    names: dict[str, str] = {}
    for number, page in enumerate(pages, 1):
        name = re.sub(r"[\[\]:*?/\\']", " ", page.title).strip()[:25] or "Sheet"
        name = f"{name} {number}" if name.lower() in (*names, "history") else name
        names[name.lower()] = name
    return list(names.values())


def as_xlsx(pages: Sequence[Page]) -> bytes:
    """A worksheet for each page."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    def cell(sheet: Any, value: Value) -> Any:
        if isinstance(value, datetime):
            # A spreadsheet has no zones, so the hour that comes twice is spelt out.
            twice = value.replace(fold=0).utcoffset() != value.replace(fold=1).utcoffset()
            return value.isoformat() if twice else value.replace(tzinfo=None)
        if isinstance(value, str) and value.startswith(tuple("=+-@#")):
            text = WriteOnlyCell(sheet, value)
            text.data_type, text.quotePrefix = "s", True
            return text
        return value

    book = Workbook(write_only=True)
    for page, name in zip(pages, _sheet_names(pages), strict=True):
        sheet = book.create_sheet(name)
        sheet.freeze_panes = "A2"
        headings = [WriteOnlyCell(sheet, heading) for heading in page.headings]
        for index, heading in enumerate(headings):
            heading.font = Font(bold=True)
            widest = max((len(str(row[index] or "")) for row in page.rows[:200]), default=0)
            width = min(24, max(widest, len(page.headings[index]))) + 2
            sheet.column_dimensions[get_column_letter(index + 1)].width = width
        sheet.append(headings)
        for row in page.rows:
            sheet.append([cell(sheet, value) for value in row])
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def text_width(text: str) -> int:
    if text.isascii():
        return len(text)
    shown = (each for each in text if not unicodedata.combining(each))
    return sum(1 + (unicodedata.east_asian_width(each) in "WF") for each in shown)


def _cut(text: str, width: int) -> str:
    if text_width(text) <= width:
        return text
    while text_width(text) > width - 2:
        text = text[:-1]
    return f"{text}.."


def aligned(rows: Iterable[Sequence[str]], sides: str, width: int | None = None) -> list[str]:
    """Columns set to the left (<) or right (>). To fit a width, the first one is cut short."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(text_width, column)) for column in zip(*cells, strict=True)]
    if width and widths:
        widths[0] = min(widths[0], max(12, width - sum(widths[1:]) - 2 * len(widths[1:])))
    lines = []
    for row in cells:
        padded = []
        for cell, room, side in zip(row, widths, sides, strict=True):
            cell = _cut(cell, room)
            gap = " " * (room - text_width(cell))
            padded.append(cell + gap if side == "<" else gap + cell)
        lines.append("  ".join(padded).rstrip())
    return lines
