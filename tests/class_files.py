"""Invented rosters and downloads, in the shapes that Moodle and Canvas give them."""

import csv
import io
import json
import zipfile

from colas import cli

MOODLE_TITLES = {
    "en": "Identifier,Full name,Email address,Status,Grade,Maximum grade,Grade can be changed,"
    "Last modified (submission),Last modified (grade),Feedback comments",
    "es": "Identificador,Nombre completo,Dirección de correo,Estado,Calificación,"
    "Calificación máxima,La calificación puede ser cambiada,Última modificación (entrega),"
    "Última modificación (calificación),Comentarios de retroalimentación",
}


def moodle_lines(people, language="es"):
    word, top = ("Participant ", "10.00") if language == "en" else ("Participante", "10,00")
    lines = [
        [f"{word}{id}", name, f"u{id}@example.org", "Enviado", "", top, "Sí", "-", "-", ""]
        for id, name in people.items()
    ]
    return [MOODLE_TITLES[language].split(","), *lines]


def canvas_lines(people, tasks=("Hoja 7 (55)",)):
    return [
        ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", *tasks, "Current Score"],
        ["", "", "", "", "", *["Manual Posting"] * len(tasks), "(read only)"],
        ["    Points Possible", "", "", "", "", *["20.00"] * len(tasks), "(read only)"],
        *(
            [name, str(id), f"00{id}", f"u{id}", "Colas", *[""] * len(tasks), ""]
            for id, name in people.items()
        ),
    ]


def as_csv(lines, separator=","):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(lines)
    return text.getvalue()


def save(path, lines):
    path.write_bytes(as_csv(lines).encode("utf-8-sig"))
    return path


def cells_of(path, separator=","):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file, delimiter=separator))


def notebook(*cells):
    return json.dumps({"cells": [{"cell_type": "code", "source": cell} for cell in cells]})


def zipped(files, method=zipfile.ZIP_DEFLATED):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def run(*arguments):
    return cli.main(list(map(str, arguments)))


def grade(folder, download, *options):
    """The rows of the CSV. `download` is a path, or the files of a zip."""
    if isinstance(download, dict):
        (folder / "entregas.zip").write_bytes(zipped(download))
        download = folder / "entregas.zip"
    assert run("grade", download, "--csv", folder / "notas.csv", *options) == 0
    titles, *lines = cells_of(folder / "notas.csv", ";")
    return [dict(zip(titles, line, strict=True)) for line in lines]
