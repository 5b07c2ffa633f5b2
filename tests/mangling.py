"""Seeded slips of the hand, for fuzzing the parsers."""

SLIPS = [
    *"0123456789:.,-+ \"'[]{}=#\\\n\t\x00\x1b_TZeapm",
    *("–", "\u0663", "\u00b2", "\uff19", "松", "\u202e", "\u0130", "[/b]", "[]", "{}"),
    *("nan", "inf", "-1", "1e999", "1e-320", "9" * 30, "9" * 5000, "true", "null", "24:00"),
    *("0001-01-01T00:00", "9999-12-31T23:59-23:00", "\\ud800", "\\u0000", "[" * 2000),
]


def mangled(text, chance):
    for _ in range(chance.choice([1, 1, 2, 3])):
        start = chance.randint(0, len(text))
        end = start + chance.choice([0, 0, 1, 1, 2, 6])
        text = text[:start] + chance.choice(["", chance.choice(SLIPS)]) + text[end:]
    return text


def is_plain(refusal):
    """One or two short lines that can't steer a terminal."""
    message = str(refusal)
    return len(message) < 400 and message.count("\n") < 2 and not set(message) & set("\x00\x1b")
