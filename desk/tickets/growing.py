"""How much of a file that is still being written is whole."""

import codecs

from haulboard.engine.tables.code_pages import unicode_form

_SEPARATORS = ",;\t|"
_ROWS_COMPARED = 5
_END_BYTES = 8192
_WORKBOOK = b"PK\x03\x04"


def _encoding(data: bytes) -> str:
    """One that finds the line ends: in every code page, they are those of Latin-1."""
    encoding = unicode_form(data)
    if encoding in ("utf-16", "utf-32"):
        return f"{encoding}-{'le' if data.startswith(codecs.BOM_UTF16_LE) else 'be'}"
    return "latin-1" if encoding.startswith("utf-8") else encoding


def split_at_last_line_end(data: bytes) -> tuple[bytes, bytes]:
    """The rows that have been ended, and the rest. A workbook is whole or unreadable."""
    if data.startswith(_WORKBOOK):
        return data, b""
    cut = 0
    for character in "\n\r":
        end = character.encode(_encoding(data))
        place = data.rfind(end)
        while place > 0 and place % len(end):
            place = data.rfind(end, 0, place + len(end) - 1)
        if place >= 0:
            cut = max(cut, place + len(end))
    return data[:cut], data[cut:]


def has_all_its_cells(rows: bytes, rest: bytes) -> bool:
    """Whether a last row with no line end is as wide as those above it."""
    encoding = _encoding(rows)
    above = rows[-_END_BYTES:].decode(encoding, "replace").splitlines()[-_ROWS_COMPARED:]
    last = rest.decode(encoding, "replace")
    return bool(above) and all(
        last.count(mark) >= min(row.count(mark) for row in above) for mark in _SEPARATORS
    )


def was_whole(rest: bytes, rows_now: bytes) -> bool:
    """Whether what had no line end has since been given one, and nothing else."""
    ends = (character.encode(_encoding(rows_now)) for character in "\r\n")
    return bool(rest) and any(rest + end in rows_now[-_END_BYTES:] for end in ends)
