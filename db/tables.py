"""The tables, as the migrations leave them."""

from datetime import UTC, datetime

from sqlalchemy import (
    Boolean,
    Column,
    Date,
    Dialect,
    Float,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    TypeDecorator,
    UniqueConstraint,
    text,
)

from haulboard.db.names import Name


class Moment(TypeDecorator[datetime]):
    """Whole seconds since 1970 in UTC, because SQLite keeps no time zones."""

    impl = Integer
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> int | None:
        return None if value is None else int(value.timestamp())

    def process_result_value(self, value: int | None, dialect: Dialect) -> datetime | None:
        return None if value is None else datetime.fromtimestamp(value, UTC)


# Alembic's batch mode can alter only constraints that have names.
metadata = MetaData(
    naming_convention={
        "ix": "ix_%(table_name)s_%(column_0_N_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "pk": "pk_%(table_name)s",
    }
)

# Every version of the yard. The last one is in force.
yards = Table(
    "yards",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("saved_at", Moment, nullable=False),
    Column("saved_by", Text, nullable=False),
    Column("document", LargeBinary, nullable=False),
)

# What is now shown for each stored name that differs. See names.py.
names = Table(
    "names",
    metadata,
    Column("section", Text, primary_key=True),
    Column("stored", Text, primary_key=True),
    Column("shown", Text, nullable=False),
    UniqueConstraint("section", "shown"),
)

# One thing that a person did, which is what undo takes back. Append-only.
actions = Table(
    "actions",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("kind", Text, nullable=False),
    Column("reverts", ForeignKey("actions.id")),
    Column("recorded_at", Moment, nullable=False),
    Column("recorded_by", Text, nullable=False),
)

# The log: reports, and the corrections that void or restore them. Append-only.
entries = Table(
    "entries",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("action", ForeignKey("actions.id"), nullable=False, index=True),
    Column("uid", Text),
    Column("event", Text, nullable=False),
    Column("at", Moment, nullable=False, index=True),
    Column("truck", Name("trucks")),
    Column("place", Name("landings")),
    Column("time", Moment),
    Column("empty", Boolean, nullable=False),
    Column("tonnes", Float),
    Column("loads", Integer),
    Column("text", Text),
    # The first report of those that this one is an edit of.
    Column("original", ForeignKey("entries.id")),
    # The report that a correction voids or restores.
    Column("target", ForeignKey("entries.id")),
    Column("starts", Moment),
    Column("product", Name("products")),
    Column("ticket", Text),
    Column("home", Name("bases")),
    Column("assumed", Boolean, nullable=False, server_default=text("0")),
    Column("stands", Boolean, nullable=False, server_default=text("0")),
    # No mill is named as a landing is, so they share their section of `names`.
    Column("mill", Name("landings")),
    Column("driver", Text),
    Column("answer", Text),
    Column("tracked", Boolean, nullable=False, server_default=text("0")),
    UniqueConstraint("uid"),
    Index(None, "truck", "at"),
    Index(None, "place", "at", sqlite_where=text("event IN ('close', 'open')")),
    Index(None, "time", "at", sqlite_where=text("event = 'pin'")),
    Index(None, "target", sqlite_where=text("target IS NOT NULL")),
    Index(None, "truck", "place", "starts", sqlite_where=text("starts IS NOT NULL")),
    Index(None, "ticket", sqlite_where=text("ticket IS NOT NULL")),
    Index(None, "original", sqlite_where=text("original IS NOT NULL")),
    Index("ix_entries_counts", "place", "at", sqlite_where=text("event = 'stock'")),
    Index("ix_entries_orders", "at", sqlite_where=text("event = 'order'")),
    Index(
        "ix_entries_saws", "at", "mill", "product", sqlite_where=text("event IN ('stop', 'start')")
    ),
    Index("ix_entries_notes", "at", sqlite_where=text("stands")),
    Index("ix_entries_clears", "time", sqlite_where=text("event = 'clear'")),
    Index("ix_entries_disputes", "at", sqlite_where=text("event = 'disputed'")),
)

# They refuse any change to the log. A migration that rebuilds its tables must make them again.
TRIGGERS = ("actions_no_update", "actions_no_delete", "entries_no_update", "entries_no_delete")

revisions = Table(
    "revisions",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("day", Date, nullable=False, index=True),
    Column("number", Integer, nullable=False),
    Column("planned_at", Moment, nullable=False),
    Column("yard", ForeignKey("yards.id"), nullable=False),
    Column("last_entry", Integer, nullable=False),
    Column("body", LargeBinary, nullable=False),
)

# History from before the board, or from elsewhere. It never changes the live day.
imported_trips = Table(
    "imported_trips",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("truck", Name("trucks"), nullable=False),
    Column("landing", Name("landings"), nullable=False),
    Column("departed", Moment, nullable=False),
    Column("loaded", Moment),
    Column("arrived", Moment, nullable=False, index=True),
    Column("unloaded", Moment),
    Column("planned", Moment),
    Column("tonnes", Float),
    Column("empty", Boolean, nullable=False),
    Column("product", Name("products")),
    Column("ticket", Text),
    Column("assumed", Boolean, nullable=False, server_default=text("0")),
    Column("home", Name("bases")),
    Column("mill", Name("landings")),
    Column("last_mill", Name("landings")),
    Column("driver", Text),
    Column("arrival_assumed", Boolean, nullable=False, server_default=text("0")),
    UniqueConstraint("truck", "departed"),
)

# How far back each import of trips reached, which tells a statement what to look at again.
imports = Table(
    "imports",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("earliest", Moment),
)

# Each day's opening stock. It is a cache: the log and the yards give it again.
ledgers = Table(
    "ledgers",
    metadata,
    Column("day", Date, primary_key=True),
    Column("last_entry", Integer, nullable=False),
    Column("yard", ForeignKey("yards.id"), nullable=False),
    Column("body", LargeBinary, nullable=False),
)

# Every version of every ticket that was read, and what became of it.
tickets = Table(
    "tickets",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("read_at", Moment, nullable=False),
    Column("number", Text),
    Column("plate", Text, nullable=False),
    Column("at", Moment, nullable=False, index=True),
    Column("left", Moment),
    Column("tonnes", Float),
    Column("landing", Text),
    Column("product", Text),
    Column("voided", Boolean, nullable=False),
    Column("outcome", Text, nullable=False),
    Column("reason", Text),
    # The report that carries it.
    Column("entry", ForeignKey("entries.id"), index=True),
    # Whose scale it is from. A name that fits no mill is kept as the scale wrote it.
    Column("mill", Name("landings"), nullable=False, server_default=text("'yard'")),
    Index(None, "outcome", "at"),
)

# The files of tickets that are being followed, and when each was last looked at.
ticket_feeds = Table(
    "ticket_feeds",
    metadata,
    Column("source", Text, primary_key=True),
    Column("looked_at", Moment, nullable=False),
    Column("trouble", Text),
    # The mill of the rows that name none.
    Column("mill", Name("landings"), server_default=text("'yard'")),
)

# What the listener listens to, and when it last did.
sources = Table(
    "sources",
    metadata,
    Column("name", Text, primary_key=True),
    Column("looked_at", Moment, nullable=False),
    Column("trouble", Text),
)

# Every reply that has come from a driver, and what became of it.
replies = Table(
    "replies",
    metadata,
    Column("id", Integer, primary_key=True),
    # The id that its gateway gave it.
    Column("uid", Text, nullable=False),
    Column("truck", Name("trucks"), nullable=False),
    # For a truck that has several.
    Column("driver", Text),
    Column("at", Moment, nullable=False),
    Column("text", Text, nullable=False),
    Column("heard_at", Moment, nullable=False, index=True),
    Column("outcome", Text, nullable=False),
    Column("answer", Text, nullable=False),
    # The note that it became, while it waits for the replies that were sent before it.
    Column("note", ForeignKey("entries.id")),
    UniqueConstraint("uid"),
    Index(None, "truck", "at"),
)

# The trackers' fixes, for as long as the yard keeps them.
positions = Table(
    "positions",
    metadata,
    Column("truck", Name("trucks"), primary_key=True),
    Column("at", Moment, primary_key=True),
    Column("lat", Float, nullable=False),
    Column("lon", Float, nullable=False),
    sqlite_with_rowid=False,
)

# Each truck's last fix that can be believed, and what its track says of it.
sightings = Table(
    "sightings",
    metadata,
    Column("truck", Name("trucks"), primary_key=True),
    Column("at", Moment, nullable=False),
    Column("lat", Float, nullable=False),
    Column("lon", Float, nullable=False),
    Column("since", Moment, nullable=False),
    Column("is_loaded", Boolean, nullable=False),
    Column("settled", Moment),
)

# Every try at sending a driver a message.
messages = Table(
    "messages",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("day", Date, nullable=False, index=True),
    Column("kind", Text, nullable=False),
    Column("truck", Name("trucks"), nullable=False),
    Column("address", Text, nullable=False),
    Column("subject", Text, nullable=False),
    Column("text", Text, nullable=False),
    Column("tried_at", Moment, nullable=False),
    Column("tried_by", Text, nullable=False),
    Column("outcome", Text, nullable=False),
    Column("cause", Text),
    # For a truck that has several.
    Column("driver", Text),
)

# Statements that have been paid, each with all that it prints. One that is reopened is only marked.
closings = Table(
    "closings",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("first", Date, nullable=False),
    Column("last", Date, nullable=False),
    Column("closed_at", Moment, nullable=False),
    Column("closed_by", Text, nullable=False),
    Column("reopened_at", Moment),
    Column("reopened_by", Text),
    Column("head", LargeBinary, nullable=False),
    Column("body", LargeBinary, nullable=False),
)
