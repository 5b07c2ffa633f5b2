"""The keys as a page of the manual. `make docs` writes it to docs/reference/keys.md."""

from haulboard.desk.reports.words import WORDS
from haulboard.tui.actions import KEYMAP
from haulboard.tui.keymap import AT_A_PROMPT


def key_reference() -> str:
    lines = [
        "# Keys",
        "",
        "`?` lists these on the board. This page is generated from the board's own bindings.",
    ]
    for section, actions in KEYMAP.sections.items():
        has_words = any(action.event for action in actions)
        lines += ["", f"## {section}", ""]
        lines += [AT_A_PROMPT, ""] if has_words else []
        lines.append("| Key | Action | What it is for |" + " Then type |" * has_words)
        lines.append("|---" * (3 + has_words) + "|")
        for action in actions:
            keys = ", ".join(f"`{name}`" for name in action.key_names)
            words = f" `{WORDS[action.event]}` |" if action.event else ""
            lines.append(f"| {keys} | {action.name} | {action.help} |{words}")
    return "\n".join(lines)


if __name__ == "__main__":
    print(key_reference())
