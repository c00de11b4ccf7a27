"""Turns a CSV, a TSV, a workbook or a web server's log into numbered rows of text."""

import codecs
import csv
import io
import re
import zipfile
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import islice
from pathlib import Path

Row = tuple[int, list[str]]
MOST_BYTES = 200_000_000
MOST_UNPACKED_BYTES = 400_000_000
MOST_ROWS = 2_000_000
BOMS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
SEPARATORS = {"\t": "tabuladores", ";": "punto y coma", "|": "barras", ",": "comas"}
WEB_LINE = re.compile(r'(\S+) [^"\[]*\[(\d+/\w+/\d+:[^\]]*)\] "(\S*) ?([^ "]*).*?" (\d{3})\b')
WEB_HEADER = ["origen", "llegada", "método", "ruta", "estado"]


def open_rows(
    path: Path, sheet: str | None, encoding: str | None
) -> tuple[Iterator[Row], str, str]:
    """The rows, their separator (empty in a workbook), and a sentence on how they are read."""
    if not path.is_file():
        raise FileNotFoundError(
            f"No existe el archivo «{path}». Déjalo junto al cuaderno o escribe su ruta completa."
        )
    _limit(path.stat().st_size / 1e6, MOST_BYTES / 1e6, "MB")
    content = path.read_bytes()
    if content.startswith(b"PK\x03\x04"):
        return _workbook(content, sheet)
    if content.startswith((b"\xd0\xcf\x11\xe0", b"%PDF", b"\x1f\x8b")):
        raise _not_a_table()
    text, encoding = _decode(content, encoding)
    _limit(max(text.count("\n"), text.count("\r")), MOST_ROWS, "filas")
    if any(WEB_LINE.match(line[:2000]) for line in text[:10_000].splitlines()[:5]):
        return _web_rows(text), "", f"Texto {encoding}, en el formato común de los servidores web."
    separator = _separator(text)
    how = f"Texto {encoding}, separado por {SEPARATORS[separator]}."
    return _text_rows(text, separator), separator, how


def _limit(size: float, most: float, what: str) -> None:
    if size > most:
        raise ValueError(
            f"El archivo tiene {size:.0f} {what}, y el límite de read_log es {most:.0f}. "
            "Divídelo en periodos más cortos o quita las columnas que no uses."
        )


def _not_a_table() -> ValueError:
    return ValueError(
        "El archivo está dañado o no es CSV, TSV ni xlsx. Ábrelo con tu hoja de cálculo y "
        "guárdalo, sin contraseña, en uno de esos formatos."
    )


def _decode(content: bytes, encoding: str | None) -> tuple[str, str]:
    # Code pages differ in letters, never in digits, so a wrong guess cannot change a time.
    guesses = [name for mark, name in BOMS.items() if content.startswith(mark)]
    if not guesses and 4 * content[:200].count(0) > len(content[:200]):
        guesses = ["utf-16-be" if content[0] == 0 else "utf-16-le"]
    for name in [encoding] if encoding else guesses or ["utf-8", "cp1252", "latin-1"]:
        try:
            text = content.decode(name)
        except (UnicodeError, LookupError):
            continue
        if len(re.findall("[\0-\x08]", text.rstrip("\0")[:2000])) > 5:
            break
        return text.replace("\ufeff", "").rstrip("\x1a\0"), name
    if encoding:
        raise ValueError(f"No se puede leer el archivo con encoding={encoding!r}. Prueba sin él.")
    raise _not_a_table()


def _separator(text: str) -> str:
    """The first that splits most lines. The comma goes last, since it may be a decimal mark."""
    lines = [re.sub('"[^"]*"', "", line) for line in text[:50_000].splitlines()]
    lines = [line for line in lines if line.strip(" 0123456789")]  # not blank, nor just numbered
    return next((s for s in SEPARATORS if 2 * sum(s in line for line in lines) > len(lines)), ",")


def _text_rows(text: str, separator: str) -> Iterator[Row]:
    lines = io.StringIO(text, newline=None)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    number = 0
    try:
        for cells in reader:
            # An unclosed quote would swallow the rows that follow it.
            if reader.line_num > number + 1 and any(_holds_rows(c, separator) for c in cells):
                raise csv.Error
            yield number + 1, cells
            number = reader.line_num
    except csv.Error:
        raise ValueError(
            f"Fila {number + 1}: hay unas comillas sin cerrar o una celda enorme. Corrígela."
        ) from None


def _web_rows(text: str) -> Iterator[Row]:
    yield 0, WEB_HEADER
    for number, line in enumerate(io.StringIO(text, newline=None), 1):
        match = WEB_LINE.match(line)
        yield number, list(match.groups()) if match else ["", line]


def _holds_rows(cell: str, separator: str) -> bool:
    after_break = cell.split("\n")[1:]
    return any(
        re.search(rf"(^|[{separator}]) *\d[\d.,:/ -]*($|[{separator}])", s) for s in after_break
    )


def _workbook(content: bytes, sheet: str | None) -> tuple[Iterator[Row], str, str]:
    import openpyxl

    try:
        unpacked = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist())
    except zipfile.BadZipFile:
        raise _not_a_table() from None
    _limit(unpacked / 1e6, MOST_UNPACKED_BYTES / 1e6, "MB una vez descomprimido")
    try:
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        tables = {}
        for page in book.worksheets:
            page.reset_dimensions()  # some programs declare fewer rows than they write
            top = islice(page.values, 100)
            if sum(any(re.match(r"\d", _text(cell)) for cell in row) for row in top) > 1:
                tables[page.title] = page.sheet_state
    except Exception as error:  # a damaged workbook can fail anywhere in its reader
        raise _not_a_table() from error
    names = [name for name, state in tables.items() if state == "visible"] or book.sheetnames[:1]
    if sheet is None and len(names) == 1:
        sheet = names[0]
    if sheet not in book.sheetnames:
        raise ValueError(
            f"El libro tiene las hojas {book.sheetnames}. Elige una con sheet={names[0]!r}."
        )

    def rows() -> Iterator[Row]:
        try:
            for number, row in enumerate(book[sheet].values, 1):
                yield number, [_text(cell) for cell in row]
        except Exception as error:
            raise _not_a_table() from error

    return rows(), "", f"Hoja «{sheet}»."


def _text(cell: object) -> str:
    """A workbook's cell, spelled so that it has only one reading."""
    if isinstance(cell, datetime) and cell.year <= 1900:  # a time of 24 hours or more
        cell = cell - datetime(1899, 12, 31)
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(abs(cell.total_seconds()), 60)
        sign = "-" if cell.days < 0 else ""
        return f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    if isinstance(cell, float) and re.search(r"\.\d{3}$", str(cell)):
        return f"{cell}e0"  # or 1.234 could pass for a thousand and more
    return "" if cell is None else str(cell)
