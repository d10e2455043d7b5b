from datetime import date

import pytest
from django.apps import apps
from django.db.models import prefetch_related_objects

from compliance.jobs.models import Job
from compliance.plant.models import UnitOperation
from compliance.production.models import Product, Recipe
from compliance.records.dates.days import Day
from compliance.records.states import with_parts
from compliance.tenancy.current import NoTenant, WrongTenant, tenant
from compliance.tenancy.models import Organization, TenantModel, guard
from tests import plants

OUR_MODELS = [
    model for model in apps.get_models() if model.__module__.startswith(("compliance.", "reports."))
]
SHARED = {"tenancy.organization", "tenancy.user"}
TENANT_MODELS = [model for model in OUR_MODELS if model._meta.label_lower not in SHARED]


@pytest.mark.parametrize("model", TENANT_MODELS, ids=lambda model: model._meta.label)
def test_no_model_can_be_read_without_a_tenant(db, model):
    assert issubclass(model, TenantModel)
    for manager in (model._default_manager, model._base_manager, *model._meta.managers):
        with pytest.raises(NoTenant):
            manager.count()


def test_nothing_can_be_written_without_a_tenant(db):
    with pytest.raises(NoTenant):
        Product(name="SAN").save()
    with pytest.raises(NoTenant):
        Product.objects.bulk_create([Product(name="SAN")])


def test_a_queryset_belongs_to_whoever_runs_it(org):
    products = Product.objects.all()
    plants.save(Product(name="ours"))
    with tenant(plants.organization("other")):
        plants.save(Product(name="theirs"))
        assert [each.name for each in products.all()] == ["theirs"]
    assert [each.name for each in products.all()] == ["ours"]
    assert Product.objects.across_tenants().count() == 2


def test_subqueries_related_managers_and_prefetches_fail_closed(plant):
    operation = plants.get(UnitOperation, "R-101")
    own_recipes = getattr(operation, Recipe.unit_operation.field.remote_field.get_accessor_name())
    owners = Organization.objects.filter(pk__in=Recipe.objects.values("organization"))
    recipe = Recipe.objects.first()
    reads = [own_recipes.exists, owners.exists]
    assert all(read() for read in reads)
    with tenant(plants.organization("other")):
        assert not any(read() for read in reads)
        prefetch_related_objects([recipe], "product")
        assert not hasattr(recipe, "product")
    with tenant(None):
        for read in reads:
            with pytest.raises(NoTenant):
                read()


def test_bulk_updates_and_deletes_keep_to_the_tenant(org):
    jobs = Job.objects.all()
    Job.objects.create(handler="ours")
    with tenant(plants.organization("other")):
        assert (jobs.update(handler="theirs"), jobs.delete()[0]) == (0, 0)
    assert [job.handler for job in jobs.all()] == ["ours"]


def test_writes_that_reach_another_tenant_are_refused(plant):
    operation = plants.get(UnitOperation, "R-101")
    with tenant(plants.organization("other")):
        theirs = plants.save(Product(name="theirs"))

    def recipe(**product):
        return Recipe(unit_operation=operation, name="X", hap_charged=1, material_charged=2, **product)

    attempts = [
        theirs.save,
        theirs.delete,
        recipe(product=theirs).save,
        recipe(product_id=theirs.pk).save,
        lambda: Recipe.objects.bulk_create([recipe(product_id=theirs.pk)]),
        lambda: Recipe.objects.bulk_create([recipe(product=theirs)]),
        lambda: Recipe.objects.update(product=theirs),
        lambda: plants.save(recipe(product=theirs)),
    ]
    for attempt in attempts:
        with pytest.raises(WrongTenant):
            attempt()
    assert not Recipe.objects.filter(name="X").exists()


def test_the_guard_asks_once_for_all_rows_and_not_for_what_they_hold(plant, django_assert_num_queries):
    operation, products = plants.get(UnitOperation, "R-101"), list(Product.objects.all())
    with django_assert_num_queries(0):
        guard([Recipe(unit_operation=operation, product=product) for product in products])
    with django_assert_num_queries(1):
        guard([Recipe(unit_operation=operation, product_id=product.pk) for product in products * 5])


def test_a_day_reads_a_shared_record_once_and_keeps_one_that_is_held(plant, django_assert_num_queries):
    first, second = (with_parts(Recipe.objects.filter(name="OP-24")).first() for _ in range(2))
    day = Day(date(2026, 6, 1))
    shelved = day(first).unit_operation
    with django_assert_num_queries(0):
        assert day(second).unit_operation is shelved
    edited = Recipe.objects.select_related("unit_operation").get(pk=first.pk)
    edited.unit_operation.name = "Not saved"
    assert day(edited).unit_operation.name == "Not saved"
