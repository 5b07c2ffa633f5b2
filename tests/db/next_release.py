"""A make-believe next release, whose one migration rebuilds a table that others refer to."""

from haulboard.db import schema

MIGRATION = """
import sqlalchemy as sa
from alembic import op

revision = "haulboard_next"
down_revision = "{latest}"


def upgrade():
    with op.batch_alter_table("yards", recreate="always") as yards:
        yards.add_column(sa.Column("remark", sa.Text))
    with op.batch_alter_table("imported_trips") as trips:
        trips.drop_constraint("uq_imported_trips_truck_departed")
    {last_step}
"""


def pretend(monkeypatch, folder, last_step="pass"):
    folder.mkdir(exist_ok=True)
    source = MIGRATION.format(latest=schema.FORMATS[-1], last_step=last_step)
    (folder / "haulboard_next.py").write_text(source)
    real = schema.alembic_config

    def config(connection=None):
        made = real(connection)
        made.set_main_option("path_separator", "newline")
        made.set_main_option("version_locations", f"haulboard.migrations:versions\n{folder}")
        return made

    monkeypatch.setattr(schema, "alembic_config", config)
    monkeypatch.setattr(schema, "FORMATS", (*schema.FORMATS, "haulboard_next"))
