from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, nullcontext
from pathlib import Path
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management import CommandError
from django.db import transaction
from tqdm import tqdm

from compliance.accounts import organizations
from compliance.imports import hooks, importing, mappings
from compliance.imports.answers import Answers
from compliance.imports.cells import NON_DETECTS
from compliance.imports.faults import Unloadable
from compliance.imports.loading import NotLoaded, Progress
from compliance.imports.outcomes import ImportOutcome
from compliance.imports.reading import files
from compliance.imports.storing import TODAYS_VALUES
from compliance.jobs.commands import JobsCommand
from compliance.jobs.queue import in_this_process
from compliance.tenancy.commands import add_organization_argument, day, operator, organization_named
from compliance.tenancy.current import tenant
from compliance.tenancy.models import Organization, time_zones


def pair(text: str) -> tuple[str, str]:
    heading, _, value = text.rpartition("=")
    if not (heading and value):
        raise ArgumentTypeError(f"“{text}” is not a heading, an equals sign and a value")
    return heading.strip(), value.strip()


def mapping_name(text: str) -> str:
    if len(text) > 100 or not text.isprintable():
        raise ArgumentTypeError("a mapping's name is one line of up to 100 characters")
    return text.strip()


def table(text: str) -> tuple[str, str]:
    return pair(text) if "=" in text else ("", text)


def time_zone(text: str) -> str:
    if text and text not in dict(time_zones()):
        raise ArgumentTypeError(f"“{text}” is not a time zone, such as UTC or Etc/GMT+6")
    return text


BY_SUBJECT = (
    ("table", table, "[FILE=]TABLE", "what a file or sheet holds, or skip"),
    ("heading-row", table, "[FILE=]ROW", "the row of a sheet's headings, or their two rows, as in 3-4"),
    ("column", pair, "HEADING=COLUMN", "what a heading stands for, or skip"),
    ("unit", pair, "HEADING=UNIT", "the unit of numbers that have none"),
    ("constant", pair, "COLUMN=VALUE", "for a missing column: a value, {sheet} or {Another heading}"),
    ("sum", pair, "HEADING+HEADING=ANSWER", "how columns make one amount: zero, filled or same"),
    ("value", pair, "COLUMN:TEXT=MEANING", "the record or choice that a cell's text stands for"),
    ("row", pair, "FILE:ROW=ANSWER", "the answer for one row, where the load asks"),
    (
        "meaning",
        pair,
        "NAME=ANSWER",
        "what a chemical's name, a code or a time stands for, where the load asks",
    ),
)
"""The options that may be given once for each sheet, column or value."""


def _topic(option: str) -> str:
    return f"{option.replace('-', '_')}s"


class Command(JobsCommand):
    help = "Load a folder, zip or workbook of tables, one table or a historian export: all of it, or nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("path", type=Path)
        add_organization_argument(parser)
        add("--create", action="store_true", help="create the organization if there is none")
        add("--dry-run", action="store_true", help="show what would change, but store nothing")
        add(
            "--effective-on",
            type=day,
            metavar="DATE",
            help="the day on which the plant changed, past or future; by default, today",
        )
        add(
            "--corrects",
            action="store_const",
            const=True,
            help="the records were wrong: replace the values of that day for as long as they stood",
        )
        add(
            "--todays-values",
            choices=list(TODAYS_VALUES),
            default="",
            help="whether a cell with today's value keeps or sets the value of --effective-on",
        )
        add(
            "--mapping",
            type=mapping_name,
            default="",
            metavar="NAME",
            help="the saved mapping to use, and under which to save these answers",
        )
        add("--reason", default="", help="kept in the history")
        add("--date-order", choices=["mdy", "dmy"], default="", help="for dates like 03/04/2026")
        add("--decimal", choices=["point", "comma"], default="", help="for numbers like 1,234")
        add("--encoding", default="", help="for text in neither Unicode nor Windows-1252, such as cp1251")
        add("--mixed-dates", choices=["keep", "swap"], default="", help="for dates that Excel half converted")
        for name in ("hidden-sheets", "hidden-rows", "struck-rows"):
            add(f"--{name}", choices=["read", "skip"], default="", help="whether they count")
        add("--non-detects", choices=list(NON_DETECTS), default="", help="what <0.5 and ND count as")
        add(
            "--moved-rows",
            choices=["correct", "add", "skip"],
            default="",
            help="for rows with a stored record's name but another time, as when a batch number is reused",
        )
        add(
            "--similar-rows",
            choices=["correct", "add", "skip"],
            default="",
            help="for rows that look like a stored record under another key",
        )
        add(
            "--later-edits",
            choices=["keep", "replace"],
            default="",
            help="for cells that would undo an edit made in Ventbook",
        )
        add("--time-zone", type=time_zone, default="", help="of a historian's times, if it is not the site's")
        for name, kind, metavar, text in BY_SUBJECT:
            add(
                f"--{name}",
                dest=_topic(name),
                type=kind,
                action="append",
                default=[],
                metavar=metavar,
                help=text,
            )

    def handle(self, *, path: Path, org: str, create: bool, dry_run: bool, **options: Any) -> None:
        options |= {_topic(name): dict(options[_topic(name)]) for name, *_ in BY_SUBJECT}
        answers = Answers(**{name: options[name] for name in Answers.model_fields if name in options})
        try:
            file = files.at(path)
            # The jobs run after the transaction, but inside the tenant that it may have created.
            is_new = create and not Organization.objects.filter(slug=org).exists()
            founding = transaction.atomic() if is_new else nullcontext()
            with ExitStack() as afterwards, founding, _progress_bar() as progress:
                afterwards.enter_context(tenant(_organization(org, is_new=is_new)))
                afterwards.enter_context(in_this_process())
                _check_mapping(answers)
                if not dry_run:
                    _, outcome = importing.load(operator(), file, answers, progress)
                elif not (outcome := importing.preview(operator(), file, answers, progress)).loadable:
                    raise NotLoaded(outcome)
                if is_new:
                    transaction.set_rollback(dry_run)
        except (NotLoaded, Unloadable) as refusal:
            outcome = refusal.outcome if isinstance(refusal, NotLoaded) else ImportOutcome()
            if not any(table.holds for table in outcome.tables) and (
                lines := _other_file(path, org, answers, options["time_zone"], dry_run=dry_run)
            ):
                self.stdout.write("\n".join(lines))
                return
            for note in outcome.notes:
                self.stdout.write(f"Note: {note}")
            if not dry_run and (organization := Organization.objects.filter(slug=org).first()):
                with tenant(organization):
                    mappings.keep(operator(), answers, outcome)
                    outcome = importing.with_mappings_offered(answers, outcome)
            obstacles = "\n".join(_obstacles(outcome, every=options["verbosity"] > 1))
            raise CommandError(f"Nothing was loaded.\n{obstacles or refusal}") from None
        self.stdout.write("\n".join(_report(outcome, dry_run=dry_run)))


def _check_mapping(answers: Answers) -> None:
    try:
        mappings.check_known(answers)
    except ValidationError as error:
        raise CommandError(error.messages[0]) from None


def _obstacles(outcome: ImportOutcome, *, every: bool) -> Iterator[str]:
    """The questions, and the errors by cause."""
    yield from map(str, outcome.questions)
    for cause in outcome.causes:
        yield from map(str, cause.first)
        more = " Give -v 2 to list them all." if cause.count > len(cause.first) and not every else ""
        options = f" {cause.question.options}" if cause.question else ""
        count = f"{cause.count:,} {'errors' if cause.count > 1 else 'error'} of this kind."
        yield f"  {count} {cause.remedy}{options}{more}"
    if every and outcome.faults:
        yield from ("Every error:", *map(str, outcome.faults))


def _other_file(path: Path, slug: str, answers: Answers, zone: str, *, dry_run: bool) -> list[str] | None:
    if not (organization := Organization.objects.filter(slug=slug).first()):
        return None
    try:
        with tenant(organization), in_this_process():
            return hooks.load_other_file(operator(), path, answers, zone, dry_run)
    except Unloadable as refusal:
        raise CommandError(f"Nothing was loaded.\n{refusal}") from None


def _report(outcome: ImportOutcome, *, dry_run: bool) -> Iterator[str]:
    yield from (f"Note: {note}" for note in outcome.notes)
    for tally in outcome.tallies:
        yield str(tally)
        for record in tally.first_changed if dry_run else ():
            words = (f"{d.label}: {d.before or 'empty'} → {d.after or 'empty'}" for d in record.differences)
            yield f"  {record.name}: {'; '.join(words)}"
    yield from map(str, outcome.statuses)
    yield from map(str, outcome.effects)
    yield from (f"Warning: {warning}" for warning in outcome.warnings)
    if dry_run:
        yield "This was a dry run: nothing was stored."
    elif not outcome.changes_something:
        yield "Nothing changed."


@contextmanager
def _progress_bar() -> Iterator[Progress]:
    """Shown only on a terminal, and only once the load has taken a second."""
    with tqdm(unit=" rows", disable=None, leave=False, delay=1) as bar:

        def show(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        yield show


def _organization(slug: str, *, is_new: bool) -> Organization:
    if not is_new:
        return organization_named(slug, "--create makes it.")
    try:
        return organizations.found(operator(), Organization(slug=slug, name=slug))
    except ValidationError as error:
        raise CommandError(f"--org {slug}: {error.messages[0]}") from None
