"""The same SQL as Django's, compiled with less work for the wide joins that records are read with."""

from collections.abc import Callable
from functools import cache
from typing import Any

from django.db import connections
from django.db.models.expressions import Col
from django.db.models.sql import Query
from django.db.models.sql.compiler import SQLCompiler


class RowCompiler(SQLCompiler):
    def compile(self, node: Any) -> Any:
        """Nearly every node is a plain column, which no database writes in a way of its own."""
        if type(node) is Col and node.alias:
            column = self.connection.ops.quote_name(node.target.column)
            return f"{self.quote_name_unless_alias(node.alias)}.{column}", []
        return super().compile(node)

    def get_order_by(self) -> Any:
        """Django indexes every selected column, in case the ordering names one by its alias.

        That is a large part of compiling a wide query, and whole rows have no aliases.
        """
        query = self.query
        if not query.default_cols or query.annotation_select or query.extra_select or query.combinator:
            return super().get_order_by()
        selected, self.select = self.select, []
        try:
            return super().get_order_by()
        finally:
            self.select = selected


@cache
def _over(backends: type[SQLCompiler]) -> Callable[..., SQLCompiler]:
    return type("RowCompiler", (RowCompiler, backends), {})


class RowQuery(Query):
    def get_compiler(
        self, using: Any = None, connection: Any = None, elide_empty: bool = True
    ) -> SQLCompiler:
        connection = connections[using] if using else connection
        return _over(connection.ops.compiler(self.compiler))(self, connection, using, elide_empty)
