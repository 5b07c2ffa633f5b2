"""Create the store."""

import sqlalchemy as sa
from alembic import op

revision = "haulboard_0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "yards",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("saved_at", sa.Integer, nullable=False),
        sa.Column("saved_by", sa.Text, nullable=False),
        sa.Column("document", sa.LargeBinary, nullable=False),
    )
    _create_log()
    op.create_table(
        "revisions",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("day", sa.Date, nullable=False, index=True),
        sa.Column("number", sa.Integer, nullable=False),
        sa.Column("planned_at", sa.Integer, nullable=False),
        sa.Column("yard", sa.Integer, sa.ForeignKey("yards.id"), nullable=False),
        sa.Column("last_entry", sa.Integer, nullable=False),
        sa.Column("body", sa.LargeBinary, nullable=False),
    )
    op.create_table(
        "imported_trips",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("truck", sa.Text, nullable=False),
        sa.Column("landing", sa.Text, nullable=False),
        sa.Column("departed", sa.Integer, nullable=False),
        sa.Column("loaded", sa.Integer),
        sa.Column("arrived", sa.Integer, nullable=False, index=True),
        sa.Column("unloaded", sa.Integer),
        sa.Column("planned", sa.Integer),
        sa.Column("tonnes", sa.Float),
        sa.Column("empty", sa.Boolean, nullable=False),
        sa.UniqueConstraint("truck", "departed"),
    )


def _create_log() -> None:
    op.create_table(
        "actions",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("reverts", sa.Integer, sa.ForeignKey("actions.id")),
        sa.Column("recorded_at", sa.Integer, nullable=False),
        sa.Column("recorded_by", sa.Text, nullable=False),
    )
    op.create_table(
        "entries",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("action", sa.Integer, sa.ForeignKey("actions.id"), nullable=False, index=True),
        sa.Column("uid", sa.Text),
        sa.Column("event", sa.Text, nullable=False),
        sa.Column("at", sa.Integer, nullable=False, index=True),
        sa.Column("truck", sa.Text),
        sa.Column("place", sa.Text),
        sa.Column("time", sa.Integer),
        sa.Column("empty", sa.Boolean, nullable=False),
        sa.Column("tonnes", sa.Float),
        sa.Column("loads", sa.Integer),
        sa.Column("text", sa.Text),
        sa.Column("original", sa.Integer, sa.ForeignKey("entries.id")),
        sa.Column("target", sa.Integer, sa.ForeignKey("entries.id")),
        sa.UniqueConstraint("uid"),
    )
    op.create_index("ix_entries_truck_at", "entries", ["truck", "at"])
    for columns, where in (
        (["place", "at"], "event IN ('close', 'open')"),
        (["time", "at"], "event = 'pin'"),
        (["target"], "target IS NOT NULL"),
    ):
        name = "_".join(["ix_entries", *columns])
        op.create_index(name, "entries", columns, sqlite_where=sa.text(where))
    for table in ("actions", "entries"):
        for verb in ("UPDATE", "DELETE"):
            op.execute(
                f"CREATE TRIGGER {table}_no_{verb.lower()} BEFORE {verb} ON {table} "
                "BEGIN SELECT RAISE(ABORT, 'the log is append-only'); END"
            )
