from collections import Counter
from dataclasses import replace
from datetime import timedelta

from sqlalchemy import select

from haulboard.db import revisions, tables


def test_a_revision_reads_back_as_it_was_saved(office):
    office.at("05:30").radio("down T1")
    saved = office.replan()
    with office.desk.store.reading() as connection:
        loaded = revisions.load_revision(connection, revisions.latest_revision_id(connection))
    assert saved.changes and saved.plan.trips
    assert loaded == replace(saved, plan=replace(saved.plan, ceiling=None))


def test_old_days_keep_only_their_first_and_last_revision(office):
    first = office.desk.snapshot().revision
    with office.desk.store.writing() as connection:
        for days in range(1, 41):
            for number in (1, 2, 3, 4):
                day = first.day + timedelta(days=days)
                revisions.save_revision(connection, replace(first, day=day, number=number))
        kept = connection.execute(select(tables.revisions.c.day, tables.revisions.c.number)).all()
    assert [number for day, number in kept if day == first.day + timedelta(days=2)] == [1, 4]
    assert Counter(Counter(day for day, _ in kept).values()) == {1: 1, 2: 4, 4: 36}
