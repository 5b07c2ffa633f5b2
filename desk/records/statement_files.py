"""A statement as rows, for CSV, a workbook or JSON."""

from collections.abc import Iterator
from dataclasses import asdict

from haulboard.desk.board.as_json import Json
from haulboard.desk.records.exporting import Export, as_json_row, yes_or_no
from haulboard.desk.records.statement_text import hidden_columns, statement_text
from haulboard.desk.records.statements import Account, Statement
from haulboard.engine.statistics.statement import Adjustment, Items, Line, sum_of
from haulboard.engine.tables.writing import Page, Value

_TRIP = (
    *("date", "haulier", "truck", "landing", "product", "ticket"),
    *("tonnes", "weighed", "empty", "cost"),
    *("mill", "from", "driver", "drive_home", "assumed"),
)
_BY_RATE = ("rate", "paid_tonnes", "km", "waiting_minutes", "how", "flags")
_ADJUSTED = ("adjustment", "paid_before", "due")
_NO_HAULIER = "No haulier"
_Row = dict[str, Value]


def _row(line: Line) -> _Row:
    row: _Row = {name: getattr(line, name, None) for name in (*_TRIP, *_BY_RATE)}
    row |= {name: yes_or_no(getattr(line, name)) for name in ("weighed", "empty", "assumed")}
    flags = ", ".join(line.flags) or None
    return row | {"from": line.origin, "drive_home": line.cost_home, "flags": flags}


def _adjustment_row(adjustment: Adjustment) -> _Row:
    """It has no tonnes, so that every column adds up to its total."""
    sums: _Row = {"tonnes": None, "paid_tonnes": None, "waiting_minutes": None, "drive_home": 0}
    money = {"cost": adjustment.cost, "paid_before": adjustment.paid, "due": adjustment.due}
    return _row(adjustment.line) | sums | money | {"adjustment": adjustment.why}


def _rows(account: Account) -> Iterator[_Row]:
    paid = {*map(id, account.paid.lines), *map(id, account.paid.adjustments)}
    items = account.whole
    for line in items.lines:
        yield _row(line) | {"closed": yes_or_no(id(line) in paid)}
    for each in items.adjustments:
        yield _adjustment_row(each) | {"closed": yes_or_no(id(each) in paid)}


def _trip_headings(statement: Statement) -> tuple[str, ...]:
    by_rate = _BY_RATE if statement.letterhead.has_rates else ()
    return (*_TRIP, *by_rate, *(["closed"] if statement.closings else []))


def statement_export(statement: Statement) -> Export:
    """A CSV file has the lines alone. A workbook has a sheet for each haulier, with its total."""
    headings = _trip_headings(statement) + (_ADJUSTED if statement.whole.adjustments else ())
    pages, every_row = [], []
    for haulier, account in statement.accounts.items():
        sums = account.whole.sums
        total: _Row = {"date": "Total", "tonnes": sums.tonnes, "cost": sums.cost}
        *rows, last = ([row.get(name) for name in headings] for row in (*_rows(account), total))
        pages.append(Page(haulier or _NO_HAULIER, headings, [*rows, last]))
        every_row += rows
    whole = Page("Statement", headings, every_row)
    unused = hidden_columns(statement.letterhead, whole) - {"product", "ticket"}
    return Export(whole, pages, lambda: statement_text(statement), statement.snapshot, unused)


def statement_json(statement: Statement) -> Json:
    """A yard with no rates and nothing closed has none of the keys for those."""
    is_plain = not (statement.letterhead.has_rates or statement.closings)
    is_plain = is_plain and not statement.whole.adjustments

    def totals(items: Items, to_pay: Items) -> Json:
        more = {
            "adjustments": sum_of(each.cost for each in items.adjustments),
            "to_pay": to_pay.sums.cost,
        }
        return asdict(items.sums) | ({} if is_plain else more)

    def plain(row: _Row, headings: tuple[str, ...]) -> Json:
        found = as_json_row(headings, [row[name] for name in headings])
        if "flags" in found:
            found["flags"] = str(row["flags"]).split(", ") if row["flags"] else []
        return found

    accounts, headings = statement.accounts, _trip_headings(statement)
    rows = [row for account in accounts.values() for row in _rows(account)]
    document = {
        "from": str(statement.first),
        "to": str(statement.last),
        "totals": totals(statement.whole, statement.to_pay),
        "hauliers": [{"name": name, **totals(a.whole, a.to_pay)} for name, a in accounts.items()],
        "trips": [plain(row, headings) for row in rows if "adjustment" not in row],
    }
    if is_plain:
        return document
    return document | {
        "adjustments": [plain(row, headings + _ADJUSTED) for row in rows if "adjustment" in row],
        "closed": statement.is_closed,
        "closings": [
            {
                "from": str(each.first),
                "to": str(each.last),
                "haulier": each.haulier,
                "at": each.closed_at.isoformat(),
                "by": each.closed_by,
            }
            for each in statement.closings
        ],
    }
