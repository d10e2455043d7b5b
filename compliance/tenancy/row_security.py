"""PostgreSQL's row-level security: a second guard, for SQL that slips past the tenant's querysets.

Every tenant table has a policy that compares its rows with the setting `ventbook.tenant`. Each statement
sets that itself, in the same message to the server, so there is no state to go stale after a rollback or on
a reused connection, and no extra round trip.
"""

import re
from collections.abc import Callable, Sequence
from typing import Any

from django.apps import apps
from django.core import checks
from django.db import connections, transaction

from compliance.tenancy.current import ACROSS_TENANTS, current_key
from compliance.tenancy.models import TenantModel

POLICY = "ventbook_tenant"
# The subqueries make PostgreSQL read the setting once for a statement, not once for each row.
CONDITION = (
    "organization_id = (SELECT nullif(nullif(current_setting('ventbook.tenant', true), ''), '*')::bigint) "
    "OR (SELECT current_setting('ventbook.tenant', true) = '*')"
)
_TOUCHES_ROWS = re.compile(r"[\s(]*(SELECT|INSERT|UPDATE|DELETE|WITH|EXPLAIN)\b", re.IGNORECASE)


def name_the_tenant(execute: Callable[..., Any], sql: Any, params: Any, many: bool, context: Any) -> Any:
    if not (isinstance(sql, str) and _TOUCHES_ROWS.match(sql)):
        return execute(sql, params, many, context)
    setting = f"ventbook.tenant = '{'*' if ACROSS_TENANTS in sql else int(current_key() or 0)}'"
    cursor, connection = context["cursor"].cursor, context["connection"]
    if many or hasattr(cursor, "name"):  # A batch or a server-side cursor takes only one statement.
        with connection.wrap_database_errors:
            connection.connection.execute(f"SET {'SESSION' if connection.autocommit else 'LOCAL'} {setting}")
        return execute(sql, params, many, context)
    result = execute(f"SET LOCAL {setting}; {sql}", params, many, context)
    cursor.nextset()
    return result


def watch(connection: Any, **signal: Any) -> None:
    if connection.vendor == "postgresql" and name_the_tenant not in connection.execute_wrappers:
        connection.execute_wrappers.insert(0, name_the_tenant)  # Others are pushed and popped at the end.


def _tables(using: str) -> list[str]:
    if (connection := connections[using]).vendor != "postgresql":
        return []
    wanted = {model._meta.db_table for model in apps.get_models() if issubclass(model, TenantModel)}
    return sorted(wanted.intersection(connection.introspection.table_names()))


def lift(*, using: str, plan: object = None, **signal: Any) -> None:
    """Let migrations see every row, and alter the column that the policy names."""
    with transaction.atomic(using), connections[using].cursor() as cursor:
        for table in _tables(using) if plan else ():
            cursor.execute(f"ALTER TABLE {table} DISABLE ROW LEVEL SECURITY")
            cursor.execute(f"DROP POLICY IF EXISTS {POLICY} ON {table}")


def install(*, using: str, **signal: Any) -> None:
    with transaction.atomic(using), connections[using].cursor() as cursor:
        for table in unguarded(using):
            cursor.execute(f"DROP POLICY IF EXISTS {POLICY} ON {table}")
            cursor.execute(f"CREATE POLICY {POLICY} ON {table} USING ({CONDITION})")
            # Without FORCE, the tables' owner would be exempt.
            cursor.execute(f"ALTER TABLE {table} ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY")


def unguarded(using: str) -> list[str]:
    if not (tables := _tables(using)):
        return []
    with connections[using].cursor() as cursor:
        cursor.execute(
            "SELECT relname FROM pg_class JOIN pg_policy ON polrelid = pg_class.oid WHERE polname = %s "
            "AND relrowsecurity AND relforcerowsecurity AND pg_table_is_visible(pg_class.oid)",
            [POLICY],
        )
        return sorted(set(tables) - {name for (name,) in cursor.fetchall()})


def check(*, databases: Sequence[str] | None, **options: Any) -> list[checks.CheckMessage]:
    """For `check --deploy --database default`."""
    found: list[checks.CheckMessage] = []
    for using in databases or ():
        if tables := unguarded(using):
            message = f"Row-level security is off for {', '.join(tables)}."
            found.append(checks.Warning(message, hint="Run: ventbook migrate", id="tenancy.W001"))
        if connections[using].vendor == "postgresql" and _is_exempt(using):
            message = "Row-level security does not bind this database role."
            hint = "Connect as a role that is neither SUPERUSER nor BYPASSRLS."
            found.append(checks.Warning(message, hint=hint, id="tenancy.W002"))
    return found


def _is_exempt(using: str) -> bool:
    with connections[using].cursor() as cursor:
        cursor.execute("SELECT rolsuper OR rolbypassrls FROM pg_roles WHERE rolname = current_user")
        return bool(cursor.fetchone()[0])
