import pytest

from haulboard.engine.refusal import Refusal
from haulboard.engine.text.amounts import parse_hour_count, parse_minutes, parse_number


@pytest.mark.parametrize(
    ("parse", "value", "spellings"),
    [
        (parse_number, 1200, ["$1,200", "1200", "1 200 €", "CA$ 1,200.00", "1'200", "1.2e3"]),
        (parse_number, 1200.5, ["1.200,50", "1,200.50", "1200,5"]),
        (parse_number, 0.125, ["0,125", ".125"]),
        (parse_number, -5, ["-$5", "−5"]),
        (parse_minutes, 150, ["150", "2:30", "2h30", "2 h 30 min", "2.5 h", "2,5h", "150 min"]),
        (parse_hour_count, 4.5, ["4.5", "4:30", "270 min"]),
    ],
)
def test_each_spelling_gives_the_same_value(parse, value, spellings):
    assert [parse(text) for text in spellings] == [value] * len(spellings)


@pytest.mark.parametrize("parse", [parse_number, parse_minutes])
@pytest.mark.parametrize("text", ["", "nan", "1,2,3", "12 km", "$6/t", "2:75", "1.2k", "--5"])
def test_anything_else_is_refused(parse, text):
    with pytest.raises(Refusal, match="must be a"):
        parse(text)
