"""Runs migrations on the connection that `haulboard.db.schema` hands over, in its transaction."""

from alembic import context

from haulboard.db.tables import metadata

context.configure(
    connection=context.config.attributes["connection"],
    target_metadata=metadata,
    render_as_batch=True,
    transactional_ddl=True,
)
with context.begin_transaction():
    context.run_migrations()
