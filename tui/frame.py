"""The whole screen: the header, the open page, notices, answers, the prompt and the footer."""

from haulboard.engine.yard.workday import clock
from haulboard.tui.actions import ACTIONS, Action
from haulboard.tui.ink import (
    CHANGED,
    CURSOR,
    MOVING,
    PLAIN,
    QUIET,
    STRONG,
    TITLE,
    URGENT,
    Line,
    fit,
    ink,
    paragraph,
    spread,
    width_of,
)
from haulboard.tui.pages.notices import notice_strip
from haulboard.tui.panels import draw_columns
from haulboard.tui.seat import Seat

_SMALLEST_WIDTH, _SMALLEST_PAGE = 30, 3


def _plan_status(seat: Seat) -> Line:
    board = seat.watch.board
    revision, number = board.revision, f" (rev {board.revision.number})" if board.revision else ""
    if seat.rounds.replanner.running:
        return ink(("re-planning…", CHANGED), (number, QUIET))
    if revision is None:
        return ink(("no plan yet", CHANGED))
    if seat.desk.view_only:
        return ink(f"planned {clock(board.yard, revision.planned_at)}", (number, QUIET))
    return ink(f"re-plan {clock(board.yard, board.next_replan)}", (number, QUIET))


def _mode(seat: Seat) -> Line:
    if seat.place.search and not seat.prompt:
        return ink((f" / {seat.place.search[:16]} ", CURSOR), " ")
    if demo := seat.rounds.demo:
        pace = "paused" if demo.paused else f"×{demo.speed:g}"
        return ink((f"demo {pace}, {'simulated' if demo.driving else 'you report'} ", MOVING))
    return ink(("view only " if seat.desk.view_only else "", MOVING))


def _header(seat: Seat, width: int) -> list[Line]:
    board, gap = seat.watch.board, " " * (1 + (width >= 66))
    gap += " " * (width >= 64 + len(board.yard.name))
    now = board.now.astimezone(board.yard.zone)
    facts = ink(
        gap,
        f"{now:%a %d %b} " if width >= 60 else "",
        (f"{now:%H:%M}", STRONG),
        f"{gap}loads ",
        (f"{board.delivered}/{board.loads_in_plan}", STRONG),
        gap,
    ) + _plan_status(seat)
    name = ink((f" {board.yard.name}", TITLE))
    name = fit(name, min(width_of(name), max(0, width - width_of(facts))))
    counts, states, late, mode = ink(" "), board.states, len(board.late), _mode(seat)
    gap = " " * (1 + (width >= 56) + (width - width_of(mode) >= 66))
    for state in ("parked", "out", "waiting", "down", "off"):
        if states[state] or state != "off":
            style = URGENT if state == "down" and states[state] else STRONG
            counts += ink(f"{state.title()} ", (f"{states[state]}{gap}", style))
    counts += ink(("Late ", URGENT if late else PLAIN), (str(late), URGENT if late else STRONG))
    return [name + facts, spread(counts, mode, width)]


def _keys(*pairs: tuple[str, str]) -> Line:
    return [part for key, name in pairs for part in ink((f" {key}", TITLE), f" {name} ")]


def _footer(seat: Seat, width: int) -> Line:
    """As many of the page's keys as fit. The ways out are the last to go."""
    if prompt := seat.prompt:
        recall = [("Up", "last line")] if prompt.last_line else []
        return _keys(("Enter", prompt.verb), ("Esc", "back out"), *recall)

    def line(actions: list[Action]) -> Line:
        return _keys(*((action.key_names[0], action.name) for action in actions))

    page = seat.place.page.name
    actions = [each for each in ACTIONS if each.is_in_footer(page) and not seat.why_not(each)]
    if page == "board" and seat.rounds.demo:
        actions[2:2] = [action for action in ACTIONS if "demo" in action.needs]
    spare = [action for action in actions if action.name not in ("back", "help", "quit")]
    while spare and width_of(line(actions)) > width + 1:
        actions.remove(spare.pop())
    return line(actions)


def _conversation(seat: Seat, width: int, most: int) -> list[Line]:
    """What was said, what is on offer, and what is being typed."""
    radio, lines = seat.radio, []
    radio.drop_stale_offers()
    if radio.unsaved and radio.is_held_up:
        waiting = (
            f"Not saved yet ({radio.unsaved}): waiting for the store, which is busy or locked."
        )
        waiting += " The board closes after that." if seat.leaving else ""
        lines += paragraph(waiting, width - 1, CHANGED, " ! ")
    if radio.offers:
        left = radio.offers[-1].departure
        offer = f"Did {left.truck} leave {left.at} for {left.place}? y adds it with the arrival."
        lines += paragraph(offer, width - 1, CHANGED + STRONG, " ? ")
    if seat.prompt:
        lines.append(seat.prompt.draw(width))
    return seat.answers.lines(width, max(1, most - len(lines))) + lines


def draw_frame(seat: Seat, width: int, height: int) -> list[Line]:
    header, footer = _header(seat, width), [_footer(seat, width)]
    said = _conversation(seat, width, max(2, height // 5))
    # Two lines are kept for it, so that an answer does not shift the board.
    kept = 2 if height >= 16 else 1
    said += [[]] * (kept - len(said))
    seat.size = width, height - len(header) - kept - len(footer)
    if width < _SMALLEST_WIDTH or seat.size[1] < _SMALLEST_PAGE:
        lines = [*header, ink((" Too small for the board.", QUIET)), *said]
        return [fit(line, width) for line in lines[-height:]]
    troubles = [each for each in (seat.watch.trouble, seat.rounds.replanner.trouble) if each]
    most = (height - 8) // 8 if seat.place.page.name == "board" else 0
    strip = notice_strip(seat.view, troubles, most) if troubles or most > 0 else []
    strip = strip[: seat.size[1] - _SMALLEST_PAGE]
    seat.size = width, seat.size[1] - len(strip)
    # A longer answer takes its lines from the notices first, then from the page.
    extra = len(said) - kept
    calm = min(extra, len(strip)) if not troubles else 0
    page_height = max(_SMALLEST_PAGE, seat.size[1] - extra + calm)
    page = draw_columns(seat.place.columns(seat.view), page_height, seat.place.cursor)
    lines = header + page + strip[: len(strip) - calm] + said + footer
    return [fit(line, width) for line in lines[-height:]]
