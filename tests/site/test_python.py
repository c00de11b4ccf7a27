"""The editor and the calculator. Python is slow to load, so each test that does is a long story."""

import json
import re
from html import unescape

import pytest
from playwright.sync_api import expect

from colas.grading import Function
from colas.grading.checker import chapter_keys
from colas.grading.editor import run
from tests.site.test_pages import PHONE, serious_barriers

WORKSHEET, CALCULATOR = "exercises/07-mm1.html", "chapters/calculadora.html"
LONG = 240_000  # ms, for Python to load on a busy machine
HEAD = "def percentil_espera(lam, mu, p):\n"
RIGHT = f"import math\n{HEAD}    return max(0, math.log(lam / mu / (1 - p)) / (mu - lam))\n"
MARKUP = '<img src="x" onerror="window.ran = true">'
pytestmark = pytest.mark.usefixtures("runtime")
quick = pytest.mark.usefixtures("no_formulas")


def button(page, name):
    return page.locator(".colas-editor, .colas-calculator").get_by_role("button", name=name)


def submit(page, code):
    page.locator(".colas-editor textarea").fill(code)
    page.locator(".colas-editor button").first.click()
    return page.locator(".colas-editor [aria-live]")


def test_every_starter_runs_as_in_its_notebook(folder, each_worksheet):
    html = (folder / each_worksheet).read_text("utf-8")
    programs = [json.loads(unescape(text)) for text in re.findall('data-program="(.*?)"', html)]
    keys = chapter_keys(int(each_worksheet.removeprefix("exercises/")[:2]))
    assert [p["exercise"] for p in programs] == [n for n in keys if isinstance(keys[n], Function)]
    for program in programs:
        reply = run(program.pop("starter"), **program, show=print)
        assert "return" in reply["verdict"] and not reply["error"]


def test_long_lines_wrap_in_the_editor_and_keep_their_numbers(page):
    page.set_viewport_size(PHONE)
    page.goto(WORKSHEET)
    box = page.locator(".colas-editor textarea")
    box.fill(f"{HEAD}    return {'muy_largo' * 9}\n" * 4)
    assert box.evaluate(
        "b => [b.scrollWidth - b.clientWidth, b.scrollHeight - b.clientHeight]"
    ) == [0, 0]
    assert page.locator(".colas-lines > div").count() == 9


@quick
def test_a_student_loops_for_ever_stops_errs_and_solves_7_6(page):
    page.goto(WORKSHEET)
    expect(page.locator(".colas-loading")).to_contain_text(re.compile(r"unos \d\d MB"))
    assert page.workers == []
    with page.expect_console_message(lambda message: message.text == "looping", timeout=LONG):
        loop = "for n in range(10**9):\n    print(n)\n    if n == 5000: js.console.log('looping')"
        reply = submit(page, f"import js\n{loop}")
        expect(page.locator(".colas-loading progress")).to_be_visible(timeout=LONG)
    button(page, "Detener").click()
    expect(reply).to_contain_text("Detenido")
    expect(reply).to_contain_text("no se muestra")
    expect(button(page, "Comprobar")).to_be_focused()

    submit(page, f"{HEAD}    print('{MARKUP}')\n    return lam / 0")
    expect(reply).to_contain_text("Línea 3: return lam / 0", timeout=LONG)
    expect(reply).to_contain_text(MARKUP)
    assert reply.locator("img").count() == 0

    expect(submit(page, RIGHT)).to_have_text("✓ ¡Correcto!", timeout=LONG)
    expect(page.locator(".colas-progress")).to_contain_text("resuelto 1 de los 8")
    assert serious_barriers(page) == []
    page.locator("textarea").fill("# otra idea")

    page.reload()
    expect(page.locator(".colas-progress")).to_contain_text("resuelto 1 de los 8")
    expect(page.locator("textarea")).to_have_value("# otra idea")
    page.once("dialog", lambda dialog: dialog.accept())
    button(page, "Volver a mi solución").click()
    expect(page.locator("textarea")).to_have_value(RIGHT)


@quick
def test_the_keyboard_indents_and_is_never_trapped(page):
    page.goto(WORKSHEET)
    box = page.locator("textarea")
    box.focus()
    page.keyboard.press("Tab")
    expect(button(page, "Comprobar")).to_be_focused()
    box.fill("")
    page.keyboard.type("if x:\nif y:\na\n")
    for key in ["Backspace", "b", "Enter", "Tab", "c", "Shift+Tab", "Shift+Tab", "d"]:
        page.keyboard.press(key)
    expect(box).to_have_value("if x:\n    if y:\n        a\n    b\ncd")
    page.keyboard.press("Escape")
    page.keyboard.press("Tab")
    expect(button(page, "Comprobar")).to_be_focused()


@quick
def test_code_counts_in_the_books_progress_and_travels_in_its_file(page):
    page.goto(WORKSHEET)
    page.evaluate("code => localStorage['colas:solved:v1:7.6'] = JSON.stringify([code])", RIGHT)
    page.locator("textarea").fill("# otra idea")
    page.goto("chapters/practica.html")
    with page.expect_download() as started:
        page.get_by_role("button", name="Guardar en un archivo").click()
    page.evaluate("localStorage.clear()")
    page.reload()
    page.locator("input[type=file]").set_input_files(started.value.path())
    expect(page.get_by_role("row", name="7. La cola M/M/1")).to_contain_text("1 de 8")
    page.goto(WORKSHEET)
    expect(page.locator("textarea")).to_have_value("# otra idea")
    expect(button(page, "Volver a mi solución")).to_be_visible()


def test_a_failed_download_is_said_and_can_be_tried_again(new_page):
    new_page.context.route("**/pyodide.asm.wasm", lambda route: route.abort())
    new_page.goto(WORKSHEET)
    expect(submit(new_page, RIGHT)).to_contain_text("No se ha podido cargar Python", timeout=LONG)
    expect(button(new_page, "Comprobar")).to_be_enabled()
    expect(button(new_page, "Detener")).to_be_hidden()


@quick
@pytest.mark.parametrize(
    ("name", "sentence"),
    [(WORKSHEET, "se comprueba en Jupyter"), (CALCULATOR, "no hay formulario")],
)
def test_with_no_runtime_there_is_a_sentence_and_no_button(page, folder, name, sentence):
    html = re.sub('<meta name="colas-python".*?>', "", (folder / name).read_text("utf-8"))
    page.route(f"**/{name}", lambda route: route.fulfill(body=html, content_type="text/html"))
    page.goto(name)
    expect(page.get_by_text(sentence)).to_be_visible()
    expect(page.locator(".colas-editor, .colas-calculator button")).to_have_count(0)


def test_a_cost_problem_is_solved_and_its_link_brings_it_back(page):
    page.set_viewport_size(PHONE)
    page.goto(CALCULATOR)
    page.get_by_label("Qué buscas").select_option(label="El diseño más barato")
    page.get_by_label("Ese tiempo cuesta").select_option("sistema")
    texts = {"llegadas": "0,4 por minuto", "servicio": MARKUP}
    for name, text in (texts | {"coste_servidor": "30 €/h", "coste_espera": "60"}).items():
        page.locator(f"[name={name}]").fill(text)
    button(page, "Calcular").click()
    summary, service = page.locator(".colas-summary"), page.locator("[name=servicio]")
    expect(summary).to_have_text("✗ Revisa estos datos: servicio.", timeout=LONG)
    expect(service).to_be_focused()

    service.fill("8 min")
    service.press("Enter")
    # The first example of chapter 21.
    expect(summary).to_have_text("Lo más barato es tener 5 servidores: 372.8 €/h.", timeout=LONG)
    expect(page.locator(".colas-details").get_by_role("row", name="455.1")).to_be_visible()
    expect(page.get_by_role("img", name="lo más barato: 5 servidores")).to_be_visible()
    expect(page.locator(".colas-details div.math mjx-container").last).to_be_visible(timeout=LONG)
    assert page.locator("mjx-merror").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    link = page.get_by_label("Enlace a este problema").input_value()
    assert serious_barriers(page) == []

    page.get_by_label("Qué buscas").select_option("medidas")
    expect(summary).to_be_empty()
    page.locator("[name=servidores]").fill("3")
    service.press("Enter")
    expect(summary).to_contain_text("inestable", timeout=LONG)

    page.goto(link)
    expect(page.locator("[name=llegadas]")).to_have_value("0,4 por minuto")
    expect(page.get_by_label("Qué buscas")).to_have_value("coste")
    expect(page.get_by_label("Ese tiempo cuesta")).to_have_value("sistema")


@quick
@pytest.mark.parametrize(
    ("query", "said", "arrivals"),
    [
        (f"v=1&modelo=mm1k&busco=bloqueo&llegadas={MARKUP}", "datos del enlace", MARKUP),
        ("v=2&modelo=mm1&llegadas=1/h", "más reciente", "120 por hora"),
        ("v=1&modelo=mm1&busco=coste&llegadas=1/h", "dañado", "120 por hora"),
    ],
    ids=["version 1", "later", "damaged"],
)
def test_a_link_only_fills_the_form(page, query, said, arrivals):
    page.goto(f"{CALCULATOR}?{query}")
    expect(page.locator(".colas-summary")).to_contain_text(said)
    expect(page.locator("[name=llegadas]")).to_have_value(arrivals)
    assert page.workers == [] and page.evaluate("window.ran") is None
