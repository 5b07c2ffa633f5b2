"""Add products, tickets, homes, outages known ahead, and notes that stand.

Columns are only added, so no table is rebuilt and the log keeps its triggers.
"""

import sqlalchemy as sa
from alembic import op

revision = "haulboard_0002"
down_revision = "haulboard_0001"


def upgrade() -> None:
    _widen_log()
    for name in ("product", "ticket", "home"):
        op.add_column("imported_trips", sa.Column(name, sa.Text))
    op.add_column("imported_trips", _flag("assumed"))
    _create_tickets()
    _create_messages()
    op.create_table(
        "ledgers",
        sa.Column("day", sa.Date, primary_key=True),
        sa.Column("last_entry", sa.Integer, nullable=False),
        sa.Column("yard", sa.Integer, sa.ForeignKey("yards.id"), nullable=False),
        sa.Column("body", sa.LargeBinary, nullable=False),
    )
    _create_names()


def _flag(name: str) -> sa.Column[bool]:
    return sa.Column(name, sa.Boolean, nullable=False, server_default=sa.text("0"))


def _widen_log() -> None:
    op.add_column("entries", sa.Column("starts", sa.Integer))
    for name in ("product", "ticket", "home"):
        op.add_column("entries", sa.Column(name, sa.Text))
    for name in ("assumed", "stands"):
        op.add_column("entries", _flag(name))
    for name, columns, where in (
        ("truck_place_starts", ["truck", "place", "starts"], "starts IS NOT NULL"),
        ("ticket", ["ticket"], "ticket IS NOT NULL"),
        ("original", ["original"], "original IS NOT NULL"),
        ("counts", ["place", "at"], "event = 'stock'"),
        ("orders", ["at"], "event = 'order'"),
        ("notes", ["at"], "stands"),
        ("clears", ["time"], "event = 'clear'"),
    ):
        op.create_index(f"ix_entries_{name}", "entries", columns, sqlite_where=sa.text(where))


def _create_names() -> None:
    op.create_table(
        "names",
        sa.Column("section", sa.Text, primary_key=True),
        sa.Column("stored", sa.Text, primary_key=True),
        sa.Column("shown", sa.Text, nullable=False),
        sa.UniqueConstraint("section", "shown", name="uq_names_section_shown"),
    )


def _create_tickets() -> None:
    op.create_table(
        "tickets",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("read_at", sa.Integer, nullable=False),
        sa.Column("number", sa.Text),
        sa.Column("plate", sa.Text, nullable=False),
        sa.Column("at", sa.Integer, nullable=False, index=True),
        sa.Column("left", sa.Integer),
        sa.Column("tonnes", sa.Float),
        sa.Column("landing", sa.Text),
        sa.Column("product", sa.Text),
        sa.Column("voided", sa.Boolean, nullable=False),
        sa.Column("outcome", sa.Text, nullable=False),
        sa.Column("reason", sa.Text),
        sa.Column("entry", sa.Integer, sa.ForeignKey("entries.id")),
    )
    op.create_index("ix_tickets_outcome_at", "tickets", ["outcome", "at"])
    op.create_table(
        "ticket_feeds",
        sa.Column("source", sa.Text, primary_key=True),
        sa.Column("looked_at", sa.Integer, nullable=False),
        sa.Column("trouble", sa.Text),
    )


def _create_messages() -> None:
    op.create_table(
        "messages",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("day", sa.Date, nullable=False, index=True),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("truck", sa.Text, nullable=False),
        sa.Column("address", sa.Text, nullable=False),
        sa.Column("subject", sa.Text, nullable=False),
        sa.Column("text", sa.Text, nullable=False),
        sa.Column("tried_at", sa.Integer, nullable=False),
        sa.Column("tried_by", sa.Text, nullable=False),
        sa.Column("outcome", sa.Text, nullable=False),
        sa.Column("cause", sa.Text),
    )
