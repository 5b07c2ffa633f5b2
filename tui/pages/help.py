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
# By an action's name, for those whose help is of one yard.
_IN_A_REGION = {
    "arrive": "A truck is at a mill's gate",
    "loaded": "A truck is loaded and bound for its mill",
    "unloaded": "A crane has finished with a truck",
    "divert": "A truck goes to another landing or mill",
    "close": "A landing or a mill's crane has stopped",
    "order": "A mill's order for this week has changed",
    "find": "Show only a truck, a place or a word",
    "crane": "Each crane and the trucks, by the hour",
    "details": "The chosen truck's, landing's or mill's day",
    "palette": "Any action, truck, landing or mill, by name",
}
_REGION_SIGNS = (
    "A departure reads: where it starts → its landing → its mill.  ~ is assumed: nobody saw it.  "
    "Mills: today is loads in, out of those planned; week is loads in, out of those ordered, with "
    "! if an order will be short."
)


def _action_line(view: View, action: Action[Any], reason: str | None) -> Line:
    style = QUIET if reason else PLAIN
    return styled(
        (cell(" ".join(action.key_names), 15), QUIET if reason else TITLE),
        (cell(action.name, 14), style + STRONG),
        (_help(view, action), style),
    )


def _help(view: View, action: Action[Any]) -> str:
    return _IN_A_REGION.get(action.name, action.help) if view.is_region else action.help


def help_columns(keymap: Keymap[Any], reasons: Reasons, view: View) -> list[Column]:
    lines: list[Line] = []
    width = view.width - MARGINS
    for section, actions in keymap.sections.items():
        found = [
            each for each in actions if each in reasons and view.finds(each.name, _help(view, each))
        ]
        lines += [*([[]] if lines else []), styled((section, STRONG))] if found else []
        for action in found:
            lines.append(_action_line(view, action, reasons[action]))
            if action.event and width >= 108:
                lines[-1] += styled(
                    " " * max(0, 42 - len(_help(view, action))),
                    (view.board.yard.units.worded(WORDS[action.event]), QUIET),
                )
        if found and found[0].event:
            lines += paragraph(AT_A_PROMPT.replace("`", ""), width, QUIET)
    if not view.search:
        lines += [[], styled(("Signs", STRONG)), *paragraph(_SIGNS, width)]
        lines += paragraph(_REGION_SIGNS, width) if view.is_region else []
    panel = Panel("Keys", text_rows(lines), "Down or PgDn scrolls", empty=view.none(""))
    return [Column(view.width, [panel])]


def palette_columns(reasons: Reasons, view: View) -> list[Column]:
    """A row's key is an action, or stands for the row's truck, landing or mill."""

    def draw(action: Action[Any]) -> Line:
        line, reason = _action_line(view, action, reasons[action]), reasons[action]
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
    mills = [
        Row(partial(named, "mill", name), ("mill", name), mill=name)
        for name in view.board.yard.mill_names
        if view.is_region and view.finds(name)
    ]
    rows = actions + trucks + landings + mills
    return [Column(view.width, [Panel("Palette", rows, empty="Nothing matches.")])]
