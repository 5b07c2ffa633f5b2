"""Networks in the DIMACS min-cost flow format, whose nodes count from 1."""

import re
from collections.abc import Iterable, Iterator
from fractions import Fraction

from haulboard.engine.paper.flows import Arc, Money, Network
from haulboard.engine.refusal import Refusal
from haulboard.engine.text.words import count_of, decode, printable, quoted

# Room for the network of the largest yard that haulboard takes on.
MOST_NODES = 250_000
MOST_ARCS = 500_000
MOST_NETWORK_FILE_BYTES = 30_000_000
_LONGEST_NUMBER = 60

_FORMS = {"p": "p min NODES ARCS", "n": "n NODE SUPPLY", "a": "a FROM TO LOWER UPPER COST"}
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?0*\d{1,2})?", re.ASCII)
_REMARK = re.compile(r"(^\s*|\s)c(\s|$)|^\s*c|[#%]", re.IGNORECASE)


def write_dimacs(network: Network, comments: Iterable[str] = ()) -> str:
    """The file's text. Costs must be whole numbers, which is all that other solvers read."""
    lines = [f"c {printable(comment)}" for comment in comments]
    lines.append(f"p min {network.nodes} {len(network.arcs)}")
    lines += [f"n {node + 1} {supply}" for node, supply in network.supplies.items()]
    lines += [f"a {a.tail + 1} {a.head + 1} {a.lower} {a.upper} {a.cost}" for a in network.arcs]
    return "\n".join(lines) + "\n"


def read_dimacs(data: bytes) -> Network:
    reader = _Reader()
    for number, words in _lines(data):
        try:
            reader.take(number, words)
        except Refusal as refusal:
            raise Refusal(f"line {number}: {refusal}") from None
    return reader.network()


def _lines(data: bytes) -> Iterator[tuple[int, list[str]]]:
    """The words of each line that has any outside a comment."""
    try:
        text = decode(data)
    except Refusal:
        # Only comments can hold anything but ASCII, so a wrong guess of code page does no harm.
        text = decode(data.decode("latin-1").removeprefix("ï»¿").encode())
    # DOS ends a file with Ctrl-Z, and a word processor has its own minus sign.
    text = text.rstrip("\x1a\0\n").replace("−", "-")
    number, position = 1, 0
    for line in re.finditer(r"\S.*", text):
        number += text.count("\n", position, line.start())
        position = line.start()
        if words := _REMARK.split(line.group(), maxsplit=1)[0].split(maxsplit=6):
            yield number, words


class _Reader:
    def __init__(self) -> None:
        self.problem_line = 0
        self.nodes = self.promised_arcs = 0
        self.arcs: list[Arc] = []
        self.supplies: dict[int, int] = {}

    def take(self, number: int, words: list[str]) -> None:
        kind = words[0].lower()
        if kind not in _FORMS:
            raise Refusal(f"a DIMACS line starts with c, p, n or a, not {quoted(words[0])}.")
        if len(words) != len(_FORMS[kind].split()):
            raise Refusal(f'expected "{_FORMS[kind]}", not {quoted(" ".join(words))}.')
        if kind == "p":
            self._problem(number, *words[1:])
        elif not self.problem_line:
            raise Refusal(f'"{_FORMS["p"]}" must come before any node or arc.')
        elif kind == "n":
            self._supply(*words[1:])
        else:
            self._arc(*words[1:])

    def network(self) -> Network:
        if not self.problem_line:
            raise Refusal(f'this is not a DIMACS network: it has no "{_FORMS["p"]}" line.')
        if len(self.arcs) < self.promised_arcs:
            raise Refusal(
                f"line {self.problem_line} promises {count_of(self.promised_arcs, 'arc')}, and "
                f"the file has {len(self.arcs)}. Is it cut short?"
            )
        return Network(self.nodes, tuple(self.arcs), self.supplies)

    def _problem(self, number: int, kind: str, nodes: str, arcs: str) -> None:
        if self.problem_line:
            raise Refusal(f"there is already a p line, on line {self.problem_line}.")
        if kind.lower() != "min":
            raise Refusal(f'only min-cost flow ("p min") can be solved, not {quoted(kind)}.')
        self.problem_line = number
        self.nodes = _size(nodes, "nodes", MOST_NODES)
        self.promised_arcs = _size(arcs, "arcs", MOST_ARCS)

    def _supply(self, name: str, supply: str) -> None:
        node = self._node(name)
        if node in self.supplies:
            raise Refusal(f"node {node + 1} already has a supply.")
        self.supplies[node] = _whole(supply, "the supply")

    def _arc(self, tail: str, head: str, lower: str, upper: str, cost: str) -> None:
        if len(self.arcs) == self.promised_arcs:
            promise = count_of(self.promised_arcs, "arc")
            raise Refusal(f"one arc too many: line {self.problem_line} promises {promise}.")
        least, most = _whole(lower, "the lower bound"), _whole(upper, "the upper bound")
        if least > most:
            hint = " For no limit, give a large number." if most == -1 else ""
            raise Refusal(f"the lower bound ({least}) is above the upper bound ({most}).{hint}")
        price = _number(cost, "the cost")
        self.arcs.append(Arc(self._node(tail), self._node(head), least, most, price))

    def _node(self, word: str) -> int:
        node = _whole(word, "a node")
        if not 1 <= node <= self.nodes:
            raise Refusal(f"there is no node {node}: they run from 1 to {self.nodes}.")
        return node - 1


def _number(word: str, what: str) -> Money:
    if len(word) > _LONGEST_NUMBER:
        raise Refusal(f"{what} is longer than {_LONGEST_NUMBER} characters.")
    if not _NUMBER.fullmatch(word):
        hint = " Write decimals with a point." if "," in word else ""
        raise Refusal(f"{what} must be a number, not {quoted(word)}.{hint}")
    if word.lstrip("+-").isdigit():
        return int(word)
    number = Fraction(word)
    if abs(number) >= 10**_LONGEST_NUMBER:
        raise Refusal(f"{what} is too large: {word}.")
    return number.numerator if number.denominator == 1 else number


def _whole(word: str, what: str) -> int:
    number = _number(word, what)
    if not isinstance(number, int):
        raise Refusal(f"{what} must be a whole number, not {word}.")
    return number


def _size(word: str, things: str, most: int) -> int:
    count = _whole(word, f"the number of {things}")
    if count < 0:
        raise Refusal(f"the number of {things} can't be negative.")
    if count > most:
        raise Refusal(f"{count:,} {things} are over the limit of {most:,}.")
    return count
