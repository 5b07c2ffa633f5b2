"""Reading and writing users' files, with errors that name them."""

from collections.abc import Mapping
from datetime import date
from pathlib import Path

from haulboard.engine.limits import MOST_YARD_FILE_BYTES
from haulboard.engine.model.yard import Yard
from haulboard.engine.refusal import Refusal
from haulboard.engine.yard_file.file import located, parse_yard, yard_to_document


def read_bytes(path: Path, most: int) -> bytes:
    """The whole of a file, unless it has more than `most` bytes."""
    try:
        with path.open("rb") as file:
            data = file.read(most + 1)
    except OSError as error:
        raise Refusal(f"{path}: can't read it: {error.strerror}.") from None
    if len(data) > most:
        raise Refusal(f"{path}: the file is larger than the limit of {most / 1e6:g} MB.")
    return data


def load_yard(path: Path | str) -> Yard:
    """Read and check a yard file."""
    data = read_bytes(Path(path), MOST_YARD_FILE_BYTES)
    with located(str(path)):
        return parse_yard(data)


def _toml_line(key: str, value: object, *, is_inside: bool = False) -> str:
    """A table stays on its key's line, where the library would give it a heading."""
    import tomli_w

    if isinstance(value, dict):
        return f"{key} = {_inline(value)}\n"
    if is_inside and isinstance(value, list):
        return f"{key} = [{', '.join(map(_inline, value))}]\n"
    return tomli_w.dumps({key: value})


def _inline(table: dict[str, object]) -> str:
    items = (_toml_line(*item, is_inside=True).rstrip("\n") for item in table.items())
    return f"{{ {', '.join(items)} }}"


def yard_as_toml(
    yard: Yard, remarks: Mapping[tuple[str, int], tuple[str, str]] | None = None
) -> str:
    """`remarks` become comments. By a section and a place in it, each is a key and its text."""
    import tomli_w

    # Written one table at a time: the library would squeeze short ones onto one line.
    document = yard_to_document(yard)
    if yard.holidays:
        document["yard"]["holidays"] = yard.holidays
    for rate in document.get("rates", ()):
        rate |= {key: date.fromisoformat(rate[key]) for key in ("from", "until") if key in rate}
    parts = [tomli_w.dumps({"yard": document.pop("yard")})]
    for section, tables in document.items():
        for place, table in enumerate(tables):
            remarked, remark = (remarks or {}).get((section, place), (None, ""))
            lines = [f"[[{section}]]\n"]
            for key, value in table.items():
                line = _toml_line(key, value)
                lines.append(f"{line.rstrip()}  # {remark}\n" if key == remarked else line)
            parts.append("".join(lines))
    return "\n".join(parts)


def starter_toml() -> str:
    """A made-up yard file with its keys explained. The demo runs on it."""
    return Path(__file__).with_name("starter.toml").read_text("utf-8")
