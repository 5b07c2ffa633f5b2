"""Keys and pastes, however the line splits them."""

import pytest

from haulboard.tui.key_decoder import NOT_AN_ESCAPE, KeyDecoder, Pasted

PASTE = "\x1b[200~road is soft\rx 2\rc L1\r\x1b[201~"


def heard(*pieces, gap):
    """As the driver does it: nothing is fed whenever the decoder's patience runs out."""
    decoder, found, now = KeyDecoder(), [], 0.0
    for piece in pieces:
        found += decoder.feed(piece, now)
        now += gap
        found += decoder.feed("", now)
    found += decoder.feed("", now + 60)
    while NOT_AN_ESCAPE in found:
        at = found.index(NOT_AN_ESCAPE)
        assert found[at - 1] == "escape"
        del found[at - 1 : at + 1]
    return found


@pytest.mark.parametrize("gap", [0.001, 0.3, 2])
@pytest.mark.parametrize(
    ("sent", "keys"),
    [
        ("a\x1b[A\x1bOB\x1b[6~\x1b[3~z", ["a", "up", "down", "pagedown", "delete", "z"]),
        ("\x1b[1;5C\x1b[Z\x1b[15~\x1b[[A\r", ["right", "shift+tab", "enter"]),
        ("1\x1ba\x15\x7f\n", ["1", "escape", "a", "ctrl+u", "backspace", "ctrl+j"]),
    ],
)
def test_keys_are_the_same_wherever_they_are_split(sent, keys, gap):
    for at in range(1, len(sent)):
        assert heard(sent[:at], sent[at:], gap=gap) == keys, at
    assert heard(*sent, gap=gap) == keys


@pytest.mark.parametrize("gap", [0.001, 0.3, 2])
def test_a_split_paste_is_all_text_and_keys_work_after_it(gap):
    for at in range(1, len(PASTE)):
        *pasted, key = heard(PASTE[:at], PASTE[at:], "q", gap=gap)
        assert "".join(each.text for each in pasted) == "road is soft\rx 2\rc L1\r", at
        assert key == "q"


def test_a_paste_or_a_sequence_that_never_ends_does_not_deafen_the_board():
    assert heard("\x1b[200~road", "a", "1\r", gap=1) == [Pasted("road"), "a", "1", "enter"]
    assert heard("\x1b[200~", "a", "1\r", gap=1)[-3:] == ["a", "1", "enter"]
    assert heard("\x1b[", "a1\r", gap=1) == ["a", "1", "enter"]
    assert heard("\x1b[1;", "a1\r", gap=1) == ["a", "1", "enter"]
