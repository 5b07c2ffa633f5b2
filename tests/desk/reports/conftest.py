import shutil

import pytest

from haulboard.desk.setup import create_store
from haulboard.desk.upkeep import check_store
from haulboard.engine.text.times import parse_iso
from tests.desk.reports.radio_room import THURSDAY, RadioRoom, made_up_yard
from tests.desk.reports.region_room import RegionRoom, make_store


@pytest.fixture(scope="session")
def empty_stores(tmp_path_factory):
    """Copying a store is far quicker than making one."""
    paths = {products: tmp_path_factory.mktemp("empty") / "yard.db" for products in (False, True)}
    for products, path in paths.items():
        yard = made_up_yard(products=products)
        create_store(path, yard, lambda z=yard.zone: parse_iso(f"{THURSDAY}T00:00", z)).close()
    return paths


@pytest.fixture
def open_room(empty_stores, tmp_path):
    opened = []

    def open_one(products=False):
        path = shutil.copy(empty_stores[products], tmp_path / f"yard{len(opened) or ''}.db")
        opened.append(RadioRoom(path))
        return opened[-1]

    yield open_one
    for each in opened:
        each.desk.close()


@pytest.fixture
def room(open_room):
    """09:00 on Thursday 14 January 2027, with no plan."""
    return open_room()


@pytest.fixture
def mill(open_room):
    """The same, with products and stock."""
    return open_room(products=True)


@pytest.fixture(scope="session")
def empty_region(tmp_path_factory):
    paths = {}

    def path_of(document):
        if (key := repr(document)) not in paths:
            paths[key] = tmp_path_factory.mktemp("empty") / "region.db"
            make_store(paths[key], document)
        return paths[key]

    return path_of


@pytest.fixture
def open_region(empty_region, tmp_path):
    """Whatever a test does there, the store must be sound afterwards."""
    opened = []

    def open_one(document):
        path = shutil.copy(empty_region(document), tmp_path / f"region{len(opened)}.db")
        opened.append(RegionRoom(path))
        return opened[-1]

    yield open_one
    for each in opened:
        each.desk.close()
        assert check_store(each.path, each.desk.clock).faults == []
