"""A statement to print, or to read on the board."""

import textwrap
from collections import Counter
from collections.abc import Iterator, Sequence

from haulboard.desk.records.exporting import saying_nothing
from haulboard.desk.records.report_text import dates_text
from haulboard.desk.records.statements import Account, Statement
from haulboard.engine.model.units import Unit, Units
from haulboard.engine.statistics.statement import Adjustment, Items, Letterhead, Line, sum_of
from haulboard.engine.statistics.workings import Flag
from haulboard.engine.tables.writing import Page
from haulboard.engine.text.columns import PAPER_WIDTH, aligned
from haulboard.engine.text.words import count_of

_PLACES = ("date", "truck", "from", "landing", "mill", "product", "ticket")
_MEANINGS = {
    Flag.DISPUTED: "Its ticket is disputed or voided, and has yet to be settled.",
    Flag.NO_RATE: "No rate applies to it.",
    Flag.NO_ROAD: "The yard does not give the km or minutes that its rate goes by.",
    Flag.PAST_BANDS: "The haul is longer than the last band, and has that one's price.",
    Flag.NO_UNLOADED: "Its time at the mill is not known, so no waiting is paid.",
}
_CONVERTED = "Pay is worked out in metric figures, so a sum here may be a cent out."
# The table has marks of its own for these.
_MARKED = (Flag.UNWEIGHED, Flag.ASSUMED)


def hidden_columns(letterhead: Letterhead, page: Page) -> set[str]:
    """Where a trip starts bears on its cost only in a region, or at a truck's running costs."""
    hidden = saying_nothing(page)
    if letterhead.is_region:
        return hidden - {"from", "mill"}
    if not letterhead.has_relays:
        hidden.add("driver")
    return hidden if letterhead.has_running_costs else hidden | {"from"}


def _decimals(lines: Sequence[Line], weight: Unit) -> int:
    """Enough for each weight to be shown in full, or the lines would not add up."""
    figures = (weight.shown(line.tonnes) for line in lines)
    return 2 if all(round(each, 2) == each for each in figures) else 3


def total_text(items: Items, units: Units) -> str:
    lines, sums, weight = items.lines, items.sums, units.weight
    in_all = sum_of(weight.shown(line.tonnes) for line in lines)
    tonnes = f", {in_all:,.{_decimals(lines, weight)}f} {weight.plural}" if in_all else ""
    counts = f"{count_of(sums.trips, 'trip')}, {count_of(sums.loads, 'load')}"
    if assumed := sum(line.assumed for line in lines):
        counts += f" ({assumed:,} assumed)"
    adjusted = f", {count_of(len(items.adjustments), 'adjustment')}" if items.adjustments else ""
    return f"{counts}{tonnes}{adjusted}, cost {sums.cost:,.2f}"


def _tonnes(line: Line, decimals: int, weight: Unit) -> str:
    if line.empty:
        return "empty "
    if line.weighed:
        return f"{weight.shown(line.tonnes):.{decimals}f} "
    return f"{weight.shown(line.tonnes):.{decimals}f}*" if line.tonnes else "- "


def _remarks(line: Line) -> str:
    remarks = {"+home": line.cost_home, "assumed": line.assumed}
    return " ".join(word for word, holds in remarks.items() if holds)


class _Paper:
    """One haulier's pages. Rates are numbered as they first come up."""

    def __init__(self, letterhead: Letterhead, account: Account, width: int) -> None:
        self._letterhead, self._account, self._width = letterhead, account, width
        self._items = items = account.whole
        standing = (each.line for each in items.adjustments if not each.is_struck)
        self._lines = [*items.lines, *standing]
        rates = dict.fromkeys(line.rate for line in self._lines if line.rate)
        self._numbers = {rate: number for number, rate in enumerate(rates, 1)}

    def _wrapped(self, text: str, indent: str = "") -> list[str]:
        return textwrap.wrap(
            text,
            self._width,
            initial_indent=indent,
            subsequent_indent=f"{indent}  ",
            break_on_hyphens=False,
        )

    def _workings(self, line: Line) -> list[str]:
        flags = ", ".join(flag for flag in line.flags if flag not in _MARKED)
        rate = f"[{self._numbers[line.rate]}]" if line.rate else None
        parts = rate, line.how, flags and f"! {flags}"
        return self._wrapped(" ".join(filter(None, parts)), "    ")

    def _table(self, lines: Sequence[Line], *more: tuple[str, str, list[str]]) -> list[str]:
        """Each further column comes with its heading and its side."""
        places = [
            (a.date, a.truck, a.origin, a.landing, a.mill, a.product, a.ticket) for a in lines
        ]
        page = Page("", _PLACES, places)
        page = page.without(hidden_columns(self._letterhead, page))
        headings, sides, columns = zip(*more, strict=True)
        table = [[*page.headings, *headings]]
        for row, *cells in zip(page.rows, *columns, strict=True):
            table.append([*(str(cell or "") for cell in row), *cells])
        return aligned(table, "<" * len(page.headings) + "".join(sides))

    def _trips(self) -> Iterator[str]:
        lines, weight = self._items.lines, self._letterhead.units.weight
        decimals = _decimals(lines, weight)
        heading, *rows = self._table(
            lines,
            (f"{weight.plural} ", ">", [_tonnes(line, decimals, weight) for line in lines]),
            ("cost", ">", ["?" if line.cost is None else f"{line.cost:,.2f}" for line in lines]),
            ("", "<", list(map(_remarks, lines))),
        )
        yield heading
        for row, line in zip(rows, lines, strict=True):
            yield from (row, *self._workings(line))

    def _adjustments(self, adjustments: Sequence[Adjustment]) -> Iterator[str]:
        heading, *rows = self._table(
            [each.line for each in adjustments],
            ("paid", ">", [f"{each.paid:,.2f}" for each in adjustments]),
            ("due", ">", [f"{each.due:,.2f}" for each in adjustments]),
            ("change", ">", [f"{each.cost:+,.2f}" for each in adjustments]),
        )
        yield from ("Adjustments to closed days", heading)
        for row, each in zip(rows, adjustments, strict=True):
            yield from (row, *self._wrapped(each.why, "    "))
            if not each.is_struck:
                yield from self._workings(each.line)

    def _notes(self) -> Iterator[str]:
        lines, trips, units = self._lines, self._items.lines, self._letterhead.units
        if any(_tonnes(line, 2, units.weight).endswith("*") for line in trips):
            yield "* Not weighed: this is the truck's payload."
        if any(line.cost is None and Flag.NO_RATE in line.flags for line in trips):
            yield "? It has no rate, and the yard gives no other cost for it."
        elif any(line.cost is None for line in trips):
            unknown = "landing, mill or truck" if self._letterhead.is_region else "landing"
            yield f"? The yard has no such {unknown}, so there is no cost."
        if any(line.cost_home for line in trips):
            yield "+home: The cost includes the drive home after it."
        if any(line.assumed for line in trips):
            yield "assumed: Nobody saw it arrive, and no ticket has settled it."
        flags = {flag for line in lines for flag in line.flags}
        for flag in (each for each in _MEANINGS if each in flags):
            yield from self._wrapped(f"! {flag}: {units.worded(_MEANINGS[flag])}")
        if self._numbers and units is not Units.METRIC:
            yield from self._wrapped(_CONVERTED)
        for rate, number in self._numbers.items():
            yield from self._wrapped(f"[{number}] The rate for {rate}.")

    def body(self) -> list[str]:
        items = self._items
        text = [*self._trips(), ""] if items.lines else ["No trips."]
        if items.adjustments:
            text += [*([] if items.lines else [""]), *self._adjustments(items.adjustments), ""]
        return [*text, *self._notes()]


def account_body(statement: Statement, account: Account, width: int = PAPER_WIDTH) -> list[str]:
    return _Paper(statement.letterhead, account, width).body()


def closed_text(statement: Statement, account: Account) -> list[str]:
    """When its days were closed, if any were."""
    text = []
    for each in account.closings:
        when = f"on {dates_text(day := each.closed_at.date(), day)} by {each.closed_by}."
        if (each.first, each.last) == (statement.first, statement.last):
            text.append(f"Closed {when}")
        else:
            text.append(f"{dates_text(each.first, each.last)}: closed {when}")
    return text


def totals_text(label: str, items: Items, to_pay: Items, units: Units) -> list[str]:
    text = [f"{label}: {total_text(items, units)}"]
    if to_pay != items and (to_pay.lines or to_pay.adjustments):
        owed = to_pay.sums.cost
        text.append(f"Not yet closed, and still to pay: {owed:,.2f}")
    if counts := Counter(flag for line in items.lines for flag in line.flags):
        text.append("Flagged: " + ", ".join(f"{counts[a]:,} {a}" for a in Flag if counts[a]))
    return text


def statement_text(statement: Statement) -> str:
    dates, parts = dates_text(statement.first, statement.last), []
    units = statement.letterhead.units
    for haulier, account in (statement.accounts or {None: statement.no_account}).items():
        whose = f"for {haulier}" if haulier else "of trips"
        if haulier is None and len(statement.accounts) > 1:
            whose = "for trucks with no haulier"
        text = [f"{statement.letterhead.yard}: statement {whose}", dates]
        text += [*closed_text(statement, account), "", *account_body(statement, account)]
        if (items := account.whole) != Items():
            text += totals_text("Total", items, account.to_pay, units)
        parts.append("\n".join([*text, ""]))
    if len(parts) > 1:
        parts.append(
            "\n".join([*totals_text("All together", statement.whole, statement.to_pay, units), ""])
        )
    return "\n".join(parts)
