import random
import re
from pathlib import Path

import pytest

from haulboard.desk.files import yard_as_toml
from haulboard.engine.refusal import Refusal
from haulboard.engine.yard_file import draft
from haulboard.engine.yard_file.file import parse_yard, yard_from_document, yard_to_document
from haulboard.engine.yard_file.keys import DECK_KEYS, USE_KEYS, YARD_KEYS
from tests.mangling import SLIPS, is_plain, mangled
from tests.office import EXAMPLES
from tests.units.tall_pines import FILE

CLEAN, WEEK, REGION, RATES, DECKS, MAP = (
    (Path(__file__).parents[2] / "fixtures" / f"every-{name}.toml").read_text("utf-8")
    for name in ("key", "week-key", "region-key", "rate-key", "deck-key", "map-key")
)
TONS = FILE.read_text()
YARD = parse_yard(CLEAN.encode())
KEYS = {"preset", "deck", *YARD_KEYS, *DECK_KEYS, *USE_KEYS}.union(*draft.KEYS.values())
KEYS -= set(draft.DECK_COLUMNS)
FIGURE = re.compile(r"(\w+) = ([\d.]+)")


def test_the_fixture_and_the_manual_have_every_key():
    assert set(re.findall(r"(\w+) = ", CLEAN + WEEK + REGION + RATES + DECKS + TONS + MAP)) >= KEYS
    manual = (EXAMPLES.parent / "docs" / "reference" / "yard-file.md").read_text("utf-8")
    assert set(re.findall(r"^\| `(\w+)` \|", manual, re.MULTILINE)) == KEYS
    assert parse_yard(manual.split("```toml")[1].split("```")[0].encode()).landings


@pytest.mark.parametrize("text", [CLEAN, REGION, RATES], ids=["yard", "region", "rates"])
def test_a_yard_is_written_out_as_it_reads_back(text):
    yard = parse_yard(text.encode())
    assert parse_yard(yard_as_toml(yard).encode()) == yard


@pytest.mark.parametrize(
    "saved",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace("\n", "\r\n").encode("utf-16"),
        CLEAN.replace("è", "e\u0300").encode(),
        re.sub(r'"0(\d:)', r'"\1', CLEAN).encode(),
        re.sub(r":00-", ":00 – ", CLEAN).encode(),
        FIGURE.sub(r'\1 = " \2"', CLEAN).encode(),
        CLEAN.replace("true", '"Yes"').replace("America/T", "america/t").encode(),
        CLEAN.replace('"04:00"', "04:00:00").replace("max_loads = 6", "max_loads = 6.0").encode(),
    ],
    ids=["mark", "utf-16", "accents", "6:00", "dash", "quotes", "case", "types"],
)
def test_a_file_as_people_save_it_reads_like_the_clean_one(saved):
    assert parse_yard(saved) == YARD


@pytest.mark.parametrize(
    ("clean", "typed", "message"),
    [
        ("min_loads", "min_lods", 'landing L1: unknown key "min_lods". Did you mean min_loads?'),
        ("153.1", '"153,1"', 'landing L1: cost: "153,1" has a comma'),
        ("153.1", "153,1", "line 23: not valid TOML. Write a number with no comma"),
        ('"04:00-19:00"', "04:00-19:00", "Text and times go in quotes"),
        ('"L1"', "“L1”", "Curly quotes"),
        ("[[landings]]", "[landings]", "double brackets"),
        ("cost = 99", "cost = 99\ncost = 98", "This key is given twice"),
        ("America/Toronto", "Sao Paulo", "Did you mean America/Sao_Paulo?"),
        ("slot_minutes = 30", "slot_minutes = 50", "must divide 24 hours"),
        ("min_loads = 2", "min_loads = 7", "min_loads (7) is above max_loads (6)"),
        ("13:00-02:00", "13:00-07:00", "13:00-07:00 overlaps 06:00-12:00"),
        ('"T3"', '"t1"', "the name t1 is used twice"),
        ('"L1"', "0x" + "f" * 5000, "too long"),
        ("[yard]", "a." * 5000 + "b = 1\n[yard]", "too deep"),
    ],
    ids=lambda value: value[:20],
)
def test_a_slip_is_named(clean, typed, message):
    with pytest.raises(Refusal, match=re.escape(message)):
        parse_yard(CLEAN.replace(clean, typed).encode())


@pytest.mark.parametrize(
    ("value", "cause"), [("nan", "NaN"), ("inf", "infinity"), ("-1", "negative"), ("1e12", "most")]
)
def test_no_figure_may_be_absurd(value, cause):
    for figure in FIGURE.finditer(CLEAN):
        with pytest.raises(Refusal, match=f"{figure[1]}: .*{cause}"):
            parse_yard((CLEAN[: figure.start(2)] + value + CLEAN[figure.end(2) :]).encode())


def test_a_mangled_file_is_refused_or_can_be_stored():
    chance, understood = random.Random(1), 0
    values = list(re.finditer(r"(?<== ).*", CLEAN))
    for _ in range(1500):
        value, slip = chance.choice(values), chance.choice(SLIPS)
        slip = chance.choice([slip, f'"{slip}"', f"[{slip}]"])
        text = chance.choice(
            [mangled(CLEAN, chance), CLEAN[: value.start()] + slip + CLEAN[value.end() :]]
        )
        try:
            yard = parse_yard(text.encode())
        except Refusal as refusal:
            assert is_plain(refusal)
        else:
            understood += 1
            assert yard_from_document(yard_to_document(yard)) == yard
    assert understood > 100
