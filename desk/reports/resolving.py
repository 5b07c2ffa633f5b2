"""Completing a report's outline: its other times and figures read, and its gaps filled."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime

from haulboard.desk.desk import Snapshot
from haulboard.desk.reports.order_words import start_of_week
from haulboard.desk.reports.requests import ABOUT_A_SAW, AMOUNTS_AT_A_MILL, Request
from haulboard.desk.reports.saws import THE_STOP_AHEAD, decks_meant
from haulboard.desk.reports.sending import Sending, find_product
from haulboard.desk.reports.weight_words import in_tonnes, in_tons, is_weight_of_a_load
from haulboard.engine.day.doubts import Doubt, Kind
from haulboard.engine.day.moments import is_day, parse_coming
from haulboard.engine.day.outages import Outage, covering, in_order, unfinished
from haulboard.engine.day.reports import Event, Report, place_name
from haulboard.engine.day.so_far import DaySoFar
from haulboard.engine.limits import LONGEST_NOTE
from haulboard.engine.model.calendar import week_start
from haulboard.engine.model.roads import YARD
from haulboard.engine.model.units import TONNE
from haulboard.engine.model.wood import Order
from haulboard.engine.model.workday import clock, day_of
from haulboard.engine.refusal import Refusal
from haulboard.engine.stock.wood import Wood
from haulboard.engine.text.finding import without_accents
from haulboard.engine.text.times import parse_iso
from haulboard.engine.text.words import name_key, quoted, tidy
from haulboard.engine.yard_file.known_names import known_names
from haulboard.engine.yard_file.values import (
    MOST_TONNES,
    located,
    read_count,
    read_name,
    read_number,
)

_MOST_TONNES_A_LOAD = 1_000
_ETA_WITHIN_HOURS = 12
# `from 8:00` at 9:00 is more likely a slip than tomorrow morning.
_STARTS_WITHIN_HOURS = 21


class Resolver:
    """`day` is kept as it was at the time of each report in turn."""

    def __init__(self, snapshot: Snapshot, day: DaySoFar, sending: Sending) -> None:
        self.yard, self.now, self.day = snapshot.yard, snapshot.now, day
        self._sending, self._weight = sending, snapshot.yard.units.weight
        # By a report's place in the log.
        self.doubts: dict[int, Doubt] = {}
        self._steps: dict[Event, Callable[[Report, Request], Report]] = {
            Event.DIVERT: sending.diversion,
            Event.PIN: sending.pin,
            Event.TOLD: sending.told,
            Event.DECLINE: sending.decline,
            Event.LOADED: self._loading,
            Event.ARRIVE: self._load,
            Event.VISITOR: self._other_load,
            Event.UNPLACED: self._other_load,
            Event.WITHDRAWN: self._other_load,
            Event.DISPUTED: self._dispute,
            Event.ETA: self._eta,
            Event.DOWN: self._outage,
            Event.CLOSE: self._outage,
            Event.CANCEL: self._cancel,
            Event.WOOD: self._wood,
            Event.STOCK: self._stock,
            Event.ORDER: self._order,
            Event.DECK: self._deck,
            Event.STOP: self._saw,
            Event.START: self._saw,
            Event.NOTE: self._note,
        }

    def completed(self, report: Report, request: Request, was: Report | None) -> list[Report]:
        """One report, unless it clears several notes or frees a day's pins."""
        if report.event is Event.DEPART:
            return [self._sending.departure(report, request, was)]
        if report.event is Event.UNPIN:
            return [replace(report, time=time) for time in self._pins_meant(report, request)]
        if report.event is Event.CLEAR:
            notes = self._notes_meant(report, request)
            return [replace(report, truck=who, time=at, text=text) for who, at, text in notes]
        step = self._steps.get(report.event)
        return [step(report, request) if step else report]

    def _loading(self, report: Report, request: Request) -> Report:
        reached = parse_iso(request.time, self.yard.zone) if request.time else None
        return replace(report, time=reached)

    def _load(self, report: Report, request: Request) -> Report:
        if request.empty and (request.tonnes is not None or request.product):
            cargo = "product" if request.product else self._weight.plural
            raise Refusal(f"An empty truck brings no {cargo}.")
        haul = self.day.out(report.truck or "")
        if haul and report.place not in (None, haul.landing):
            raise Refusal(f"{haul.truck} went to {haul.landing}. If that changed, divert it first.")
        tonnes, ticket = None, None
        if request.tonnes is not None:
            tonnes = self._tonnes(report, request.tonnes, None, _MOST_TONNES_A_LOAD)
        if request.ticket:
            with located("ticket"):
                ticket = read_name(request.ticket)
        product = find_product(request.product, self.yard)
        report = replace(report, place=None, empty=request.empty, assumed=request.assumed)
        return replace(report, tonnes=tonnes, product=product, ticket=ticket)

    def _other_load(self, report: Report, request: Request) -> Report:
        report = self._load(report, request)
        if request.text:
            with located("name"):
                report = replace(report, text=read_name(request.text))
        if report.product is None and len(self.yard.products) == 1:
            report = replace(report, product=self.yard.product_names[0])
        if report.event is Event.VISITOR and not (report.mill or YARD in self.yard.mill_named):
            report = replace(report, mill=self._only_taker(report.product))
        return replace(
            report, time=parse_iso(request.time, self.yard.zone) if request.time else None
        )

    def _only_taker(self, product: str | None) -> str:
        yard = self.yard
        takers = [mill for mill, wood in yard.orders if product in (None, wood)]
        mills = list(dict.fromkeys(takers or yard.mill_names))
        if len(mills) > 1:
            raise Refusal(f"Say which mill: {_either(mills)}.")
        return mills[0]

    def _dispute(self, report: Report, request: Request) -> Report:
        cargo = self._load(replace(report, place=None), replace(request, empty=False))
        text = _free_text(request.text, "reason")
        return replace(cargo, place=report.place, empty=request.empty, text=text)

    def _amount(self, report: Report, typed: str, current: float | None) -> object:
        """A figure, or +2 or -2 on the current one."""
        if not _is_change(typed):
            return typed
        if current is None:
            raise Refusal("the landing has no daily maximum to add to. Give today's total.")
        if current + float(typed) < 0:
            whose = report.place or f"The {report.event}"
            text = f"{whose} had only {current:g}, so {typed.strip()} leaves 0. Is that right?"
            self.doubts[report.order] = Doubt(Kind.COUNT, text)
        return max(0, current + float(typed))

    def _eta(self, report: Report, request: Request) -> Report:
        if not request.time:
            raise Refusal(f"Say when {report.truck} will arrive, as 10:30 or +20.")
        due = parse_coming(
            request.time, self.yard, self.now, after=report.at, within_hours=_ETA_WITHIN_HOURS
        )
        return replace(report, time=due)

    def _outages(self, report: Report) -> list[Outage]:
        if report.truck:
            return self.day.downs.get(report.truck, [])
        if report.event in ABOUT_A_SAW:
            decks = decks_meant(self.yard, report.mill, report.product)
            stops = {each for key in decks for each in self.day.stops.get(key, [])}
            return in_order(stops)
        return self.day.closures.get(str(report.place), [])

    def _coming(self, typed: str, after: datetime, within_hours: int = 23) -> datetime:
        return parse_coming(
            typed, self.yard, self.now, after=after, within_hours=within_hours, whole_days=True
        )

    def _outage(self, report: Report, request: Request) -> Report:
        start, end = report.at, None
        if request.starts:
            start = max(start, self._coming(request.starts, report.at, _STARTS_WITHIN_HOURS))
        starts = start if start > report.at else None
        if request.time:
            end = self._coming(request.time, start)
        if starts and end and end <= starts:
            raise Refusal(f"It would end when it begins, {clock(self.yard, starts, self.now)}.")
        reason = _free_text(request.text, "reason")
        if not reason and not starts and (same := covering(self._outages(report), start)):
            reason = same.reason
        return replace(report, starts=starts, time=end, text=reason)

    def _cancel(self, report: Report, request: Request) -> Report:
        yard, name = self.yard, report.truck or place_name(report.place)
        ending = "up" if report.truck else "open"
        if report.event is Event.START:
            name, ending = "The saw", "start, or stop with until"
        left = unfinished(self._outages(report), report.at)
        ahead = meant = sorted({each.start for each in left if each.start > report.at})
        if not ahead:
            hint = f" To end the one that has begun, use {ending}." if left else ""
            raise Refusal(f"{name} has no stop ahead.{hint}")
        if request.starts and request.starts != THE_STOP_AHEAD:
            moment = self._coming(request.starts, report.at)
            meant = [each for each in ahead if each == moment]
            if is_day(request.starts.strip()):
                meant = list(filter(day_of(yard, moment).holds, ahead))
        if len(meant) != 1:
            whose = name.lower() if report.event is Event.START else name
            times = " or ".join(clock(yard, each, self.now) for each in ahead[:4])
            raise Refusal(f"Say which of {whose}'s stops, by when it begins: {times}.")
        return replace(report, starts=meant[0])

    def _wood(self, report: Report, request: Request) -> Report:
        if request.loads is None and request.tonnes is None and not request.is_blank:
            raise Refusal(f"Say how many loads {report.place} has in all today, or +2 or -2.")
        landing = self.yard.landing_named[str(report.place)]
        loads, tonnes = self.day.most(landing)
        if landing.stock is not None and loads is None and _is_change(request.loads or ""):
            raise Refusal(f"{landing.name} keeps a stock. To count it, use stock (b on the board).")
        if request.loads is not None:
            with located("loads"):
                report = replace(
                    report, loads=read_count(self._amount(report, request.loads, loads))
                )
        if request.tonnes is not None:
            report = replace(report, tonnes=self._tonnes(report, request.tonnes, tonnes))
        return report

    def _stock(self, report: Report, request: Request) -> Report:
        landing = self.yard.landing_named[str(report.place)]
        if landing.stock is None:
            raise Refusal(f"{landing.name} has no stock in the yard. For today's loads, use wood.")
        if request.loads is None:
            raise Refusal(f"Say how many loads lie at {landing.name}, or +2 or -2.")
        product = find_product(request.product, self.yard)
        if self.yard.products and product is None:
            piles = landing.stock.by_product + landing.produces.by_product
            there = list(dict.fromkeys(str(name) for name, _ in piles)) or self.yard.product_names
            if len(there) > 1:
                raise Refusal(f"Say which product: {' or '.join(there)}.")
            product = there[0]
        loads: object = request.loads
        if _is_change(request.loads):
            if (wood := self._wood_at(report)) is None:
                raise Refusal(f"Say how many loads lie at {landing.name} in all.")
            loads = self._amount(report, request.loads, int(wood.lying(landing.name, product)))
        with located("loads"):
            return replace(report, loads=read_count(loads), product=product)

    def _wood_at(self, report: Report) -> Wood | None:
        then = self._sending.as_it_was(report.at)
        return then.wood if then else None

    def _order(self, report: Report, request: Request) -> Report:
        yard = self.yard
        order = self._order_meant(report.mill, find_product(request.product, yard))
        mill, name = order.mill if yard.is_region else None, yard.order_name(order.key)
        unit, symbol = self._weight.plural, self._weight.symbol
        week = start_of_week(request.time, yard, report.at)
        report = replace(report, mill=mill, product=order.product, time=week)
        loads, tonnes = (self._ordered(report, order, by_weight=each) for each in (False, True))
        if request.loads is None and request.tonnes is None:
            how = unit if tonnes else "loads"
            hint = yard.units.worded("as 4000t, +200t or -200t") if tonnes else "or +2 or -2"
            when = "next week" if week else "this week"
            raise Refusal(f"Say how many {how} of {name} {when} needs, {hint}.")
        if _is_change(request.loads or "") and tonnes and not loads:
            hint = f"For {unit}, type {request.loads}{symbol}."
            raise Refusal(f"The order for {name} is in {unit}. {hint}")
        if request.loads is not None:
            with located("loads"):
                figure = read_count(self._amount(report, request.loads, round(loads)))
            report = replace(report, loads=figure)
        if request.tonnes is not None:
            typed = self._as_weight(request.tonnes, order.product)
            if _is_change(typed) and loads and not tonnes:
                raise Refusal(f"The order for {name} is in loads. Give all of it in {unit}.")
            report = replace(report, tonnes=round(self._tonnes(report, typed, tonnes), 3))
        if loads and tonnes and (request.loads or request.tonnes or "").strip()[0] in "+-":
            # A change to one of the two leaves the other as it is.
            loads = round(loads) if report.loads is None else report.loads
            tonnes = tonnes if report.tonnes is None else report.tonnes
            return replace(report, loads=loads, tonnes=tonnes)
        if report.loads and report.tonnes is None and tonnes and not loads:
            text = (
                f"{name} was ordered in {unit}. If you meant {unit}, type {report.loads}{symbol}."
            )
            self.doubts[report.order] = Doubt(Kind.COUNT, text)
        return report

    def _ordered(self, report: Report, order: Order, *, by_weight: bool) -> float:
        """The week's minimum before this report."""
        monday = week_start(day_of(self.yard, report.time or report.at).date)
        if wood := self._wood_at(report):
            return wood.owed(order.key, by_weight=by_weight, monday=monday).least
        if earlier := self.day.orders.get((monday, order.key)):
            return (earlier.tonnes if by_weight else earlier.loads) or 0
        return order.a_week(by_weight=by_weight).least

    def _as_weight(self, typed: str, product: str | None) -> str:
        """In plain tonnes, unless it is in the yard's own tons."""
        with located(self._weight.plural):
            return typed if in_tons(typed, self.yard) else in_tonnes(typed, self.yard, product)

    def _tonnes(
        self, report: Report, typed: str, current: float | None, most: float = MOST_TONNES
    ) -> float:
        """Tons are checked and added up as tons, so that 4000 and 200 more make 4200."""
        with located(self._weight.plural):
            unit = TONNE
            if tons := in_tons(typed, self.yard):
                typed, unit = tons, self._weight
            elif is_weight_of_a_load(typed, self.yard):
                typed = in_tonnes(typed, self.yard, None)
            figure: object = typed
            if report.event in (Event.WOOD, *AMOUNTS_AT_A_MILL):
                figure = self._amount(report, typed, current and unit.shown(current))
            return unit.kept(read_number(figure, most))

    def _deck(self, report: Report, request: Request) -> Report:
        yard = self.yard
        key, *others = decks_meant(yard, report.mill, find_product(request.product, yard))
        if others:
            raise Refusal(f"Say which product: {_either([str(a) for _, a in (key, *others)])}.")
        name, wood = yard.order_name(key), self._wood_at(report)
        if request.tonnes is None:
            raise Refusal(f"Say how many {self._weight.plural} of {name} lie on the deck.")
        typed = self._as_weight(request.tonnes, key[1])
        if _is_change(typed) and wood is None:
            raise Refusal(f"Say how many {self._weight.plural} of {name} lie on the deck in all.")
        tonnes = self._tonnes(report, typed, wood.on_deck(key, report.at) if wood else 0)
        mill = key[0] if yard.is_region else None
        return replace(report, mill=mill, product=key[1], tonnes=round(tonnes, 3))

    def _saw(self, report: Report, request: Request) -> Report:
        product = find_product(request.product, self.yard)
        (mill, _), *_ = decks_meant(self.yard, report.mill, product)
        report = replace(report, mill=mill if self.yard.is_region else None, product=product)
        if report.event is Event.STOP:
            return self._outage(report, request)
        return self._cancel(report, request) if request.starts else report

    def _order_meant(self, mill: str | None, product: str | None) -> Order:
        """With no mill named it is the yard's own, if the yard has one."""
        yard = self.yard
        if not (yard.products or yard.other_orders):
            raise Refusal("This yard has no products to order.")
        orders = [each for each in yard.orders.values() if product in (None, each.product)]
        if not (mill or any(each.mill == YARD for each in orders)):
            mill = self._only_taker(product)
        orders = [each for each in orders if each.mill == (mill or YARD)]
        if not orders:
            raise Refusal(f"{mill} has no order for {product or 'wood'} in the yard file.")
        if len(orders) > 1:
            raise Refusal(f"Say which product: {' or '.join(str(a.product) for a in orders)}.")
        return orders[0]

    def _pins_meant(self, report: Report, request: Request) -> list[datetime | None]:
        """Their times, or None for all of them."""
        time, day = self._sending.slot_time(report, request), self._sending.named_day(request)
        meant: list[datetime | None] = [
            pin.time
            for pin in self.day.pins
            if pin.truck == report.truck
            and time in (None, pin.time)
            and (day is None or day.holds(pin.time))
        ]
        if not meant:
            then = " then" if time or day else ""
            raise Refusal(f"{report.truck} has no pinned departure{then}.")
        return meant if time or day else [None]

    def _note(self, report: Report, request: Request) -> Report:
        if not (text := _free_text(request.text, "note")):
            raise Refusal("A note needs some words.")
        return replace(report, text=text, stands=True)

    def _notes_meant(
        self, report: Report, request: Request
    ) -> list[tuple[str | None, datetime, str | None]]:
        if request.time:
            made = parse_iso(request.time, self.yard.zone)
            return [(report.truck, made, _free_text(request.text, "note"))]
        notes, words = self.day.notes, name_key(request.text or "")
        if not notes:
            raise Refusal("There is no note to clear.")
        if words != "all":
            noted = (note.truck for note in notes if note.truck)
            trucks = known_names(self.yard).trucks.with_names(noted).fitting(words)
            keys = [(note, name_key(str(note.text))) for note in notes]
            notes = [note for note, key in keys if key == words] or [
                note
                for note, key in keys
                if without_accents(words) in without_accents(key) or note.truck in trucks
            ]
            if not notes:
                raise Refusal(f"No note says {quoted(words)}.")
            if len({note.text for note in notes}) > 1:
                shown = ", ".join(quoted(note.text) for note in notes[:3])
                raise Refusal(f"Say which note by a word of it, or all: {shown}.")
        return [(note.truck, note.at, note.text) for note in notes]


def _either(names: Sequence[str]) -> str:
    return " or ".join(names) if len(names) <= 4 else f"{', '.join(names[:4])}, ..."


def _is_change(typed: str) -> bool:
    return bool(re.fullmatch(r"[+-]\d{1,9}(\.\d+)?", typed.strip()))


def _free_text(typed: str | None, noun: str) -> str | None:
    text = tidy(typed or "")
    if len(text) > LONGEST_NOTE:
        raise Refusal(f"A {noun} can have up to {LONGEST_NOTE:,} characters.")
    return text or None
