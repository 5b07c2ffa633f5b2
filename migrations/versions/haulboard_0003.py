"""Let the log hold disputes over tickets, which an older release could not read."""

import sqlalchemy as sa
from alembic import op

revision = "haulboard_0003"
down_revision = "haulboard_0002"


def upgrade() -> None:
    disputes = sa.text("event = 'disputed'")
    op.create_index("ix_entries_disputes", "entries", ["at"], sqlite_where=disputes)
    op.create_index("ix_tickets_entry", "tickets", ["entry"])
