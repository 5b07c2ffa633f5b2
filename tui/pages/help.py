"""The help and the command palette: two ways to read the registry of actions."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from haulboard.desk.reports.words import WORDS
from haulboard.engine.text.words import name_key
from haulboard.tui.drawing.panels import MARGINS, Column, Panel, Row, text_rows
from haulboard.tui.drawing.text import PLAIN, QUIET, STRONG, TITLE, Line, cell, paragraph, styled
from haulboard.tui.keymap import AT_A_PROMPT, Action, Keymap
from haulboard.tui.pages.page import View

# Why each action can't be used just now, or None if it can.
Reasons = Mapping[Action[Any], str | None]
_SIGNS = (
    "► goes on d Enter.  ! needs attention.  * changed, and the driver is not yet told.  "
    "T12? is the likely truck: the trip goes to the first one back.  "
    "Landings: █ in, ▒ on the road, ░ on the board, · left in the woods."
)


def _action_line(action: Action[Any], reason: str | None) -> Line:
    style = QUIET if reason else PLAIN
    return styled(
        (cell(" ".join(action.key_names), 15), QUIET if reason else TITLE),
        (cell(action.name, 14), style + STRONG),
        (action.help, style),
    )


def help_columns(keymap: Keymap[Any], reasons: Reasons, view: View) -> list[Column]:
    lines: list[Line] = []
    width = view.width - MARGINS
    for section, actions in keymap.sections.items():
        found = [each for each in actions if each in reasons and view.finds(each.name, each.help)]
        lines += [*([[]] if lines else []), styled((section, STRONG))] if found else []
        for action in found:
            lines.append(_action_line(action, reasons[action]))
            if action.event and width >= 108:
                lines[-1] += styled(" " * (42 - len(action.help)), (WORDS[action.event], QUIET))
        if found and found[0].event:
            lines += paragraph(AT_A_PROMPT.replace("`", ""), width, QUIET)
    if not view.search:
        lines += [[], styled(("Signs", STRONG)), *paragraph(_SIGNS, width)]
    panel = Panel("Keys", text_rows(lines), "Down or PgDn scrolls", empty=view.none(""))
    return [Column(view.width, [panel])]


def palette_columns(reasons: Reasons, view: View) -> list[Column]:
    """A row's key is an action, or stands for the row's truck or landing."""

    def draw(action: Action[Any]) -> Line:
        line, reason = _action_line(action, reasons[action]), reasons[action]
        return line[:-1] + styled((reason, QUIET)) if reason else line

    def named(noun: str, name: str) -> Line:
        return styled(" " * 15, (cell(noun, 14), STRONG), name)

    typed = name_key(view.search).replace("-", "")
    ranked = {
        action: (name != typed, not name.startswith(typed))
        for action in reasons
        if typed in (name := action.name.replace("-", "")) or view.finds(action.help)
    }
    actions = [Row(partial(draw, each), each) for each in sorted(ranked, key=ranked.__getitem__)]
    trucks = [
        Row(partial(named, "truck", name), ("truck", name), truck=name)
        for name in view.board.truck_named
        if view.finds(name)
    ]
    landings = [
        Row(partial(named, "landing", name), ("landing", name), landing=name)
        for name in view.board.yard.landing_names
        if view.finds(name)
    ]
    rows = actions + trucks + landings
    return [Column(view.width, [Panel("Palette", rows, empty="Nothing matches.")])]
