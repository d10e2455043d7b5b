"""Telling what a file is by its contents, and getting its tables."""

import io
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from compliance.imports.faults import Remark, Remarks, Unloadable, unloadable
from compliance.imports.reading import delimited, limits, text, workbooks
from compliance.imports.reading.tables import Table

SUFFIXES = (".csv", ".tsv", ".tab", ".txt", ".xlsx", ".xlsm", ".xls")
OTHER_SPREADSHEETS = (".ods", ".fods", ".xlsb", ".xltx", ".numbers", ".dbf", ".zip")
"""Files that may well hold a table, and so are not passed over as a letter or a picture is."""
ZIP, COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class File:
    name: str
    content: bytes


def printable(name: str) -> str:
    return "".join(character if character.isprintable() else "_" for character in name)[-200:]


def bundle(name: str, files: Sequence[File]) -> File:
    """Several files as one zip, which is the same whenever they are."""
    with ZipFile(output := io.BytesIO(), "w") as archive:
        for file in files:
            archive.writestr(ZipInfo(file.name), file.content, ZIP_DEFLATED)
    return File(f"{name}.zip", output.getvalue())


def at(path: Path) -> File:
    """A file, or a folder as a zip. What is no table goes in by name alone, to be reported as left out."""
    name = printable(path.resolve().name)
    if not path.exists():
        raise unloadable(printable(str(path)), "There is no such file or folder.")
    if not path.is_dir():
        with path.open("rb") as stream:
            content = stream.read(limits.FILE_MB * limits.MB + 1)
        limits.check_size(name, len(content))
        return File(name, content)
    entries = sorted(path.iterdir())
    wanted = [entry for entry in entries if entry.is_file() and entry.suffix.lower() in SUFFIXES]
    limits.check_size(name, sum(entry.stat().st_size for entry in wanted))
    return bundle(
        name,
        [File(printable(entry.name), entry.read_bytes() if entry in wanted else b"") for entry in entries],
    )


def read(file: File, remarks: Remarks, encoding: str = "") -> list[Table]:
    """The tables of a text file, a workbook, or a zip of those. Raises `Unloadable` if any is unreadable."""
    limits.check_size(file.name, len(file.content))
    budget, found, failures = limits.Budget(), [], Remarks()
    for member in _members(file, budget, remarks) if _is_folder(file) else [file]:
        try:
            found += _tables(member, encoding, budget, remarks)
        except Unloadable as error:
            budget.spend(member.name)  # Past a limit, the other files are not worth unpacking.
            failures.take(error)
    if failures.blocking:
        raise Unloadable(sorted(failures.faults), failures.questions.values())
    if not found:
        raise unloadable(file.name, "There are no tables in this. Ventbook reads CSV, TSV, xlsx and xls.")
    return found


def _archive(file: File) -> ZipFile:
    # The list of files is read whole on opening, so it is counted before.
    if file.content.count(b"PK\x01\x02") > 10 * limits.FILES:
        raise unloadable(file.name, f"This holds more than the limit of {limits.FILES} files.")
    try:
        archive = ZipFile(io.BytesIO(file.content))
    except (BadZipFile, ValueError, NotImplementedError):
        raise unloadable(file.name, "The file is damaged or cut short. Save or download it again.") from None
    # Other methods unpack a whole block at once, whatever size the zip states.
    if any(member.compress_type not in (ZIP_STORED, ZIP_DEFLATED) for member in archive.infolist()):
        raise unloadable(
            file.name, "This zip has a password or an unusual compression. Zip it again plainly."
        )
    return archive


def _is_folder(file: File) -> bool:
    if not file.content.startswith((ZIP, b"PK\x05\x06")):
        return False
    names = _archive(file).namelist()
    return "[Content_Types].xml" not in names and "mimetype" not in names


def _members(file: File, budget: limits.Budget, remarks: Remarks) -> Iterator[File]:
    archive, wanted = _archive(file), []
    for member in archive.infolist():
        path = PurePosixPath(printable(member.filename).replace("\\", "/"))
        if member.filename.endswith("/") or "__MACOSX" in path.parts or path.name.startswith((".", "~$")):
            continue
        if path.suffix.lower() in SUFFIXES:
            limits.check_size(str(path), member.file_size)
            budget.spend(file.name, unpacked=member.file_size)
            wanted.append((str(path), member))
        elif path.suffix.lower() in OTHER_SPREADSHEETS:
            message = "Ventbook cannot read this. Save it as xlsx or CSV, or take it out of the folder."
            raise unloadable(str(path), message)
        else:
            remarks.note(
                Remark(str(path), message="This is not a CSV, TSV, xlsx or xls file. It was left out.")
            )
    if len(wanted) > limits.FILES:
        raise unloadable(file.name, f"This holds more than the limit of {limits.FILES} files.")
    for name, member in wanted:
        try:
            with archive.open(member) as stream:
                content = stream.read(member.file_size + 1)
        except (BadZipFile, RuntimeError, EOFError, ValueError, zlib.error):
            raise unloadable(name, "This cannot be unpacked: the zip is damaged or has a password.") from None
        yield File(name, content)


def _tables(file: File, encoding: str, budget: limits.Budget, remarks: Remarks) -> list[Table]:
    if file.content.startswith(COMPOUND_FILE):
        from compliance.imports.reading import xls  # Most commands never need the workbook libraries.

        return workbooks.tables(file.name, xls.sheets(file.name, file.content, budget), remarks)
    if file.content.startswith(ZIP):
        from compliance.imports.reading import xlsx

        parts = _archive(file).infolist()
        if not any(part.filename.startswith("xl/") and part.filename.endswith("book.xml") for part in parts):
            raise unloadable(file.name, "This is not a workbook that Ventbook reads. Save it as xlsx or CSV.")
        budget.spend(file.name, unpacked=sum(part.file_size for part in parts))
        return workbooks.tables(file.name, xlsx.sheets(file.name, file.content, budget), remarks)
    table = delimited.table(file.name, text.decode(file.name, file.content, encoding), budget)
    if next(table.rows(), None) is None:
        raise unloadable(file.name, "The file is empty.")
    return [table]
