"""The whole screen: the header, the open page, notices, answers, the prompt and the footer."""

from haulboard.engine.yard.workday import clock
from haulboard.tui.controller import Controller
from haulboard.tui.drawing.panels import draw_columns
from haulboard.tui.drawing.text import (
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
    paragraph,
    spread,
    styled,
    width_of,
)
from haulboard.tui.keymap import EVERY_PAGE, OVER_THE_BOARD, Action
from haulboard.tui.pages.notices import notice_strip

_SMALLEST_WIDTH, _SMALLEST_PAGE = 30, 3


def _plan_status(controller: Controller) -> Line:
    board = controller.reader.board
    revision, number = board.revision, f" (rev {board.revision.number})" if board.revision else ""
    if controller.refresher.replanner.running:
        return styled(("re-planning…", CHANGED), (number, QUIET))
    if revision is None:
        return styled(("no plan yet", CHANGED))
    if controller.desk.view_only:
        return styled(f"planned {clock(board.yard, revision.planned_at)}", (number, QUIET))
    return styled(f"re-plan {clock(board.yard, board.next_replan)}", (number, QUIET))


def _mode(controller: Controller) -> Line:
    if controller.pages.current.search and not controller.prompt:
        return styled((f" / {controller.pages.current.search[:16]} ", CURSOR), " ")
    if demo := controller.refresher.demo:
        pace = "paused" if demo.paused else f"×{demo.speed:g}"
        return styled((f"demo {pace}, {'simulated' if demo.driving else 'you report'} ", MOVING))
    return styled(("view only " if controller.desk.view_only else "", MOVING))


def _header(controller: Controller, width: int) -> list[Line]:
    board, gap = controller.reader.board, " " * (1 + (width >= 66))
    gap += " " * (width >= 64 + len(board.yard.name))
    now = board.now.astimezone(board.yard.zone)
    facts = styled(
        gap,
        f"{now:%a %d %b} " if width >= 60 else "",
        (f"{now:%H:%M}", STRONG),
        f"{gap}loads ",
        (f"{board.delivered}/{board.loads_in_plan}", STRONG),
        gap,
    ) + _plan_status(controller)
    name = styled((f" {board.yard.name}", TITLE))
    name = fit(name, min(width_of(name), max(0, width - width_of(facts))))
    counts, states, late, mode = styled(" "), board.states, len(board.late), _mode(controller)
    gap = " " * (1 + (width >= 56) + (width - width_of(mode) >= 66))
    for state in ("parked", "out", "waiting", "down", "off"):
        if states[state] or state != "off":
            style = URGENT if state == "down" and states[state] else STRONG
            counts += styled(f"{state.title()} ", (f"{states[state]}{gap}", style))
    counts += styled(("Late ", URGENT if late else PLAIN), (str(late), URGENT if late else STRONG))
    return [name + facts, spread(counts, mode, width)]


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
        actions[2:2] = [action for action in every if "demo" in action.footer]
    spare = [action for action in actions if action.name not in ("back", "help", "quit")]
    while spare and width_of(line(actions)) > width + 1:
        actions.remove(spare.pop())
    return line(actions)


def _conversation(controller: Controller, width: int, most: int) -> list[Line]:
    """What was said, what is on offer, and what is being typed."""
    queue, reporting, lines = controller.queue, controller.reporting, []
    reporting.drop_stale_offers()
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
    header, footer = _header(controller, width), [_footer(controller, width)]
    said = _conversation(controller, width, max(2, height // 5))
    # Two lines are kept for it, so that an answer does not shift the board.
    kept = 2 if height >= 16 else 1
    said += [[]] * (kept - len(said))
    controller.pages.size = width, height - len(header) - kept - len(footer)
    if width < _SMALLEST_WIDTH or controller.pages.size[1] < _SMALLEST_PAGE:
        lines = [*header, styled((" Too small for the board.", QUIET)), *said]
        return [fit(line, width) for line in lines[-height:]]
    troubles = [
        each for each in (controller.reader.trouble, controller.refresher.replanner.trouble) if each
    ]
    most = (height - 8) // 8 if controller.pages.current.page.name == "board" else 0
    strip = notice_strip(controller.pages.view, troubles, most) if troubles or most > 0 else []
    strip = strip[: controller.pages.size[1] - _SMALLEST_PAGE]
    controller.pages.size = width, controller.pages.size[1] - len(strip)
    # A longer answer takes its lines from the notices first, then from the page.
    extra = len(said) - kept
    calm = min(extra, len(strip)) if not troubles else 0
    page_height = max(_SMALLEST_PAGE, controller.pages.size[1] - extra + calm)
    page = draw_columns(
        controller.pages.current.columns(controller.pages.view),
        page_height,
        controller.pages.current.cursor,
    )
    lines = header + page + strip[: len(strip) - calm] + said + footer
    return [fit(line, width) for line in lines[-height:]]
