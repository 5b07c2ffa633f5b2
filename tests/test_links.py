"""Every link in the README and the manual leads to a file, and to a heading in it."""

import re
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from markdown_it import MarkdownIt
from markdown_it.tree import SyntaxTreeNode

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def nodes_of(page):
    return SyntaxTreeNode(MarkdownIt().enable("table").parse(page.read_text("utf-8"))).walk()


def anchors_of(page):
    """As GitHub makes them: a heading that comes again gets -1, -2 and so on."""
    anchors = []
    for heading in (node for node in nodes_of(page) if node.type == "heading"):
        words = "".join(n.content for n in heading.walk() if n.type in ("text", "code_inline"))
        first = anchor = re.sub(r"[^\w\- ]", "", words.lower()).replace(" ", "-")
        repeats = 0
        while anchor in anchors:
            repeats += 1
            anchor = f"{first}-{repeats}"
        anchors.append(anchor)
    return anchors


def broken_links(pages):
    anchors = {page: anchors_of(page) for page in pages}
    for page in pages:
        for node in nodes_of(page):
            if node.type not in ("link", "image"):
                continue
            link = node.attrs.get("href") or node.attrs["src"]
            parts = urlsplit(link)
            if parts.scheme:
                continue
            target = (page.parent / unquote(parts.path)).resolve() if parts.path else page
            lacks_heading = parts.fragment and parts.fragment not in anchors.get(target, ())
            if lacks_heading or not target.exists():
                yield page, link


def test_every_link_in_the_manual_leads_somewhere():
    if broken := [f"{page.relative_to(ROOT)}: {link}" for page, link in broken_links(PAGES)]:
        pytest.fail("\n".join(broken), pytrace=False)


def test_a_missing_file_or_heading_is_found(tmp_path):
    page = tmp_path.resolve() / "page.md"
    page.write_text(
        "# Drivers' `[[hours]]`\n# Drivers' hours\n```\n# code\n```\n"
        "[a](#drivers-hours) [b](page.md#drivers-hours-1) [c](https://example.com/#x)\n"
        "[d](#code) [e](gone.md) ![f](gone.svg)\n"
    )
    assert [link for _, link in broken_links([page])] == ["#code", "gone.md", "gone.svg"]
