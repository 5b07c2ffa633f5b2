"""The whole screen: the header, the open page, notices, answers, the prompt and the footer."""

from itertools import product

from haulboard.engine.model.workday import clock
from haulboard.engine.text.words import count_of
from haulboard.tui.controller import Controller
from haulboard.tui.drawing.panels import draw_columns
from haulboard.tui.drawing.text import (
    CHANGED,
    CURSOR,
    MOVING,
    QUIET,
    STRONG,
    TITLE,
    URGENT,
    Line,
    fit,
    paragraph,
    spread,
    styled,
    width_of,
)
from haulboard.tui.keymap import EVERY_PAGE, OVER_THE_BOARD, Action
from haulboard.tui.pages.notices import notice_strip, trouble_lines
from haulboard.tui.pages.page import View

_SMALLEST_WIDTH, _SMALLEST_PAGE = 30, 3
_SHORTEST_NAME = 13
_WAYS_OUT = ("escape", "?", "q")


def _plan_status(controller: Controller, view: View) -> Line:
    board = view.board
    if controller.refresher.replanner.running:
        return styled(("re-planning…", CHANGED))
    if board.revision is None:
        return styled(("no plan yet", CHANGED))
    if controller.desk.view_only or board.is_ahead:
        return styled(
            f"planned {clock(board.yard, board.revision.planned_at, controller.reader.board.now)}"
        )
    return styled(f"re-plan {clock(board.yard, board.next_replan)}")


def _mode(controller: Controller) -> Line:
    if controller.pages.current.search and not controller.prompt:
        return styled((f" / {controller.pages.current.search[:16]} ", CURSOR), " ")
    if demo := controller.refresher.demo:
        pace = "paused" if demo.paused else f"×{demo.speed:g}"
        return styled((f"demo {pace}, {'simulated' if demo.driving else 'you report'} ", MOVING))
    return styled(("view only " if controller.desk.view_only else "", MOVING))


def _title(controller: Controller, view: View, width: int) -> Line:
    """What does not fit goes, from the least important part."""
    board, name = view.board, styled((f" {view.board.only_mill or view.board.yard.name}", TITLE))
    when = [styled(f"{board.today.date:%a %d %b}"), []]
    loads = [styled((str(board.loads_in_plan), STRONG), " loads planned")]
    if not view.board.is_ahead:
        now = board.now.astimezone(board.yard.zone)
        when = [styled(date, (f"{now:%H:%M}", STRONG)) for date in (f"{now:%a %d %b} ", "")]
        loads = [styled((f"{board.delivered} of {board.loads_in_plan}", STRONG), " loads in")]
    if (odds := board.odds) and {odds.low, odds.high} != {board.loads_in_plan}:
        likely = f"{odds.low}–{odds.high}" if odds.low < odds.high else odds.low
        loads.insert(0, loads[0] + styled((f" ({likely} likely)", QUIET)))
    status, facts = _plan_status(controller, view), []
    for date, count, gap in product(when, loads, (styled("   "), styled("  "))):
        facts = gap + date + gap + count + gap + status
        if width_of(facts) + min(width_of(name), _SHORTEST_NAME) <= width:
            break
    return fit(name, min(width_of(name), max(0, width - width_of(facts)))) + facts


def _counts(controller: Controller, view: View, width: int) -> Line:
    board, mode = view.board, _mode(controller)
    if view.board.is_ahead:
        today = "Today has no work." if controller.reader.board.day_off else "Not today's board."
        return spread(styled((f" {today} Esc goes back to today. ", CURSOR)), mode, width)
    states = board.states
    # Each with its look when it is not 0, and whether it shows when it is.
    counts = (
        ("Parked", states["parked"], STRONG, True),
        ("Out", states["out"], STRONG, True),
        ("Waiting", states["waiting"], STRONG, True),
        ("Down", states["down"], URGENT, True),
        ("Off", states["off"], STRONG, False),
        ("Late", len(board.late), URGENT, True),
        ("Calls", len(board.calls), URGENT, False),
    )
    gap = " " * (1 + (width - width_of(mode) >= 62) + (width - width_of(mode) >= 78))
    line = styled(" ")
    for name, count, style, always in counts:
        if count or always:
            line += styled(f"{name} ", (f"{count}{gap}", style if count else STRONG))
    if closed := sum(row.closed is not None for row in board.mills):
        cranes = count_of(closed, "crane") if board.mills[1:] else "Crane"
        line += styled((f"{cranes} closed", URGENT))
    if board.only_mill and not mode:
        mode = styled((" one mill ", CURSOR), " ")
    return spread(line, mode, width)


def _keys(*pairs: tuple[str, str]) -> Line:
    return [part for key, name in pairs for part in styled((f" {key}", TITLE), f" {name} ")]


def _footer(controller: Controller, width: int) -> Line:
    """As many of the page's keys as fit. The ways out are the last to go."""
    if prompt := controller.prompt:
        recall = [("Up", "last line")] if prompt.last_line else []
        return _keys(("Enter", prompt.verb), ("Esc", "back out"), *recall)

    def line(actions: list[Action[Controller]]) -> Line:
        return _keys(*((action.key_names[0], action.name) for action in actions))

    page, every = controller.pages.current.page.name, controller.keymap.actions
    places = {page, EVERY_PAGE} if page == "board" else {page, EVERY_PAGE, OVER_THE_BOARD}
    actions = [each for each in every if places & {*each.footer} and not each.why_not(controller)]
    if page == "board" and controller.refresher.demo:
        actions[2:2] = [a for a in every if "demo" in a.footer and a.is_of_use(controller)]
    spare = [action for action in actions if action.keys[0] not in _WAYS_OUT]
    while spare and width_of(line(actions)) > width + 1:
        actions.remove(spare.pop())
    return line(actions)


def _conversation(controller: Controller, width: int, most: int) -> list[Line]:
    """What was said, what is on offer, and what is being typed."""
    queue, reporting, lines = controller.queue, controller.reporting, []
    reporting.drop_stale_offers()
    controller.messages.revise(controller.reader.board)
    if queue.unsaved and queue.is_held_up:
        waiting = (
            f"Not saved yet ({queue.unsaved}): waiting for the store, which is busy or locked."
        )
        waiting += " The board closes after that." if controller.leaving else ""
        lines += paragraph(waiting, width - 1, CHANGED, " ! ")
    if reporting.offers:
        left = reporting.offers[-1].departure
        offer = f"Did {left.truck} leave {left.at} for {left.place}? y adds it with the arrival."
        lines += paragraph(offer, width - 1, CHANGED + STRONG, " ? ")
    if controller.prompt:
        lines.append(controller.prompt.draw(width))
    return controller.messages.lines(width, max(1, most - len(lines))) + lines


def draw_frame(controller: Controller, width: int, height: int) -> list[Line]:
    pages, footer = controller.pages, [_footer(controller, width)]
    header = [_title(controller, pages.view, width), _counts(controller, pages.view, width)]
    said = _conversation(controller, width, max(2, height // 4))
    # Two lines are kept for it, so that an answer does not shift the board.
    kept = 2 if height >= 16 else 1
    said += [[]] * (kept - len(said))
    pages.size = width, height - len(header) - kept - len(footer)
    if width < _SMALLEST_WIDTH or pages.size[1] < _SMALLEST_PAGE:
        lines = [*header, styled((" Too small for the board.", QUIET)), *said]
        return [fit(line, width) for line in lines[-height:]]
    strip = trouble_lines(controller.refresher.troubles, width)
    if pages.current.page.has_notices:
        strip += notice_strip(pages.view, (height - 8) // 8, max(0, (height - 9) // 5 - len(strip)))
    strip = strip[: pages.size[1] - _SMALLEST_PAGE]
    pages.size = width, pages.size[1] - len(strip)
    # A longer answer takes its lines from the page.
    page_height = max(_SMALLEST_PAGE, pages.size[1] - len(said) + kept)
    page = draw_columns(pages.current.columns(pages.view), page_height, pages.current.cursor)
    lines = header + page + strip + said + footer
    return [fit(line, width) for line in lines[-height:]]
