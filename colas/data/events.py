"""Turns a row per event into a row per customer."""

from dataclasses import replace

from colas.data.columns import Column, Report, listed, matching, role_of, some, words

STAGES = {  # besides the names that a column of such instants could have
    "arrival": "arrive arrives enter enters entry in enqueue queued",
    "start": "begins atendido",
    "end": "depart departs departed leave leaves out complete completed done finished",
}


def stage_of(label: str) -> str:
    role = {"service": "start"}.get(role_of(label), role_of(label))
    known = (s for s, more in STAGES.items() if s == role or " ".join(words(label)) in more.split())
    return next(known, "")


def by_customer(
    columns: dict[str, Column], asked: dict[str, str], timed: bool, report: Report
) -> dict[str, Column]:
    """`asked` may give the label of each stage. An arrival opens a new visit of its customer."""
    event, clock, customer = columns.pop("event"), columns["arrival"], columns.pop("customer", None)
    labels = list(dict.fromkeys(event.cells))
    stages = {label: stage_of(label) for label in labels if stage_of(label) not in asked}
    for stage, wanted in asked.items():
        if not (found := matching(labels, wanted)):
            raise ValueError(f"{stage}={wanted!r} no es ninguno de los eventos: {listed(labels)}.")
        stages |= {labels[i]: stage for i in found}
    if "arrival" not in stages.values():
        roles = ["arrival", "end"] if len(labels) == 2 else ["arrival", "start", "end"]
        example = ", ".join(f"{r}={label!r}" for r, label in zip(roles, labels, strict=False))
        raise ValueError(
            f"No sé cuál de los eventos {listed(labels)} es la llegada, ni cuáles el inicio y el "
            f"fin del servicio. Indícalo, por ejemplo con {example}."
        )
    if not (customer and timed):
        stages = {label: stage for label, stage in stages.items() if stage == "arrival"}
        if timed:
            report.notes.append("Para seguir a cada cliente, indica su columna con customer=.")
    kinds = [stages.get(label, "") for label in event.cells]
    arrivals = [i for i, kind in enumerate(kinds) if kind == "arrival"]
    ids = customer.cells if customer else [""] * len(kinds)
    if customer:
        customer.refuse([i for i, k in enumerate(kinds) if k and not ids[i]], "no dice quién es")
    visit = {ids[i]: i for i in reversed(arrivals)}  # in case the rows are not in order of time
    later: dict[str, dict[int, int]] = {s: {} for s in ("start", "end") if s in stages.values()}
    strays, repeats = [], []
    for i, kind in enumerate(kinds):
        if kind == "arrival":
            visit[ids[i]] = i
        elif kind and ids[i] not in visit:
            strays.append(event.rows[i])
        elif kind and later[kind].setdefault(visit[ids[i]], i) != i:
            first = event.cells[later[kind][visit[ids[i]]]]
            if words(first) == words(event.cells[i]):  # "salida" may well follow "fin"
                repeats.append(i)
    event.refuse(repeats, "se repite para un cliente (si pasa por varias colas, elige con where=)")
    if strays:
        report.warnings.append(f"Omitido, por ser de clientes sin llegada: {some(strays)}.")
    if ignored := [label for label in labels if not stages.get(label)]:
        report.notes.append(f"Eventos que no se usan: {listed(ignored)}.")
    report.columns += [("Evento", event.name, listed(k for k in labels if stages.get(k)))]
    report.columns += [("Cliente", customer.name, "identificador")] if customer else []
    if "date" in columns:
        columns["date"].fill_down()

    def at(column: Column, places: list[int | None]) -> Column:
        cells = ["" if i is None else column.cells[i] for i in places]
        rows = [column.rows[a if i is None else i] for i, a in zip(places, arrivals, strict=True)]
        return replace(column, cells=cells, rows=rows)

    return {role: at(column, [*arrivals]) for role, column in columns.items()} | {
        stage: at(clock, [found.get(i) for i in arrivals]) for stage, found in later.items()
    }
