from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import Model, QuerySet

from compliance.tenancy.current import current_organization
from compliance.tenancy.models import tenant_relations


class KeysFirst(Paginator):
    """Sorts the keys alone, and joins other tables only to the rows of the page."""

    def page(self, number: int | str) -> Page:
        page, every = super().page(number), self.object_list
        if isinstance(every, QuerySet) and every.query.select_related and self.count:
            own = _led_by_its_order(every)[page.start_index() - 1 : page.end_index()]
            found = _unfiltered(every).in_bulk(keys := list(own.values_list("pk", flat=True)))
            page.object_list = [found[key] for key in keys if key in found]
        return page


def _led_by_its_order(rows: QuerySet[Any]) -> QuerySet[Any]:
    """Rows that are sorted by a foreign key can be read by its target's index, which starts with the tenant.

    The condition is true of every row, and would only slow counting them.
    """
    model: type[Model] = rows.model
    first = str(next(iter(rows.query.order_by), "")).removeprefix("-")
    if any(each.name == first and not each.null for each in tenant_relations(model)):
        return rows.filter(**{f"{first}__organization": current_organization()})
    return rows


def _unfiltered(rows: QuerySet[Any]) -> QuerySet[Any]:
    """With the filters as well as the keys, PostgreSQL expects one row, and may take seconds over fifty."""
    rows = rows.order_by()
    rows.query.clear_where()
    return rows.filter(organization=current_organization())
