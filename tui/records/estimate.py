"""Old values against those that the records give, and a key to put them into the yard."""

from functools import partial
from typing import ClassVar

from rich.text import Text
from textual import work
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll
from textual.widgets import OptionList, Static

from haulboard.desk.desk import Desk
from haulboard.desk.records.estimate_text import (
    NOTHING_TO_CHANGE,
    WIDTH,
    estimate_lines,
    proposal_lines,
)
from haulboard.desk.records.estimating import (
    Findings,
    Sources,
    apply_proposals,
    find_estimates,
    take_back,
)
from haulboard.engine.statistics.proposals import Proposal
from haulboard.engine.text.words import count_of
from haulboard.engine.yard.model import Yard
from haulboard.engine.yard.workday import DAY, day_of
from haulboard.tui.records.page import RecordsPage

# Days back from today, or None for all the records.
_PERIODS = (None, 90, 30, 7)
_TICKED, _UNTICKED = "[x] ", "[ ] "
_KEYS = "Space tick  a apply  z undo  p period  PgDn/PgUp details  Esc back"


class EstimateScreen(RecordsPage):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("space", "tick", "tick or untick"),
        Binding("a", "apply", "apply the ticked values"),
        Binding("z", "undo", "put the old values back"),
        Binding("p", "period", "another period"),
    ]

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._period = 0
        self._findings: Findings | None = None
        self._lines: list[list[str]] = []
        self._proposals: list[Proposal] = []
        self._unticked: set[Proposal] = set()
        # The yard before and after each apply.
        self._applied: list[tuple[Yard, Yard]] = []

    def compose(self) -> ComposeResult:
        yield Static(id="title")
        yield Static(id="heading")
        yield OptionList(id="proposals")
        with VerticalScroll(id="body"):
            yield Static(id="text")
        yield Static(id="message")
        yield Static(_KEYS, id="keys")

    def on_mount(self) -> None:
        self._load()

    @work(exclusive=True, group="estimate")
    async def _load(self, message: str = "") -> None:
        days, self._findings = _PERIODS[self._period], None
        self.show(
            "#title", [f"Estimates from {f'the last {days} days' if days else 'all records'}"]
        )
        self.tell(message or "Reading the records...")
        first = day_of(self.desk.yard, self.desk.now()).date - (days - 1) * DAY if days else None
        if findings := await self.attempt(partial(find_estimates, self.desk, Sources(first=first))):
            self._present(findings)
            unchanged = NOTHING_TO_CHANGE if findings.estimate.trips and not self._lines else ""
            self.tell(message or " ".join(findings.remarks) or unchanged)

    def _present(self, findings: Findings) -> None:
        self._findings, self._proposals = findings, findings.proposals
        heading, self._lines = proposal_lines(findings.proposals, WIDTH - len(_TICKED))
        self.show("#heading", [" " * len(_TICKED) + heading] if self._lines else [])
        choices = self.query_one(OptionList)
        choices.set_options(map(self._prompt, range(len(self._lines))))
        choices.display = bool(self._lines)
        choices.highlighted = 0 if self._lines else None
        (choices if self._lines else self.query_one("#body")).focus()
        self.show("#text", estimate_lines(findings.estimate, "▇"))
        self.query_one("#body").scroll_home(animate=False)

    def _prompt(self, index: int) -> Text:
        box = _UNTICKED if self._proposals[index] in self._unticked else _TICKED
        return Text(box + f"\n{' ' * len(box)}".join(self._lines[index]))

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        event.stop()
        self.action_tick()

    def action_tick(self) -> None:
        choices = self.query_one(OptionList)
        if (index := choices.highlighted) is not None:
            self._unticked ^= {self._proposals[index]}
            choices.replace_option_prompt_at_index(index, self._prompt(index))

    def action_period(self) -> None:
        self._period = (self._period + 1) % len(_PERIODS)
        self._load()

    async def action_apply(self) -> None:
        if (findings := self._findings) is None or findings.yard is None:
            self.tell("The estimates are not ready yet.")
            return
        if not (chosen := [each for each in findings.proposals if each not in self._unticked]):
            self.tell("Nothing is ticked." if findings.proposals else NOTHING_TO_CHANGE)
        elif yard := await self.attempt(partial(apply_proposals, self.desk, findings, chosen)):
            self._applied.append((findings.yard, yard))
            values = count_of(sum(len(each.values) for each in chosen), "value")
            self._load(f"Changed {values}, for the next re-plan. z puts the old ones back.")

    async def action_undo(self) -> None:
        if not self._applied:
            self.tell("Nothing has been applied here.")
        elif await self.attempt(partial(take_back, self.desk, *self._applied[-1])):
            self._applied.pop()
            self._load("The old values are back.")
