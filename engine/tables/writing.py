"""Tables written as CSV or xlsx. No cell ever becomes a formula."""

import csv
import io
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

# A moment is in the yard's zone.
Value = str | int | float | date | None
SPREADSHEET_ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/A")
# A spreadsheet that splits on semicolons or tabs starts a new cell after each, quoted or not.
_CELL_START = r"(?:^|(?<=[;\t]))"
_NOT_TEXT = rf"""(?=[\s'"]*(?:[=+\-@\uff1d\uff0b\uff0d\uff20]|{SPREADSHEET_ERROR.pattern}))"""
_NEEDS_GUARD = re.compile(_CELL_START + _NOT_TEXT)
_GUARD = re.compile(f"{_CELL_START}'{_NOT_TEXT}")
# In xlsx, _x0041_ is a way to write the letter A.
_LIKE_AN_ESCAPE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")


@dataclass(frozen=True)
class Page:
    """A table with a title: one worksheet, or one piece of paper."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[Value]]

    def only(self, headings: Sequence[str]) -> "Page":
        places = [self.headings.index(heading) for heading in headings]
        return Page(self.title, headings, [[row[at] for at in places] for row in self.rows])

    def without(self, headings: Collection[str]) -> "Page":
        return self.only([heading for heading in self.headings if heading not in headings])


def unguarded(text: str) -> str:
    """Without the apostrophes that keep it from being a formula in a CSV file."""
    return _GUARD.sub("", text)


def _csv_cell(value: Value) -> str:
    if isinstance(value, datetime):
        return value.isoformat(timespec="seconds")
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, str):
        return _NEEDS_GUARD.sub("'", value)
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
        if not isinstance(value, str):
            return value
        value = _LIKE_AN_ESCAPE.sub("_x005F_", value)
        if value.startswith(tuple("=+-@#")):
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
