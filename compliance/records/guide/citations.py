"""Links from citations to their paragraphs in the eCFR. Permits cite other codes too, which get none."""

import re

from django.utils.html import conditional_escape, format_html
from django.utils.safestring import SafeString, mark_safe

AIR_PARTS = {"2", "3", "51", "52", "60", "61", "63", "64", "65", "68", "70", "71"}
"""The parts of 40 CFR that a section is taken to be in when no code is named."""

SECTION = r"(?P<section>(?P<part>\d+)\.\d+(?:-\d\d?(?!\.?\d))?[a-z]?)(?!\w|\.\d)"
CITATION = re.compile(rf"§{SECTION}(?P<paragraph>(?:\([0-9A-Za-z]+\))*)")

CODE = r"\d ?C\.?F\.?R\.?|U\.?S\.?C\.?|[A-Z.]{1,4}A\.?C\.?|\d [A-Z]{1,4}(?:R|RR)|Code|Regs?\.|Stat\."
"""How the name of a code ends: 29 CFR, 30 TAC, 6 NYCRR, 25 Pa. Code."""
AFTER_A_CODE = re.compile(
    rf"(?P<title>\d*)(?P<code>{CODE})(?:,? (?:Part|Chapter|Ch\.) \w+| [A-Z\d:.]+)?,? ?§?$"
)
IN_A_LIST = re.compile(r"(?:[ ,–-]|\([0-9A-Za-z]+\)|and|or|to|through)*")
LOOKING_BACK = 40


def _code_named(before: str) -> str:
    """
    >>> _code_named("under 29 C.F.R. "), _code_named("See ")
    ('29CFR', '')
    """
    found = AFTER_A_CODE.search(before[-LOOKING_BACK:])
    return re.sub(r"[ .]", "", found["title"] + found["code"]) if found else ""


def _link(citation: re.Match[str]) -> str:
    section, paragraph = citation["section"], citation["paragraph"]
    url = f"https://www.ecfr.gov/current/title-40/section-{section}"
    url += f"#p-{section}{paragraph}" if paragraph else ""
    # A new tab, so that looking up a paragraph does not cost a half-filled form.
    return format_html(
        '<a class="citation" href="{}" target="_blank" rel="noreferrer">{}</a>', url, citation[0]
    )


def linked(text: object) -> SafeString:
    """Text as HTML, with each citation of 40 CFR a link. What is HTML already is left alone."""
    html = conditional_escape(str(text))
    if "<" in html:
        return html
    pieces, end, code = [], 0, ""
    for citation in CITATION.finditer(html):
        between, end = html[end : citation.start()], citation.end()
        if not IN_A_LIST.fullmatch(between):  # Or it is in the same code as the last.
            code = _code_named(between)
        is_ours = code == "40CFR" if code else citation["part"] in AIR_PARTS
        pieces += [between, _link(citation) if is_ours else citation[0]]
    return mark_safe("".join([*pieces, html[end:]]))
