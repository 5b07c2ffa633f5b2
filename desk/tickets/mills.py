"""Which mill's scale a file's tickets are from."""

from dataclasses import replace

from haulboard.db.names import shown_names, stored_names
from haulboard.desk.desk import Desk
from haulboard.desk.tickets.names import ScaleNames
from haulboard.engine.day.ticket import Ticket
from haulboard.engine.model.roads import YARD
from haulboard.engine.refusal import Refusal
from haulboard.engine.tables.table import Table
from haulboard.engine.text.words import quoted
from haulboard.engine.yard_file.known_names import known_names

# So many rows, with no known mill among them, show that their column holds something else.
_TELLING_ROWS = 3


class Scales:
    """`typed` is the mill that was given for the whole file, if any."""

    def __init__(self, desk: Desk, typed: str | None) -> None:
        self._desk = desk
        # By its first name, since it may be renamed while its scale is being followed.
        self._given: str | None = None
        if typed is not None:
            mill = known_names(desk.yard).mills.find(typed)
            with desk.store.reading() as connection:
                self._given = stored_names(connection).get(("landings", mill), mill)

    def usual_mill(self) -> str | None:
        """For a row that names none."""
        if self._given:
            with self._desk.store.reading() as connection:
                return shown_names(connection).get(("landings", self._given), self._given)
        first, *others = self._desk.yard.mill_names
        return first if first == YARD or not others else None

    def at_their_mills(
        self, table: Table, tickets: list[Ticket], *, is_whole: bool
    ) -> list[Ticket]:
        """A row's own mill comes first. One that is not known is kept as it was written."""
        if not self._desk.yard.is_region:
            return tickets
        usual, names = self.usual_mill(), ScaleNames(self._desk.snapshot(), ())
        if usual is None and "mill" not in table.columns:
            example = self._desk.yard.mill_names[0]
            raise Refusal(
                f"which mill's scale is this from? Give it, as in --mill {quoted(example)}."
            )
        mills = {"": usual}
        for written in dict.fromkeys(ticket.mill for ticket in tickets if ticket.mill):
            mills[written] = mill = names.mill(written)
            if self._given and mill is None:
                mills[written] = usual
                table.remark(f"{quoted(written)} is no known mill, and was taken to be {usual}.")
            elif self._given and mill != usual:
                table.remark(f"the rows that name {mill} were taken to be its own, not {usual}'s.")
        is_any_known = any(mills[ticket.mill] for ticket in tickets)
        if is_whole and len(tickets) >= _TELLING_ROWS and not is_any_known:
            raise Refusal(
                f"no row names a known mill, and the first has {quoted(tickets[0].mill)}. "
                "If they are all from one mill's scale, give it with --mill."
            )
        return [replace(ticket, mill=mills[ticket.mill] or ticket.mill) for ticket in tickets]
