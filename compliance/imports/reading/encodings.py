"""Bytes as text."""

import codecs
import re
from contextlib import suppress

from compliance.imports.faults import Question, Remark, Remarks, Unloadable, quoted, unloadable

MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "gbk": "Simplified Chinese",
    "cp932": "Japanese",
    "cp949": "Korean",
    "mac_roman": "Old Macintosh",
}
# Western text has an accent or a degree sign here and there. Other scripts have runs of high bytes, and
# Windows-1252 would turn them into letters and signs that no plant writes.
NOT_WESTERN = re.compile(rb"[\x80-\x9f\xa1-\xff]{4}|[\x81-\x84\x86-\x90\x98\x9b\x9d\xa1\xa4\xa6\xa8\xac\xaf]")
WESTERN_UTF8 = re.compile(rb"[\xc2\xc3][\x80-\xbf]|\xe2\x80[\x80-\xbf]")


def decode(name: str, content: bytes, given: str, remarks: Remarks) -> str:
    """`given` is for files that are not Unicode, so that one answer serves a folder of mixed files."""
    if marked := marked_encoding(content):
        return _strictly(name, content, marked)
    try:
        return content.decode()
    except UnicodeDecodeError as error:
        first = error.start
    if given:
        return _strictly(name, content, given)
    if not NOT_WESTERN.search(content) and not WESTERN_UTF8.search(content):
        text = content.decode("cp1252")
        sample = quoted(text[max(first - 15, 0) : first + 15].replace("\r", "").replace("\n", " "))
        remarks.note(Remark(name, message=f"This is not UTF-8, and was read as Windows-1252: {sample}."))
        return text
    raise Unloadable(questions=[_question(name, content, first)])


def marked_encoding(content: bytes) -> str:
    if marked := next((encoding for mark, encoding in MARKS.items() if content.startswith(mark)), ""):
        return marked
    for encoding, high_bytes in (("utf-16-le", content[1:200:2]), ("utf-16-be", content[:200:2])):
        if high_bytes.count(0) > 0.8 * len(high_bytes):
            return encoding
    return ""


def _strictly(name: str, content: bytes, encoding: str) -> str:
    try:
        text = content.decode(encoding)
        text.encode()  # Some codecs let half of a surrogate pair through.
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise unloadable(name, f"This is not text in {encoding}. Save it again as UTF-8.", line) from None
    except (LookupError, ValueError):
        raise unloadable(name, f"{quoted(encoding)} is not an encoding, such as cp1252.") from None
    return text


def _question(name: str, content: bytes, first: int) -> Question:
    start = max(content.rfind(each, 0, first) for each in (b"\n", b",", b";", b"\t")) + 1
    sample = re.split(rb"[\r\n,;\t]", content[start : start + 60])[0]
    choices = {}
    for encoding, script in CODE_PAGES.items():
        with suppress(UnicodeDecodeError):
            content.decode(encoding)
            choices[encoding] = f"{script}: {quoted(sample.decode(encoding, 'ignore'))}"
    message = (
        f"{quoted(sample.decode(errors='replace'))} is not UTF-8, and the file does not say which encoding "
        "it has. It can be saved again as UTF-8."
    )
    return Question(Remark(name, content.count(b"\n", 0, first) + 1, message=message), "encoding", choices)
