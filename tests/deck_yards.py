"""Made-up yards with orders in tonnes and decks."""

import tomllib
from pathlib import Path

from haulboard.engine.yard_file.file import yard_from_document

DECK_FILE = Path(__file__).parent / "fixtures" / "every-deck-key.toml"


def deck_document(*, mills=True):
    """The yard's saw takes 15 t of spruce an hour from 06:00, of the 900 t that lie there."""
    document = tomllib.loads(DECK_FILE.read_text("utf-8"))
    if not mills:
        del document["mills"], document["orders"]
    return document


def deck_yard(*, mills=True):
    return yard_from_document(deck_document(mills=mills))
