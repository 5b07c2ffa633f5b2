import threading
from contextlib import asynccontextmanager
from dataclasses import replace
from functools import partial

import pytest
from rich.cells import cell_len
from textual import events
from textual.app import App

from haulboard.desk.files import load_yard
from haulboard.desk.setup import create_store, update_warnings, update_yard
from haulboard.engine.model.yard import Hours
from haulboard.engine.refusal import Refusal
from haulboard.engine.yard_file.draft import KEYS, draft_of, yard_of
from haulboard.engine.yard_file.file import yard_from_document
from haulboard.tui.setup.form import Form
from haulboard.tui.setup.pages import EVERY_PAGE
from haulboard.tui.setup.screen import SetupScreen
from tests.office import EXAMPLES, small_document, small_yard
from tests.real_names import LANDINGS, real_yard
from tests.regions import two_mills

CONTROLS = {"\n": "enter", "\t": "tab", "\x1b": "escape", "\b": "backspace"}
CONTROLS |= {"↓": "down", "↑": "up", "←": "left", "→": "right"}
SAVE, REMOVE, UNDO = "\x13", "\x04", "\x1a"
CONTROLS |= {SAVE: "ctrl+s", REMOVE: "ctrl+d", UNDO: "ctrl+z"}


class Forms(App):
    def __init__(self, yard, save, warnings):
        super().__init__()
        self.saved, self.results = [], []
        self.forms = SetupScreen(yard, save or self.saved.append, warnings)

    def on_mount(self):
        self.push_screen(self.forms, self.results.append)

    async def type(self, keys):
        """All at once, as from a fast typist on a line that had stalled."""
        for key in keys:
            self.post_message(events.Key(CONTROLS.get(key, key), None if key in CONTROLS else key))
        await self.pilot.pause()
        await self.workers.wait_for_complete()
        await self.pilot.pause()

    @property
    def lines(self):
        return [strip.text for strip in self.forms._compositor.render_strips()]

    def shows(self, words):
        return words in " ".join(" ".join(self.lines).split())


@asynccontextmanager
async def forms(yard=None, save=None, warnings=None):
    app = Forms(yard, save, warnings)
    async with app.run_test(size=(80, 24)) as app.pilot:
        await app.pilot.pause()
        yield app


def test_every_key_of_the_yard_file_is_on_a_page():
    on_pages = {(page.section, each.key) for page in EVERY_PAGE for each in page.fields}
    assert on_pages == {(section, key) for section, keys in KEYS.items() for key in keys}


async def test_from_nothing_to_a_store_with_enter_alone(tmp_path, monkeypatch):
    monkeypatch.setenv("TZ", ":America/Halifax")
    desks = []
    async with forms(save=lambda yard: desks.append(create_store(None, yard))) as app:
        assert app.shows("There is no store yet")
        await app.type("\nMill Yard\n\n\n\n\n" + "\n\n\n")
        assert app.shows("3 of 4: Landings")
        await app.type("Ridge\n3\n8\n120\n180\n\n" + "Cedar\n\n5\n90\n\n\n" + "\n" + "T1-T12")
        assert app.shows("Read as 12 trucks")
        await app.type("\n5:00-18:00\n\n" + "\n")
    assert app.results == [True]
    yard = desks[0].yard
    desks[0].close()
    assert (yard.name, yard.timezone) == ("Mill Yard", "America/Halifax")
    assert yard.waiting_cost_per_hour == 60
    quotas = [(each.name, each.min_loads, each.max_loads, each.cost) for each in yard.landings]
    assert quotas == [("Ridge", 3, 8, 180), ("Cedar", 0, 5, 180)]
    assert yard.truck_names == tuple(f"T{number}" for number in range(1, 13))
    assert yard.trucks[0].shift.spans == (Hours(300, 1080),)


async def test_the_sample_is_two_keys_away():
    async with forms() as app:
        await app.type("2\n")
    assert [yard.name for yard in app.saved] == ["Pine Creek"]


async def test_a_file_that_is_not_there_can_be_typed_again():
    async with forms() as app:
        await app.type("3/nowhere.tomlx\n")
        assert app.shows("! /nowhere.tomlx: can't read it") and app.shows("> /nowhere.tomlx")
        await app.type("\b" * 14)
        app.post_message(events.Paste(f"{EXAMPLES / 'shen-2.toml'}\n"))
        await app.type("\n\n")
    assert app.saved == [load_yard(EXAMPLES / "shen-2.toml")]


async def test_the_mornings_quotas_are_one_page(office):
    before = office.desk.yard
    async with forms(before, lambda yard: update_yard(office.desk, yard, based_on=before)) as app:
        await app.type("\n" + "4\n9\n" + "\n\n" + "1\n2\n" + "\n")
    quotas = [(each.min_loads, each.max_loads) for each in office.desk.yard.landings]
    assert (app.results, quotas) == ([True], [(4, 9), (2, 5), (1, 2)])


async def test_a_wrong_value_is_pointed_at_and_nothing_is_lost():
    async with forms(small_yard()) as app:
        await app.type("1many\n")
        assert app.shows('! min loads: must be a number, not "many".')
        await app.type("↓7")
        assert app.shows("L1 !many")
        await app.type("\x1b2Renamed" + SAVE)
        assert app.shows("Landings") and app.shows("> L1 many")
        await app.type("3" + SAVE)
        assert app.shows("min loads (7) is above max loads (5).") and app.shows("> L2")
        await app.type("\t8" + SAVE)
    (yard,) = app.saved
    assert (yard.name, yard.landings[1].min_loads, yard.landings[1].max_loads) == ("Renamed", 7, 8)


@pytest.mark.parametrize(
    ("error", "words"),
    [(Refusal("[/b] is locked."), "! [/b] is locked."), (KeyError(), "Something went wrong")],
)
async def test_a_save_that_fails_can_be_tried_again(error, words):
    tries = []

    def save(yard):
        tries.append((yard.name, threading.current_thread() is threading.main_thread()))
        if len(tries) == 1:
            raise error

    async with forms(small_yard(), save) as app:
        await app.type("2New name" + SAVE)
        assert app.shows(words) and app.shows("Name New name") and app.results == []
        await app.type(SAVE + SAVE)
    assert (tries, app.results) == ([("New name", False)] * 2, [True])


async def test_leaving_asks_only_if_something_would_be_lost():
    async with forms(small_yard()) as app:
        await app.type("4↓↓↓\x1b\x1b\x1b")
    assert app.results == [False]
    async with forms(small_yard()) as app:
        await app.type("19\x1b\x1b")
        assert app.shows("Your changes are not saved.")
        await app.type("\n1")
        assert app.shows("> L1 9")
        await app.type("\x1bqx")
    assert (app.results, app.saved) == ([False], [])


async def test_adding_removing_and_undoing():
    async with forms(small_yard()) as app:
        await app.type("4" + REMOVE)
        assert app.shows("Removed L1.")
        await app.type(UNDO + "↓" + REMOVE + "↓L9\n\n4\n60\n\x1b" + "5" + REMOVE + SAVE)
        assert app.shows("A yard needs at least one truck.")
        await app.type(UNDO + "→, Big Red↓T1" + SAVE)
        assert app.shows("The name T1 is used twice.")
        await app.type("→←X\t\t\t\tcedar, l9" + SAVE)
    (yard,) = app.saved
    assert yard.landing_names == ("L1", "L4 Cedar", "L9")
    assert yard.truck_names == ("T1", "T2", "T3", "T12", "Big Red", "TX1")
    assert yard.trucks[1].landings == ("L4 Cedar", "L9")


async def test_odd_names_stay_text_on_every_page_and_at_any_size():
    document = small_document(name="[/b] 松林, Ltd")
    document["landings"][0]["name"] = "[red]松林松林松林松林松林松林"
    document["trucks"][0]["names"] = ["[/]", 'a, "b"', "07-12"]
    yard = yard_from_document(document)
    async with forms(yard) as app:
        for page, words in zip(
            "1245", ("[red]松林", "[/b] 松林", "[red]松林", "[/], "), strict=True
        ):
            await app.type(page + "→")
            assert app.shows(words) and {cell_len(line) for line in app.lines} == {80}
            await app.type("\x1b")
        await app.pilot.resize_terminal(20, 5)
        await app.type("4↓\t\x1b2↓↓↓\x1b")
        await app.pilot.resize_terminal(120, 40)
        await app.type("")
        assert "Esc back" in app.lines[39]
        await app.type(SAVE)
    assert app.saved == [yard]


async def test_a_long_list_turns_its_pages():
    small = small_yard()
    many = tuple(replace(small.landings[0], name=f"L{number}") for number in range(1, 121))
    async with forms(replace(small, landings=many)) as app:
        await app.type("1" + "↓" * 40 + "0")
        assert app.shows("> L41 0") and app.shows("Rows 31-45 of 120")


async def test_products_stock_and_hours_from_the_further_pages():
    async with forms(small_yard()) as app:
        await app.type("4\t\t\t2:30\t$1,200\x1b" + "m1spruce\n700\n40\n\npulp\x1b")
        await app.type("m2spruce 9, 3 pulp\x1b" + "m3eu\t9:30\x1b" + "m5" + "12\nDriver 1\x1b")
        await app.type("5" + "\t" * 8 + "Haulier A")
        assert app.shows("> T1-T3, T12 Haulier A")
        await app.type(SAVE)
    (yard,) = app.saved
    landing, group = yard.landings[0], yard.trucks[0]
    assert (landing.round_trip_minutes, landing.cost) == (150, 1200)
    assert landing.stock.by_product == (("spruce", 9), ("pulp", 3))
    assert (group.duty.max_driving_hours, group.duty.rest_hours) == (9.5, 11)
    assert (group.haulier, yard.drivers_of["T12"][0].name) == ("Haulier A", "Driver 1")


async def test_a_name_typed_over_is_renamed_or_replaced_as_the_typist_says(office):
    desk = office.desk
    update_yard(desk, replace(desk.yard, trucks=(replace(desk.yard.trucks[0], landings=("L1",)),)))
    office.at("06:00").radio("depart T1 L1")
    office.radio("depart T2 L2")
    async with forms(desk.yard, partial(update_yard, desk), partial(update_warnings, desk)) as app:
        await app.type("4Ridge↓Burn\x1b" + "5A1-A3, T12" + SAVE)
        assert app.shows("You typed A1-A3 in place of T1-T3.")
        await app.type("r" + "r")
        assert app.shows("You typed Burn in place of L2.")
        await app.type("n")
        assert app.shows("L2 has trucks on the way: T2.") and "L2" in desk.yard.landing_names
        await app.type("y")
    day = desk.snapshot().day
    assert (day.out("A1").landing, day.out("A2").landing) == ("Ridge", "L2")
    assert desk.yard.trucks[0].landings == ("Ridge",)


async def test_a_maximum_can_be_left_empty_for_a_stock_with_enter_alone():
    async with forms() as app:
        await app.type("\nMill Yard\n\n\n\nnone\n" + "\n\n\n")
        await app.type("Ridge\n\n\n120\n\n\n")
        assert app.shows("Loads at the roadside") and not app.shows("missing")
        # The next row is begun by mistake, and rubbed out.
        await app.type("12\n\n" + "x\b\n" + "T1\n\n\n" + "\n")
    (yard,) = app.saved
    (landing,) = yard.landings
    assert (landing.max_loads, landing.stock.total, yard.waiting_cost_per_hour) == (None, 12, None)


def test_every_optional_value_can_be_rubbed_out():
    needed_by_others = {"stock", "max_loads", "cost", "round_trip_minutes", "loads_per_hour"}
    for page in EVERY_PAGE:
        for column, field in enumerate(page.fields):
            if KEYS[page.section][field.key].required or field.key in needed_by_others:
                continue
            form = Form(page, draft_of(real_yard(duty="eu")), lambda: None)
            form.go(0, column)
            form.press("backspace")
            form.enter()
            assert not form.rows[0].get(field.key)
            assert yard_of(form.draft).landing_names == LANDINGS


async def test_long_names_in_a_form_are_told_apart():
    document = small_document()
    for landing, end in zip(document["landings"], ("North", "South", "East"), strict=True):
        landing["name"] = f"Block 117 Main Haul Road {end}"
    async with forms(yard_from_document(document)) as app:
        for page in ("1", "\x1b4"):
            await app.type(page)
            assert app.shows("South") and app.shows("East")


async def test_a_small_yard_is_asked_at_once_for_a_round_trip():
    async with forms() as app:
        await app.type("\nMill Yard\n\n\n\n\n" + "\n\n\n" + "Ridge\n3\n8\n\n")
        assert app.shows("! round trip minutes: this is needed.")


async def test_a_mill_with_its_order_rates_and_two_shifts_is_added_to_a_small_yard():
    async with forms(small_yard()) as app:
        assert not app.shows("Mills")
        await app.type("mr1Kenora\n6am-6pm\n")
        assert app.shows("needs its loads an hour")
        await app.type("→ at 4\nyard 60, cedar 25\nno\n" + SAVE)
        assert app.shows("There is no order for Kenora.")
        await app.type("kr2ken\n\n600\n10\x1b" + "r5" + "90\n\nyes\nyard, kenora\x1b")
        await app.type("m5" + "12\tAnn\t\t\t5:00-11:00\t" + "12\tBob\t\t\t10:00-17:00" + SAVE)
        assert app.shows("05:00-11:00 overlaps 10:00-17:00") and app.shows("> 12")
        await app.type("11:00-17:00" + SAVE)
    (yard,) = app.saved
    mill, group = yard.mill_named["Kenora"], yard.trucks[0]
    assert (mill.unloading[0].per_hour, mill.reported) == (4, False)
    assert mill.minutes_to == (("yard", 60), ("L4 Cedar", 25))
    assert yard.orders["Kenora", None].min_per_week == 10
    assert (group.cost_per_hour, group.self_loading, group.mills) == (90, True, ("yard", "Kenora"))
    assert [each.name for each in yard.drivers_of["T12"]] == ["Ann", "Bob"]


async def test_a_mill_is_renamed_and_a_removed_landing_takes_its_roads(open_office):
    desk = open_office(two_mills(home="Kenora")).desk
    async with forms(desk.yard, partial(update_yard, desk), partial(update_warnings, desk)) as app:
        await app.type("r1Keewatin\x1b" + "4↓" + REMOVE + SAVE + "r")
        assert app.shows("no landing has spruce")
        await app.type("y")
    yard = desk.yard
    assert yard.mill_named["Keewatin"].minutes_to == (("yard", 60), ("West", 60))
    assert (yard.trucks[0].home, yard.other_orders[0].mill) == ("Keewatin", "Keewatin")
    assert not yard.former_mills
    async with forms(yard) as app:
        assert app.shows("no landing has spruce")
        await app.type(SAVE)
    assert app.saved
