"""Text in terminal cells. It is measured here because loading Rich would slow every command."""

import unicodedata

# It stands for what was cut out.
MARK = "…"


def text_width(text: str) -> int:
    if text.isascii():
        return len(text)
    shown = (each for each in text if not unicodedata.combining(each))
    return sum(1 + (unicodedata.east_asian_width(each) in "WF") for each in shown)


def cut(text: str, width: int) -> str:
    """From its end. Names are not cut like this, but shortened."""
    if text_width(text) <= width:
        return text
    while text and text_width(text) >= width:
        text = text[:-1]
    return text.rstrip() + MARK
