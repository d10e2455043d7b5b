"""What two versions of a report say differently."""

from collections.abc import Iterator

from compliance.history.documents import digest
from compliance.records.display import Difference, figure
from reports.snapshot import Block, Content, Facts, Heading, Table, Text, Working


def differences(old: Content, new: Content) -> list[Difference]:
    before, after = _statements(old), _statements(new)
    found = []
    for label in {**before, **after}:
        was, now = before.get(label, []), after.get(label, [])
        gone, come = _missing(was, now), _missing(now, was)
        if gone or come:
            found.append(Difference(label, "\n".join(gone), "\n".join(come)))
    return found


def _missing(statements: list[str], others: list[str]) -> list[str]:
    """Where a line ends is no part of what is stated."""
    said = {tuple(each.split()) for each in others}
    return [each for each in statements if tuple(each.split()) not in said]


def _statements(content: Content) -> dict[str, list[str]]:
    """Everything that a report states, under a label that says where."""
    stated = {label: [value] for label, value in content.cover}
    for section in (*content.sections, *content.appendices):
        place = section.title
        for block in (each for each in section.blocks if each.audience != "public"):
            if isinstance(block, Heading):
                place = f"{section.title} › {block.text.partition(':')[0]}"
            for label, value in _in_block(block):
                stated.setdefault(" › ".join(filter(None, (place, label))), []).append(value)
    stated["Attachments"] = [f"{each.title} ({each.sha256[:12]})" for each in content.attachments]
    for sheet in content.sheets:
        stated[f"Workbook › {sheet.name}"] = [f"{len(sheet.rows):,} rows ({digest(sheet.rows)[:12]})"]
    return stated


def _in_block(block: Block) -> Iterator[tuple[str, str]]:
    match block:
        case Heading() | Text():
            yield "", block.text
        case Facts():
            yield from block.rows
        case Table():
            for name, *cells in block.rows:
                for heading, cell in zip(block.headings[1:], cells, strict=True):
                    yield f"{block.caption} › {name} › {heading}", cell
        case Working():
            for step in block.steps:
                yield step["title"], figure(step["result"])
                for inner in step.get("steps", ()):
                    yield f"{step['title']} › {inner['title']}", figure(inner["result"])
