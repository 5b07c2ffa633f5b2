import unicodedata

import pytest

from haulboard.engine.refusal import Refusal
from haulboard.engine.text.words import decode, name_key, natural_order, tidy


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_every_form_of_unicode_reads_the_same(encoding, line_end):
    text = 'name = "Côté 松林"\nmore\n'
    assert decode(text.replace("\n", line_end).encode(encoding)) == text


def test_a_code_page_is_refused_with_its_line():
    with pytest.raises(Refusal, match="line 2: this is not UTF-8"):
        decode("one\nCôté".encode("cp1252"))


def test_tidy_text_cannot_steer_a_terminal():
    assert tidy(" a\x1b[2J\tb\n[/b]\x9b ") == "a\u241b[2J b [/b]\ufffd"
    everything = tidy("".join(map(chr, range(0x10000))))
    assert not {unicodedata.category(each) for each in everything} & {"Cc", "Cs", "Zl", "Zp"}
    assert tidy(everything) == everything


def test_one_name_however_its_accents_are_typed():
    assert name_key("CO\u0302TE\u0301 ") == name_key("Côté")


def test_numbers_sort_as_numbers():
    assert sorted(["T10", "t2", "A", "T1"], key=natural_order) == ["A", "T1", "t2", "T10"]
