"""Writes both PDFs into the built site, and links its pages to them."""

import shutil
import sys
from pathlib import Path

from playwright.sync_api import Error as BrowserError

from tools.chromium import find_chromium
from tools.pages import ROOT
from tools.pdf.book import book
from tools.pdf.handout import handout
from tools.pdf.printer import PrintError, chromium, print_document
from tools.pdf.site_links import BOOK, HANDOUT, add_links


def is_current(pdf: Path) -> bool:
    """A build that changes anything empties the site, so only this tool can be newer."""
    sources = [path for path in Path(__file__).parent.iterdir() if path.is_file()]
    return pdf.exists() and all(path.stat().st_mtime < pdf.stat().st_mtime for path in sources)


def publish(site: Path, drafts: Path) -> None:
    if not (site / "index.html").exists():
        raise PrintError(f"There is no site in {site}. Run: python3 run.py build")
    documents = {HANDOUT: handout, BOOK: book}
    if pending := [name for name in documents if not is_current(site / name)]:
        if not (path := find_chromium()):
            raise PrintError("Printing needs Chromium or Chrome. Install it or set COLAS_CHROMIUM.")
        drafts.mkdir(parents=True, exist_ok=True)
        with chromium(path) as browser:
            for name in pending:
                print(f"{name}: gathering its pages…", flush=True)
                if faults := print_document(browser, site, documents[name](site), drafts / name):
                    raise PrintError("\n  ".join([f"{drafts / name} is not fit to use:", *faults]))
                shutil.move(drafts / name, site / name)
    add_links(site)
    for name in documents:
        print(f"{'Wrote' if name in pending else 'Up to date:'} {site / name}")


if __name__ == "__main__":
    try:
        publish(ROOT / "_build" / "html", ROOT / "_build" / "pdf")
    except PrintError as error:
        sys.exit(str(error))
    except BrowserError as error:
        sys.exit(f"Chromium stopped. The book needs about 5 GB of memory.\n{error.message}")
