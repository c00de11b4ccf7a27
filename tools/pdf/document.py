"""What is handed to the printer, and the facts about the book that its pages quote."""

import re
from dataclasses import dataclass, field
from html import unescape
from pathlib import Path

import yaml

from tools.pages import ROOT

CONFIG = yaml.safe_load((ROOT / "_config.yml").read_text("utf-8"))
TITLE, AUTHOR = CONFIG["title"], CONFIG["author"]
FIRST_PAGE = "chapters/intro"


@dataclass
class Bookmark:
    title: str
    target: str
    children: list["Bookmark"] = field(default_factory=list)

    def targets(self) -> list[str]:
        return [self.target, *(target for child in self.children for target in child.targets())]


@dataclass
class Document:
    title: str
    body: str
    style: str
    bookmarks: list[Bookmark]


def site_address(site: Path) -> str:
    """Where the site was built to be published, with a final slash, or "" if that is unknown."""
    page = (site / f"{FIRST_PAGE}.html").read_text("utf-8")
    found = re.search(rf'<link rel="canonical" href="([^"]*){FIRST_PAGE}\.html"', page)
    return unescape(found[1]) if found else ""
