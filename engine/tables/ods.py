"""Surveying an ods file before calamine reads it. One cell there may stand for millions."""

import zipfile
from xml.parsers import expat

from haulboard.engine.tables.survey import Merge, Survey, check_size

_CELLS = ("table:table-cell", "table:covered-table-cell")


class _Surveyor:
    """Follows the document's elements. Calamine loads every sheet at once, so sizes add up."""

    def __init__(self) -> None:
        self.surveys: dict[str, Survey] = {}
        self._survey = Survey()
        self._cells_before = self._text = 0
        self._height = self._width = 0
        # The current row and cell: where each starts, and how often it is repeated.
        self._row = self._rows = self._column = self._columns = 0
        self._in_error = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        def count(name: str) -> int:
            return max(1, int(attributes.get(name, 1)))

        if tag in _CELLS:
            self._column += self._columns
            self._columns = count("table:number-columns-repeated")
            self._in_error = attributes.get("calcext:value-type") == "error"
            if any(name.startswith("office:") or name == "table:formula" for name in attributes):
                self._fill(len(attributes.get("office:string-value", "")))
                across, down = (count(f"table:number-{way}-spanned") for way in ("columns", "rows"))
                if across > 1 or down > 1:
                    columns = range(self._column, self._column + across)
                    self._survey.add_merge(self._row, Merge(columns, self._row + down - 1))
        elif tag == "table:table-row":
            self._row += self._rows
            self._rows = count("table:number-rows-repeated")
            self._column = self._columns = 0
        elif tag == "text:s":
            self._fill(count("text:c"))
        elif tag == "table:table":
            self._survey = self.surveys[attributes["table:name"]] = Survey()
            self._cells_before += self._height * self._width
            self._height = self._width = self._row = self._rows = 0

    def text(self, words: str) -> None:
        if not words.strip():
            return
        self._text += len(words) * self._rows * self._columns
        check_size(0, 0, self._text)
        if self._in_error:
            for row in range(self._row, self._row + self._rows):
                for column in range(self._column, self._column + self._columns):
                    self._survey.add_error(row, column, words[:20])

    def _fill(self, letters: int) -> None:
        self._height = self._row + self._rows
        self._width = max(self._width, self._column + self._columns)
        self._text += letters * self._rows * self._columns
        check_size(self._height, self._cells_before + self._height * self._width, self._text)


def survey_sheets(archive: zipfile.ZipFile) -> dict[str, Survey]:
    surveyor, parser = _Surveyor(), expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.CharacterDataHandler = surveyor.start, surveyor.text
    with archive.open("content.xml") as file:
        parser.ParseFile(file)
    return surveyor.surveys
