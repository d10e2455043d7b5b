"""Refusing a record whose calculation has no answer. One that only waits on another record is stored."""

from contextlib import suppress

from django.core.exceptions import ValidationError
from django.db.models import F

from calculations.epoxy import dioxins, measured_episodes, points, sampling
from calculations.inputs import Missing
from compliance.epoxy import inputs
from compliance.epoxy.models import (
    AtmosphericRelease,
    ExcursionAccount,
    ResinEpisode,
    ResinPoint,
    StackRun,
    StackTest,
)
from compliance.epoxy.models.episodes import INPUTS
from compliance.epoxy.stack_tests import measured_in
from compliance.production.balance_inputs import fields_to_blame
from compliance.records.refusals import blaming


def check_point(point: ResinPoint) -> None:
    # The point may have another day's values, but the episodes that are not retired are today's.
    episodes = ResinEpisode.objects.filter(point=point)
    elsewhere = episodes.exclude(recipe__unit_operation=F("point__unit_operation"))
    if any(not episode.recipe.reaches(episode.operation_id) for episode in elsewhere):
        raise ValidationError({"unit_operation": "Its episodes belong to recipes of another unit operation."})
    if episodes.exclude(point__type=ResinPoint.Type.BATCH_VENT).exists():
        raise ValidationError({"type": "Only a batch vent has episodes. Retire them first."})
    if point.is_tank:
        point.check_equations(point.turnovers)


def check_episode(episode: ResinEpisode) -> None:
    episode.check_balance()
    given = inputs.episode(episode)
    with blaming(**fields_to_blame(episode) | INPUTS.get(episode.method, {})), suppress(Missing):
        if not episode.is_measured:
            points.METHODS[inputs.method(episode)](given)
        else:
            measured_episodes.Profiled.parse({name: given[name] for name in ("minutes", "profile")})
    if given.get("profile") and not episode.profile_basis:
        raise ValidationError({"profile_basis": "Say what the profile rests on, §63.525(e)(2)(iv)."})


def check_run(run: StackRun) -> None:
    given = inputs.run(run)
    measured = run.episode and measured_in(run.test, run.episode)
    with blaming(oxygen_percent="oxygen_percent"), suppress(Missing):
        if run.type == StackTest.Type.DIOXINS:
            dioxins.dioxin_test(dioxins.DioxinTest(runs=[dioxins.Run.parse(given)]))
        elif run.episode is None:
            sampling.Run.parse(given)
        elif not measured:
            raise ValidationError({"episode": "This episode is calculated. Change its method to measured."})
        else:
            points.METHODS["measured"](inputs.episode(measured) | {"runs": [given]})


def check_release(release: AtmosphericRelease) -> None:
    if not release.released.exists():
        raise ValidationError("List each HAP released, with an estimate of its mass.")


def check_account(account: ExcursionAccount) -> None:
    if account.pollutants.exists() and not account.method:
        raise ValidationError({"method": "Describe how the quantities were estimated, §63.528(a)(4)."})
