"""From a file's rows to its header and its columns, without the rows that hold no data."""

import re
from collections.abc import Collection, Iterator, Mapping
from itertools import chain, islice, zip_longest

from colas.data import columns as names
from colas.data.columns import Column, Report, listed, mend_or_skip, role_of, some, unit_in, words
from colas.data.files import Row
from colas.data.times import MISSING, glance

HEADER_WITHIN, SAMPLE = 100, 300  # rows
SUMMARY = re.compile(r"(total|totales|suma|sum|promedio|average)\b", re.IGNORECASE)
MEAN = re.compile(r"(media|mean|mediana|median|m[aáií][xn](imo)?)\b", re.IGNORECASE)
ZERO = re.compile(r"[0\W]*")


def find_header(
    rows: Iterator[Row], asked: Collection[str]
) -> tuple[int | None, list[str], Iterator[Row]]:
    """The row of text with most names that we know: its number, its cells and the rows below."""
    top = list(islice(rows, HEADER_WITHIN))
    filled = [row for row in top if "".join(row[1]).strip()]
    if not filled:
        raise ValueError("El archivo está vacío: necesita una cabecera y una fila por cliente.")
    if filled[0][0] == 0:  # the format has names of its own
        return 0, top[0][1], chain(top[1:], rows)
    wanted = [words(name) for name in asked]
    timed = [{i for i, c in enumerate(cells) if _is_a_time(c.strip())} for _, cells in filled]

    def merit(row: Row) -> tuple[int, ...]:
        cells = [cell.strip() for cell in row[1] if cell.strip()]
        return (
            sum(words(name) in wanted for name in cells),
            not any(re.fullmatch(r"[\d\W]*\d[\d\W]*", name) for name in cells),
            sum(bool(role_of(name)) for name in cells),
            len(cells),
            next(number for number, same in top if same == row[1]),  # a title goes above
        )

    # A row with a time in it is a header only if it names something, above a column of times.
    headers = [
        row
        for row, own, below in zip(filled, timed, [*timed[1:], set()], strict=True)
        if not own
        or any(role_of(c) or words(c) in wanted for i, c in enumerate(row[1]) if i in below - own)
    ]
    header = max(headers, key=merit, default=None)
    if header is None or not any(merit(header)[:3]):
        width = max(len(cells) for _, cells in filled)
        return None, [f"columna {i + 1}" for i in range(width)], chain(top, rows)
    below = top[top.index(header) + 1 :]
    units = below[0][1] if below else []
    marks = all(re.fullmatch(r"\W*|[(\[]\D*", u.strip()) for u in units)  # such as - or (n)
    if ((marks and len(units) > 1) or any(map(unit_in, units))) and not any(
        re.search(r"\d", u) or (names.meanings_of(u) and not marks) for u in units
    ):
        pairs = zip_longest(header[1], below.pop(0)[1], fillvalue="")  # a row of units
        header = header[0], [f"{a} ({b.strip('() ')})" if unit_in(b) else a for a, b in pairs]
    return *header, chain(below, rows)


def _is_a_time(cell: str) -> bool:
    return cell[:1].isdigit() and glance([cell])[0] != "text"


class Sheet:
    """The rows under a header. `sample` has the top of every column; `take` reads some whole."""

    def __init__(
        self,
        header: list[str],
        rows: Iterator[Row],
        separator: str,
        skip: Collection[int],
        where: Mapping[str, object],
    ) -> None:
        self.names = [" ".join(name.split()) for name in header]
        self.left_out: dict[str, list[int]] = {"Omitido con skip": [], "Cabecera repetida": []}
        rows = self._data(header, rows, separator, skip)
        for name, value in where.items():
            rows = _only(rows, names.place_of(self.names, "where", name), name, value)
        top = list(islice(rows, SAMPLE))
        if not top:
            raise ValueError("El archivo no tiene datos debajo de la cabecera.")
        self.rows = chain(top, rows)
        self.sample = [[" ".join(row[i].split()) for _, row in top] for i in range(len(header))]

    def _data(
        self, header: list[str], rows: Iterator[Row], separator: str, skip: Collection[int]
    ) -> Iterator[Row]:
        width, summaries, numbered = len(header), [], None
        for row in rows:
            number, cells = row
            line = " ".join(cells).strip()
            if not line:
                continue
            if number in skip or cells == header:
                why = "Omitido con skip" if number in skip else "Cabecera repetida"
                self.left_out[why].append(number)
                continue
            digit = line[0].isdigit()
            if numbered is None:
                numbered = digit  # if not, "media" may be a priority
            if not digit and (SUMMARY.match(line) or (numbered and MEAN.match(line))):
                summaries.append((number, line))
                continue
            if len(cells) < width:
                cells += [""] * (width - len(cells))
            elif len(cells) > width and separator == "," and "".join(cells[width:]).strip():
                if width > 1 or len(cells) > 2:
                    raise ValueError(
                        f"Fila {number}: tiene {len(cells)} celdas, y la cabecera, {width}. Si los "
                        "decimales llevan coma, separa las columnas con punto y coma."
                    )
                cells[:] = [",".join(cells)]  # with one column, it is a decimal comma
            yield row
        if summaries:
            raise ValueError(
                f"Fila {summaries[0][0]}: «{summaries[0][1]:.40}» parece un resumen, no un dato. "
                + mend_or_skip([number for number, _ in summaries])
            )

    def take(self, places: dict[str, int], report: Report) -> dict[str, Column]:
        numbers: list[int] = []
        columns = {}
        for role, place in places.items():
            name = self.names[place]
            columns[role] = Column(name, [], numbers, unit_in(name), names.layout_in(name))
        targets = [(columns[role].cells, place) for role, place in places.items()]
        for number, cells in self.rows:
            numbers.append(number)
            for column, place in targets:
                column.append(" ".join(cells[place].split()))
        used = len(numbers)
        while used and _is_unused(columns, used - 1):
            used -= 1
        if not used:
            raise ValueError("El archivo no tiene datos debajo de la cabecera.")
        self.left_out["Omitido al final, por no tener tiempos"] = numbers[used:]
        del numbers[used:]
        for column, _ in targets:
            del column[used:]
        report.notes += [f"{why}: {some(rows)}." for why, rows in self.left_out.items() if rows]
        return columns


def _only(rows: Iterator[Row], place: int, name: str, value: object) -> Iterator[Row]:
    def plain(cell: object) -> str:
        return re.sub(r"(?<=\d)[.,]0+$| 00:00:00$", "", " ".join(str(cell).split()).casefold())

    wanted = set(map(plain, value if isinstance(value, list | tuple | set | range) else [value]))
    fits: dict[str, bool] = {}
    for row in rows:
        cell = row[1][place]
        if cell not in fits:
            fits[cell] = plain(cell) in wanted
        if fits[cell]:
            yield row
    if not any(fits.values()):
        raise ValueError(f"where: «{name}» nunca vale {value!r}. Sus valores son {listed(fits)}.")


def _is_unused(columns: dict[str, Column], index: int) -> bool:
    """Whether a row has no arrival, and at most the zeros that formulas give on empty cells."""
    roles = ("counts", "gaps", "arrival", "start", "end", "service")
    first, *others = (columns[role].cells[index].lower() for role in roles if role in columns)
    return first in MISSING and (
        "counts" in columns or all(c in MISSING or ZERO.fullmatch(c) for c in others)
    )
