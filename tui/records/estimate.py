"""Old values against those that the records give, and a key to put them into the yard."""

from functools import partial

from textual import work

from haulboard.desk.desk import Desk
from haulboard.desk.records.estimate_text import NOTHING_TO_CHANGE, estimate_lines, proposal_lines
from haulboard.desk.records.estimating import (
    Findings,
    Sources,
    apply_proposals,
    find_estimates,
    take_back,
)
from haulboard.engine.model.workday import DAY, day_of
from haulboard.engine.model.yard import Yard
from haulboard.engine.statistics.proposal import Proposal
from haulboard.engine.text.words import count_of
from haulboard.tui.drawing.panels import MARGINS, Panel, Row
from haulboard.tui.drawing.text import STRONG, styled
from haulboard.tui.records.page import READING, Actions, RecordsPage, rows_of

# Days back from today, or None for all the records.
_PERIODS = (None, 90, 30, 7)
_TICKED, _UNTICKED = "[x] ", "[ ] "
_INDENT = " " * len(_TICKED)
_CHANGES = "Changes to the yard"


class EstimateScreen(RecordsPage):
    """The proposed changes, each with a tick, above the estimate in full."""

    KEYS = "Space tick  a apply  z undo  p period  PgDn/PgUp details  Esc back"

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._period = 0
        self._findings: Findings | None = None
        self._details: list[str] = []
        self._unticked: set[Proposal] = set()
        # The yard before and after each apply.
        self._applied: list[tuple[Yard, Yard]] = []

    @property
    def _proposals(self) -> list[Proposal]:
        return self._findings.proposals if self._findings else []

    def on_mount(self) -> None:
        self._load()

    def actions(self) -> Actions:
        keys: Actions = {" ": self._tick, "a": self._apply, "z": self._undo, "p": self._next_period}
        if not self._proposals:
            return keys
        return {**keys, "down": partial(self._move, 1), "up": partial(self._move, -1)}

    def panels(self, width: int) -> list[Panel]:
        details = Panel("Details", rows_of(self._details, width), least=3, stretches=True)
        if not self._proposals:
            return [details]
        heading, groups = proposal_lines(self._proposals, self.desk.yard, width - len(_INDENT))
        rows = []
        for proposal, (first, *others) in zip(self._proposals, groups, strict=True):
            box = _UNTICKED if proposal in self._unticked else _TICKED
            rows.append(Row(partial(styled, box + first), proposal))
            rows += [Row(partial(styled, _INDENT + line)) for line in others]
        return [Panel(_CHANGES, rows, heading=[styled((_INDENT + heading, STRONG))]), details]

    @work(exclusive=True, group="estimate")
    async def _load(self, message: str = "") -> None:
        days, self._findings = _PERIODS[self._period], None
        self.heading = f"Estimates from {f'the last {days} days' if days else 'all records'}"
        self.tell(message or READING)
        first = day_of(self.desk.yard, self.desk.now()).date - (days - 1) * DAY if days else None
        if findings := await self.attempt(partial(find_estimates, self.desk, Sources(first=first))):
            width = self.app.size.width - MARGINS
            self._findings = findings
            self._details = estimate_lines(findings.estimate, findings.yard, width, "▇")
            self.cursor.panel, self.cursor.key = _CHANGES, next(iter(self._proposals), None)
            unchanged = NOTHING_TO_CHANGE if findings.estimate.trips and not self._proposals else ""
            self.tell(message or " ".join(findings.remarks) or unchanged)

    def _move(self, steps: int) -> None:
        self.cursor.move(self.panels(self.app.size.width - MARGINS)[0], steps)

    def _tick(self) -> None:
        if isinstance(self.cursor.key, Proposal):
            self._unticked ^= {self.cursor.key}

    def _next_period(self) -> None:
        self._period = (self._period + 1) % len(_PERIODS)
        self._load()

    @work(group="change")
    async def _apply(self) -> None:
        if (findings := self._findings) is None or findings.yard is None:
            self.tell("The estimates are not ready yet.")
            return
        if not (chosen := [each for each in findings.proposals if each not in self._unticked]):
            self.tell("Nothing is ticked." if findings.proposals else NOTHING_TO_CHANGE)
        elif yard := await self.attempt(partial(apply_proposals, self.desk, findings, chosen)):
            self._applied.append((findings.yard, yard))
            values = count_of(sum(len(each.values) for each in chosen), "value")
            self._load(f"Changed {values}, for the next re-plan. z puts the old ones back.")

    @work(group="change")
    async def _undo(self) -> None:
        if not self._applied:
            self.tell("Nothing has been applied here.")
        elif await self.attempt(partial(take_back, self.desk, *self._applied[-1])):
            self._applied.pop()
            self._load("The old values are back.")
