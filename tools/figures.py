"""Runs pages without Sphinx, checks their figures' labels, and sets them out at a phone's size."""

import argparse
import io
import os
import sys
from contextlib import chdir, redirect_stdout
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from IPython.core.interactiveshell import InteractiveShell
from PIL import Image, ImageDraw
from traitlets.config import Config

from colas.display import picture
from tools.labels import PHONE, faults
from tools.notebooks import code_cells, read
from tools.pages import ROOT, pages

COLUMNS, TALL, GAP = 3, 1100, 16  # of a contact sheet, in px


def at_phone_size(drawn: Any, caption: str, faulty: bool) -> Image.Image:
    image = Image.fromarray(np.asarray(drawn.canvas.buffer_rgba())).convert("RGB")
    image.thumbnail((PHONE, TALL - 2 * GAP), Image.Resampling.LANCZOS)
    tile = Image.new("RGB", (PHONE, image.height + GAP), "#f99" if faulty else "#ddd")
    tile.paste(image, (0, GAP))
    ImageDraw.Draw(tile).text((2, 2), caption, "black")
    return tile


def contact_sheets(tiles: list[Image.Image]) -> list[Image.Image]:
    sheets: list[Image.Image] = []
    column, y = -1, TALL
    for tile in tiles:
        if y + tile.height > TALL:
            column, y = column + 1, 0
            if column % COLUMNS == 0:
                sheets.append(Image.new("RGB", (COLUMNS * (PHONE + GAP), TALL), "#ddd"))
        sheets[-1].paste(tile, (column % COLUMNS * (PHONE + GAP), y))
        y += tile.height + GAP // 2
    return sheets


def main(chapter: str) -> int:
    os.environ["COLAS_SITE"] = "1"  # so that explorers draw their stills
    shell = InteractiveShell.instance(config=Config({"HistoryManager": {"enabled": False}}))
    tiles: list[Image.Image] = []
    problems: list[str] = []

    def look(drawn: Any, _alt: str) -> None:
        found = faults(drawn)
        problems.extend(f"{place}: {fault}" for fault in found)
        tiles.append(at_phone_size(drawn, place, bool(found)))

    picture.observers.append(look)
    for name in pages(chapter):
        shell.reset()
        with TemporaryDirectory() as empty, chdir(empty), redirect_stdout(io.StringIO()) as said:
            for number, cell in enumerate(code_cells(read(name)), start=1):
                place = f"{name}, cell {number}"
                start = said.tell()
                result = shell.run_cell(cell.source)
                if not result.success or "Traceback" in said.getvalue()[start:]:
                    problems.append(f"{place} failed:\n{said.getvalue()[start:]}")
                    break
    folder = ROOT / "_build" / "figures"
    folder.mkdir(parents=True, exist_ok=True)
    for number, sheet in enumerate(contact_sheets(tiles), start=1):
        sheet.save(path := folder / f"{chapter or 'book'}-{number}.png")
        print(f"Wrote {path}")
    print(*problems, f"{len(tiles)} figure(s), {len(problems)} fault(s).", sep="\n")
    return 1 if problems else 0


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("chapter", nargs="?", default="")
    sys.exit(main(**vars(parser.parse_args())))
