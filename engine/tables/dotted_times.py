"""Times written as plain numbers: 6.25 is 06:25 on some clocks, and 06:15 on others."""

import re
from collections.abc import Sequence
from datetime import timedelta
from functools import cached_property

from haulboard.engine.tables.sheet import Ambiguous, cell_text
from haulboard.engine.tables.table import Table
from haulboard.engine.tables.time_headings import read_time_heading
from haulboard.engine.text.words import quoted

DOTTED = re.compile(r"([0-3]?\d|4[0-7])(?:[.,](\d+))?", re.ASCII)


def _on_the_clock(hour: str, decimals: str) -> timedelta | None:
    # A spreadsheet shows 6.30 as 6.3.
    minutes = int(decimals.ljust(2, "0"))
    if len(decimals) > 2 or minutes >= 60:
        return None
    return timedelta(hours=int(hour), minutes=minutes)


def _as_hours(hour: str, decimals: str) -> timedelta:
    return timedelta(minutes=round(float(f"{hour}.{decimals}0") * 60))


def _face(elapsed: timedelta) -> str:
    return "{:02}:{:02}".format(*divmod(int(elapsed.total_seconds()) // 60, 60))


class DottedTimes:
    """Reads such times in the given columns, if the flags, the headings or the cells say how."""

    def __init__(self, table: Table, columns: Sequence[str]) -> None:
        self._table, self._columns = table, columns

    def read(self, text: str) -> timedelta | None:
        """`text` fits DOTTED. None if it is no time in the way that the file is read."""
        hour, _, decimals = text.replace(",", ".").partition(".")
        clock, hours = _on_the_clock(hour, decimals), _as_hours(hour, decimals)
        if self._style:
            return clock if self._style == "clock" else hours
        if not decimals and self._has_times_without_a_mark:
            return timedelta(minutes=int(hour))
        if clock == hours:
            return clock
        readings = f"could be {_face(clock)} or {_face(hours)}" if clock else "may be decimal hours"
        raise Ambiguous(
            f"{quoted(text)} {readings}. Say which with --dotted-times clock (6.25 is 06:25) "
            "or --dotted-times hours (6.25 is 06:15)."
        )

    @cached_property
    def may_be_hours(self) -> bool:
        """After a date, 6.25 is by the clock, unless the flags or some 6.75 say otherwise."""
        texts = map(cell_text, self._table.cells_in(self._columns))
        return self._style == "hours" or any(re.search(r" \d\d?\.[6-9]\d$", text) for text in texts)

    @cached_property
    def _style(self) -> str | None:
        table = self._table
        headings = (read_time_heading(table.columns[name].unit) for name in self._columns)
        for said in (table.hints.dotted_times, *(heading.dotted for heading in headings)):
            if said:
                return said
        # Only a clock writes 06.25 throughout, and never gets past 59.
        texts = map(cell_text, table.cells_in(self._columns))
        dotted = {text for text in texts if DOTTED.fullmatch(text) and not text.isdigit()}
        is_padded = all(re.fullmatch(r"\d\d\.[0-5]\d", text) for text in dotted)
        return "clock" if is_padded and any(text[0] == "0" for text in dotted) else None

    @cached_property
    def _has_times_without_a_mark(self) -> bool:
        """Among 625 and 1410, a spreadsheet's 25 is 00:25."""
        texts = map(cell_text, self._table.cells_in(self._columns))
        return any(re.fullmatch(r"\d{3,4}", text) for text in texts)
