"""Let reports, tickets, messages and imported trips name their mill and their driver, and keep
closed statements.

Columns are only added, so no table is rebuilt and the log keeps its triggers.
"""

import sqlalchemy as sa
from alembic import op

revision = "haulboard_0004"
down_revision = "haulboard_0003"


def upgrade() -> None:
    for name in ("mill", "driver"):
        op.add_column("entries", sa.Column(name, sa.Text))
    saws = sa.text("event IN ('stop', 'start')")
    op.create_index("ix_entries_saws", "entries", ["at", "mill", "product"], sqlite_where=saws)
    for name in ("mill", "last_mill", "driver"):
        op.add_column("imported_trips", sa.Column(name, sa.Text))
    op.add_column(
        "imported_trips",
        sa.Column("arrival_assumed", sa.Boolean, nullable=False, server_default=sa.text("0")),
    )
    the_yard = sa.text("'yard'")
    op.add_column("tickets", sa.Column("mill", sa.Text, nullable=False, server_default=the_yard))
    op.add_column("ticket_feeds", sa.Column("mill", sa.Text, server_default=the_yard))
    op.add_column("messages", sa.Column("driver", sa.Text))
    _add_positions()
    op.create_table(
        "closings",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("first", sa.Date, nullable=False),
        sa.Column("last", sa.Date, nullable=False),
        sa.Column("closed_at", sa.Integer, nullable=False),
        sa.Column("closed_by", sa.Text, nullable=False),
        sa.Column("reopened_at", sa.Integer),
        sa.Column("reopened_by", sa.Text),
        sa.Column("head", sa.LargeBinary, nullable=False),
        sa.Column("body", sa.LargeBinary, nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_closings"),
    )
    op.create_table(
        "imports",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("earliest", sa.Integer),
        sa.PrimaryKeyConstraint("id", name="pk_imports"),
    )
    op.add_column("entries", sa.Column("answer", sa.Text))
    op.create_table(
        "replies",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("uid", sa.Text, nullable=False),
        sa.Column("truck", sa.Text, nullable=False),
        sa.Column("driver", sa.Text),
        sa.Column("at", sa.Integer, nullable=False),
        sa.Column("text", sa.Text, nullable=False),
        sa.Column("heard_at", sa.Integer, nullable=False),
        sa.Column("outcome", sa.Text, nullable=False),
        sa.Column("answer", sa.Text, nullable=False),
        sa.Column("note", sa.Integer),
        sa.PrimaryKeyConstraint("id", name="pk_replies"),
        sa.ForeignKeyConstraint(["note"], ["entries.id"], name="fk_replies_note"),
        sa.UniqueConstraint("uid", name="uq_replies_uid"),
    )
    op.create_index("ix_replies_heard_at", "replies", ["heard_at"])
    op.create_index("ix_replies_truck_at", "replies", ["truck", "at"])
    op.create_table(
        "sources",
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("looked_at", sa.Integer, nullable=False),
        sa.Column("trouble", sa.Text),
        sa.PrimaryKeyConstraint("name", name="pk_sources"),
    )


def _add_positions() -> None:
    op.add_column(
        "entries", sa.Column("tracked", sa.Boolean, nullable=False, server_default=sa.text("0"))
    )
    op.create_table(
        "positions",
        sa.Column("truck", sa.Text, nullable=False),
        sa.Column("at", sa.Integer, nullable=False),
        sa.Column("lat", sa.Float, nullable=False),
        sa.Column("lon", sa.Float, nullable=False),
        sa.PrimaryKeyConstraint("truck", "at", name="pk_positions"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "sightings",
        sa.Column("truck", sa.Text, nullable=False),
        sa.Column("at", sa.Integer, nullable=False),
        sa.Column("lat", sa.Float, nullable=False),
        sa.Column("lon", sa.Float, nullable=False),
        sa.Column("since", sa.Integer, nullable=False),
        sa.Column("is_loaded", sa.Boolean, nullable=False),
        sa.Column("settled", sa.Integer),
        sa.PrimaryKeyConstraint("truck", name="pk_sightings"),
    )
