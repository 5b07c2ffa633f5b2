import random
from datetime import date, timedelta

from haulboard.desk.week.deck_chart import PLAIN_SIGNS, Mark, deck_chart
from haulboard.engine.model.units import Units
from haulboard.engine.model.wood import Deck
from haulboard.engine.stock.deck_outlook import DeckRow

DAYS = [date(2027, 1, 11) + timedelta(days=ahead) for ahead in range(7)]
BARS = (Mark.PAST, Mark.PLANNED, Mark.OUTSIDE)


def test_a_bar_reaches_a_limits_line_only_if_its_tonnes_do():
    chance = random.Random(1)
    for _ in range(300):
        least, width, height = chance.randint(1, 900), chance.randint(37, 90), chance.randint(4, 8)
        deck = Deck(tonnes=0, min=least, max=least + chance.randint(1, 3000))
        tonnes = chance.choice([0, least - 1, least, deck.max + 1, chance.randint(0, 9000)])
        row = DeckRow("yard", None, deck, 0, None, {DAYS[3]: tonnes}, None, None)
        chart = deck_chart(row, DAYS, DAYS[0], width, height, PLAIN_SIGNS, Units.METRIC)
        assert max(sum(len(text) for text, _ in line) for line in chart) <= width
        line_of = {line[0][0].strip()[:3]: number for number, line in enumerate(chart)}
        top = next(at for at, line in enumerate(chart) if any(mark in BARS for _, mark in line))
        assert (top > line_of["min"]) == (tonnes < least)
        assert (top < line_of["max"]) == (tonnes > deck.max)
