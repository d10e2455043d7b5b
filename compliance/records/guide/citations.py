"""Links from citations to their paragraphs in the eCFR."""

import re

from django.utils.html import conditional_escape, format_html
from django.utils.safestring import SafeString, mark_safe

CITATION = re.compile(r"§(\d+\.\d+)((?:\([0-9A-Za-z]+\))*)")


def _link(citation: re.Match[str]) -> str:
    section, paragraph = citation.groups()
    url = f"https://www.ecfr.gov/current/title-40/section-{section}"
    url += f"#p-{section}{paragraph}" if paragraph else ""
    # A new tab, so that looking up a paragraph does not cost a half-filled form.
    return format_html(
        '<a class="citation" href="{}" target="_blank" rel="noreferrer">{}</a>', url, citation[0]
    )


def linked(text: object) -> SafeString:
    """Text as HTML, with each citation a link. What is HTML already is left alone."""
    html = conditional_escape(str(text))
    return mark_safe(html if "<" in html else CITATION.sub(_link, html))
