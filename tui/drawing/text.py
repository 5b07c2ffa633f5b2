"""Lines of styled text. Nothing here is read as markup, and every width is in terminal cells."""

from collections.abc import Iterable

from rich.cells import cell_len, chop_cells, set_cell_size
from rich.segment import Segment
from rich.style import Style

from haulboard.engine.text.words import printable

Line = list[Segment]

# Only the terminal's own colours, on its own background, so that any palette can show them.
PLAIN = Style()
QUIET = Style(dim=True)
STRONG = Style(bold=True)
TITLE = Style(color="cyan", bold=True)
GOOD = Style(color="green")
READY = Style(color="green", bold=True)
MOVING = Style(color="cyan")
CHANGED = Style(color="yellow")
URGENT = Style(color="red", bold=True)
CURSOR = Style(reverse=True)


def styled(*parts: str | tuple[str, Style]) -> Line:
    pairs = ((part, PLAIN) if isinstance(part, str) else part for part in parts)
    return [Segment(printable(text), style) for text, style in pairs if text]


def width_of(line: Line) -> int:
    return Segment.get_line_length(line)


def widest(texts: Iterable[str], most: int) -> int:
    return max(1, min(most, max(map(cell_len, texts), default=0)))


def cell(text: str, width: int) -> str:
    """Padded, or cut with a sign that it was."""
    if cell_len(text) <= width or width < 2:
        return set_cell_size(text, max(0, width))
    return set_cell_size(text, width - 1) + "…"


def fit(line: Line, width: int) -> Line:
    if width > 1 and width_of(line) > width:
        cut_off = "".join(part.text for part in line).rstrip()
        if cell_len(cut_off) > width:
            return [*Segment.adjust_line_length(line, width - 1, PLAIN), Segment("…", QUIET)]
    return Segment.adjust_line_length(line, max(0, width), PLAIN)


def spread(left: Line, right: Line, width: int) -> Line:
    """One at each end. The right one is left out if there is no room for both."""
    gap = width - width_of(left) - width_of(right)
    return [*left, Segment(" " * gap, PLAIN), *right] if gap > 0 else fit(left, width)


def highlighted(line: Line) -> Line:
    return [Segment("".join(part.text for part in line), CURSOR)]


def _unbroken(text: str, width: int) -> list[str]:
    """Words, each with the figures that follow it: alone, the 117 of Blk 117 reads as a truck."""
    words: list[str] = []
    for word in printable(text).split():
        is_tied = words and word[0].isdigit() and words[-1][-1].isalnum()
        if is_tied and cell_len(words[-1]) + 1 + cell_len(word) <= width // 2:
            words[-1] += f" {word}"
        else:
            words.append(word)
    return words


def wrap(text: str, width: int) -> list[str]:
    if cell_len(text) <= width:
        return [text] if text else []
    lines: list[str] = []
    for word in _unbroken(text, width):
        if lines and cell_len(lines[-1]) + 1 + cell_len(word) <= width:
            lines[-1] += f" {word}"
        else:
            lines += chop_cells(word, max(2, width))
    return lines


def paragraph(text: str, width: int, style: Style = PLAIN, lead: str = "") -> list[Line]:
    """Wrapped, with later lines indented as far as `lead`."""
    indent = " " * cell_len(lead)
    return [
        styled((f"{indent if number else lead}{line}", style))
        for number, line in enumerate(wrap(text, width - len(indent)))
    ]


def hanging(
    lead: Line, text: str, width: int, style: Style = PLAIN, indent: int | None = None
) -> list[Line]:
    """`lead`, then the text, wrapped. Later lines start under the text, or at `indent`."""
    start = width_of(lead)
    indent = min(start, width // 3) if indent is None else indent
    first, *rest = wrap(text, width - start) or [""]
    later = wrap(" ".join(rest), width - indent)
    return [
        lead + styled((first, style)),
        *(styled((" " * indent + each, style)) for each in later),
    ]
