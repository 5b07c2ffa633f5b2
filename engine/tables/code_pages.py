"""Which encoding a text file is in. A Windows code page is a guess, and is owned up to."""

import codecs
import re
from collections.abc import Collection
from itertools import islice

from haulboard.engine.refusal import Refusal
from haulboard.engine.text.words import name_key, quoted, unicode_encoding

# The accented letters of each language. A wrong code page mixes those of several.
_LATIN = {
    "cp1252": "àâæçéèêëîïôœùûüÿ äöüßé áéíñóúü áàâãçéêíóôõú åäöé æøåé àèéìòù áðéíóúýþæö",
    "cp1250": "ąćęłńóśźż áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž áéíóöőúüű ăâîşţ čćđšž",
    "cp1254": "âçğıöşü",
    "cp1257": "ąčęėįšųūž āčēģīķļņšūž äöõüšž",
}
# What ordinary names look like in each code page that takes two bytes to a character. Korean
# bytes are good Chinese too, so it is known only by the spaces between its words.
_TWO_BYTE = {
    "cp949": (r"(?s)(?=.*[가-힣] [가-힣])[\0-\x7f가-힣]+", "iso2022_kr"),
    "gb18030": (r"(?s).+", "gb2312"),
    "cp932": (r"[^\uff61-\uff9f]+", "shift_jis"),
    "cp950": (r"(?s).+", "big5"),
}
_LIKELY = (*_LATIN, "cp1251", *_TWO_BYTE)
PAGES = (*_LIKELY, "cp1253", "cp850")
_SIGNS = set("\u00a0€°§«»–—‘’“”„…·×½®™º")  # noqa: RUF001
_CHUNK = 1 << 20
_ADVICE = "Save it as CSV UTF-8, or name its encoding, as in --encoding cp1252."


def bad_line(data: bytes, encoding: str) -> int | None:
    """The first line that is not in this encoding. In pieces, since the file may be large."""
    decoder, line = codecs.getincrementaldecoder(encoding)(), 1
    for start in range(0, len(data), _CHUNK):
        try:
            piece = decoder.decode(data[start : start + _CHUNK], start + _CHUNK >= len(data))
        except UnicodeError as error:
            return line + data.count(b"\n", start, start + getattr(error, "start", 0))
        line += piece.count("\n")
    return None


def _foreign_cells(data: bytes) -> list[bytes]:
    lines = (line for line in re.finditer(rb"[^\r\n]+", data) if not line[0].isascii())
    cells = (cell for line in islice(lines, 2000) for cell in re.split(rb'[,;\t"]', line[0][:2000]))
    return list(dict.fromkeys(cell.strip() for cell in cells if not cell.isascii()))[:500]


def _is_of_one_language(word: str, page: str) -> bool:
    accented = {letter for letter in word.lower() if not letter.isascii()} - _SIGNS
    is_latin = len(word) == 1 or bool(re.search("[A-Za-z]", word))
    return is_latin and any(accented <= set(letters) for letters in _LATIN[page].split())


def _reads_as_words(text: str, page: str) -> bool:
    if page in _TWO_BYTE:
        pattern, common = _TWO_BYTE[page]
        return bool(re.fullmatch(pattern, text)) and text == text.encode(common, "ignore").decode(
            common
        )
    if any(not (each.isascii() or each.isalpha() or each in _SIGNS) for each in text):
        return False
    words = [word for word in re.findall(r"[^\W\d_]+", text) if not word.isascii()]
    if page in _LATIN:
        return all(_is_of_one_language(word, page) for word in words)
    return all(
        not re.search("[A-Za-z]", word) and (word[1:].islower() or word.isupper() or len(word) == 1)
        for word in words
    )


def _guess(data: bytes, known_names: Collection[str]) -> tuple[str, str] | None:
    """A code page, and a cell as it reads in it."""
    sample = b"\n".join(_foreign_cells(data))
    readings = {page: sample.decode(page) for page in PAGES if not bad_line(sample, page)}
    known = {name_key(name) for name in known_names}
    # A stray byte must not rule out the page in which the yard's own names are spelt.
    lenient = {page: sample.decode(page, "replace") for page in (*readings, *PAGES)}
    hits = {
        page: sum(name_key(cell) in known for cell in text.split("\n"))
        for page, text in lenient.items()
    }
    fits = [page for page in hits if hits[page] == max(hits.values()) > 0] or [
        page for page in _LIKELY if page in readings and _reads_as_words(readings[page], page)
    ]
    if not fits and readings:
        from charset_normalizer import from_bytes

        matches = from_bytes(sample, cp_isolation=list(readings))
        # It can't tell much from a few names, so its ties go to the more common code page.
        fits = [
            page
            for page in readings
            for match in matches
            if page in match.could_be_from_charset and match.chaos <= matches[0].chaos
        ]
    return (fits[0], lenient[fits[0]].split("\n")[0]) if fits else None


def unicode_form(data: bytes) -> str:
    """Zero bytes beside a run of plain ones are damage, not the halves of UTF-16 characters."""
    encoding = unicode_encoding(data)
    if encoding in ("utf-16-le", "utf-16-be") and re.match(rb"\0*[^\0]{8}", data):
        return "utf-8"
    return encoding


def _is_mostly(encoding: str, pieces: list[bytes]) -> bool:
    """Whether what can't be read is more likely a stray byte than the wrong encoding."""
    return sum(bool(bad_line(piece, encoding)) for piece in pieces) * 2 <= len(pieces)


def find_encoding(
    data: bytes, given: str | None, known_names: Collection[str]
) -> tuple[str, str | None]:
    """An encoding that reads all but a stray byte here and there, and a remark if it is a guess."""
    encoding, remark = unicode_form(data), None
    if given and encoding == "utf-8":
        try:
            "a".encode(given)
        except (LookupError, ValueError):
            raise Refusal(f"{quoted(given)} is not an encoding. One is cp1252.") from None
        encoding = given
    line = bad_line(data, encoding)
    if line and encoding == "utf-8" and not given:
        is_utf8 = bool(re.search(rb"[a-z]\xc3[\xa0-\xbf][a-z]", data))
        is_utf8 = is_utf8 or _is_mostly("utf-8", _foreign_cells(data))
        if not is_utf8 and (guess := _guess(data, known_names)):
            encoding, line = guess[0], bad_line(data, guess[0])
            remark = (
                f"Read as code page {encoding}, which gives {quoted(guess[1])}. "
                "If that is misspelt, use --encoding."
            )
    is_wide = encoding.startswith(("utf-16", "utf-32")) and not given
    if line and not is_wide and not _is_mostly(encoding, data[:_CHUNK].splitlines()):
        raise Refusal(f"line {line}: this is not {encoding} text. {_ADVICE}")
    return encoding, remark
