"""The practice page, used as a student would. The right answers come from the package."""

import json
import re

import pytest
from playwright.sync_api import expect

from colas.grading import Choice
from colas.practice import PUBLIC_SEEDS, families, find_family, problem

PAGE = "chapters/practica.html"
SEVEN = f"{PAGE}?capitulo=7"
FILE = {"format": "colas-progress", "version": 1, "solved": {}, "practice": {}, "marks": {}}
MARKUP = '<img src="x" onerror="window.ran = true">'
# Statements are laid out. Solutions are many times longer, so their formulas are only parsed.
FAULTS = """async () => {
  const chapters = JSON.parse(document.getElementById("colas-catalogue").textContent);
  const deck = colasDeck(chapters, colasStore()), faults = [];
  const place = document.querySelector(".colas-practice .colas-problem");
  for (const family of deck.families.keys()) {
    const [version] = await deck.versionsOf(family);
    deck.forget(place);
    place.append(deck.sheet({texts: []}, version, family).box);
    deck.typeset(place);
    await MathJax.startup.promise;
    if (place.firstChild.scrollWidth > place.clientWidth) faults.push(`${family} is too wide`);
    const all = version.questions.join("") + version.hint + version.solution;
    for (const {textContent} of colasElement("div", {innerHTML: all}).querySelectorAll(".math")) {
      const parsed = await MathJax.tex2mmlPromise(textContent.trim().slice(2, -2));
      if (/<merror|mathcolor="red"/.test(parsed)) faults.push(`${family}: ${textContent}`);
    }
  }
  return faults;
}"""
quick = pytest.mark.usefixtures("no_formulas")


def stored(page, name):
    return json.loads(page.evaluate(f"localStorage.getItem('colas:open:v1:{name}')"))


def drawn(attempt):
    return problem(attempt["family"], attempt["seed"])


def dealt(page):
    expect(page.locator(".colas-practice [aria-busy=false] form")).to_be_visible()
    return drawn(stored(page, "problem"))


def right(parts):
    return [p.value if isinstance(p, Choice) else f"{p.value:.5g}".replace(".", ",") for p in parts]


def fill(place, texts):
    for field, text in zip(place.locator("input[type=text]").all(), texts, strict=True):
        field.fill(text)
    field.press("Enter")


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def restore(page, content):
    text = content if isinstance(content, str) else json.dumps(content)
    file = {"name": "progreso.json", "mimeType": "application/json", "buffer": text.encode()}
    page.locator(".colas-record .colas-notice[role=status]").evaluate("p => p.textContent = ''")
    page.locator(".colas-record input").set_input_files(file)
    return page.locator(".colas-record .colas-notice[role=status]")


def test_every_family_has_twenty_versions_from_public_seeds(folder):
    for name in families():
        script = (folder / "_static" / "problems" / f"{name}.js").read_text("utf-8")
        versions = json.loads(script.partition(" = ")[2].rstrip(";\n"))
        assert len({str([part["value"] for part in v["parts"]]) for v in versions}) >= 20
        assert all(version["seed"] in PUBLIC_SEEDS for version in versions)
        markup = "".join(v["hint"] + v["solution"] + "".join(v["questions"]) for v in versions)
        assert not re.search(r"\$|\*\*|\| --- \|", markup), name


def test_every_family_fits_a_phone_and_its_formulas_parse(page):
    page.set_viewport_size({"width": 375, "height": 740})
    page.goto(PAGE)
    dealt(page)
    assert page.evaluate(FAULTS) == []
    spoilt = {
        "questions": ['<div style="width: 500px">x</div>'],
        "parts": [{"label": "X"}],
        "hint": "",
    }
    spoilt["solution"] = r'<span class="math">\(\nada\)</span>'
    script = f"document.currentScript.versions = {json.dumps([spoilt])}"
    page.route("**/7-plazo.js*", lambda route: route.fulfill(body=script))
    page.reload()  # a page does not ask again for a script that it has already run
    dealt(page)
    assert page.evaluate(FAULTS) == ["7-plazo is too wide", r"7-plazo: \(\nada\)"]


@quick
def test_a_worksheet_leads_to_its_chapters_problems_and_only_one_family_loads(page):
    page.goto("exercises/07-mm1.html")
    page.get_by_role("link", name="practica este capítulo").first.click()
    assert dealt(page).family in families(7)
    expect(page.get_by_label("Problemas de")).to_have_value("7")
    loaded = page.evaluate("performance.getEntriesByType('resource').map(file => file.name)")
    assert sum("/problems/" in address for address in loaded) == 1


@quick
def test_a_problem_is_judged_as_in_a_notebook_and_survives_a_reload(page):
    page.goto(SEVEN)
    first, place = dealt(page), page.locator(".colas-practice")
    texts = [f"{first.parts[0].mistakes[0][0]:.4g}", *right(first.parts)[1:-1], MARKUP]
    fill(place, texts)
    said = [text[2:] for text in place.locator(".colas-verdict").all_inner_texts()]
    assert said == [verdict.message for verdict in first.judge(texts).verdicts]

    page.reload()
    assert dealt(page) == first
    expect(place.locator("input[type=text]").last).to_have_value(MARKUP)
    fill(place, right(first.parts))
    expect(place.locator(".colas-reply")).to_have_text("✓ ¡Correcto!")
    expect(page.locator(".colas-record")).to_contain_text("Problemas resueltos: 1.")


@quick
def test_otro_goes_round_the_families_and_a_mixed_deal_names_none(page):
    page.set_viewport_size({"width": 375, "height": 600})
    page.goto(SEVEN)
    seen = [dealt(page)]
    while len(seen) < len(families(7)):
        page.get_by_role("button", name="Otro").press("Enter")
        expect(page.get_by_role("group", name="Problema", exact=True)).to_be_focused()
        seen.append(dealt(page))
        assert 48 <= page.locator(".colas-practice form").bounding_box()["y"] < 300
    assert sorted(one.family for one in seen) == sorted(families(7))
    press(page, "El mismo tipo, con datos nuevos")
    again = dealt(page)
    assert again.family == seen[-1].family and again.answer != seen[-1].answer

    page.get_by_label("Problemas de").select_option("all")
    press(page, "Otro")
    mixed, shown = dealt(page), page.locator(".colas-practice .colas-problem").inner_html()
    assert not any(clue in shown + page.url for clue in (mixed.title, mixed.family, "capítulo"))


def test_the_solution_is_typeset_on_request_and_then_the_problem_does_not_count(page):
    page.set_viewport_size({"width": 375, "height": 740})
    page.goto(SEVEN)
    first, place = dealt(page), page.locator(".colas-practice")
    expect(place).not_to_contain_text("Respuesta:")
    place.get_by_text("Ver la solución").click()
    expect(place).to_contain_text(first.title)
    expect(place.locator(".math:not(:has(mjx-container))")).to_have_count(0)
    assert place.locator("mjx-container").count() > 3 and not place.locator("mjx-merror").count()
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    fill(place, right(first.parts))
    expect(place.locator(".colas-reply")).to_have_text("✓ ¡Correcto!")
    assert page.evaluate(f"localStorage['colas:practice:v1:{first.family}:{first.seed}']") == (
        '"shown"'
    )


@quick
def test_a_mock_exam_says_nothing_until_it_is_handed_in(page):
    page.goto(PAGE)
    exam = page.locator(".colas-exam")
    page.get_by_label("Simulacro de").select_option("7")
    page.get_by_label("Extensión").select_option("2")
    press(page, "Empezar el simulacro")
    expect(exam.locator("form")).to_have_count(2)
    page.emulate_media(media="print")
    expect(exam.locator("form:visible")).to_have_count(2)
    page.emulate_media(media="screen")
    short, long = map(drawn, stored(page, "exam")["problems"])
    assert [find_family(one.family).long for one in (short, long)] == [False, True]
    fill(exam.locator("form").first, right(short.parts))
    exam.locator("form").last.locator("input").first.fill("-1")

    page.reload()
    expect(exam.locator("form input").first).to_have_value(right(short.parts)[0])
    assert not re.search("✓|✗|Ver la|Nota", exam.inner_text())
    expect(page.locator(".colas-record")).to_contain_text("Problemas resueltos: 0.")
    press(page, "Entregar")
    expect(exam).to_contain_text(f"Tienes {len(long.parts) - 1} apartados en blanco")
    press(page, "Entregar así")
    tally = f"Has acertado {len(short.parts)} de {len(short.parts) + len(long.parts)} apartados"
    expect(exam).to_contain_text(tally)

    page.reload()
    expect(exam).to_contain_text(tally)
    expect(exam).to_contain_text("no puede ser negativa")
    expect(exam.locator("form input").first).not_to_be_editable()
    expect(page.locator(".colas-record li")).to_have_count(1)
    press(page, "Cerrar y preparar uno nuevo")
    expect(page.get_by_role("button", name="Empezar el simulacro")).to_be_focused()


@quick
def test_an_exam_problem_that_the_book_has_changed_keeps_its_answers_as_text(page):
    page.goto(PAGE)
    old = {"family": "7-medias", "seed": 0, "stamp": "otra", "texts": [MARKUP]}
    exam = json.dumps({"started": 1, "problems": [old]})
    page.evaluate("exam => localStorage['colas:open:v1:exam'] = exam", exam)
    page.reload()
    expect(page.locator(".colas-exam")).to_contain_text(f"Habías escrito: {MARKUP}")


@quick
def test_progress_goes_through_a_file_and_adds_to_what_is_there(page):
    page.goto("exercises/07-mm1.html")
    fill(page.locator('[data-exercise="7.1"]'), ["9 min"])
    page.goto(SEVEN)
    first, record = dealt(page), page.locator(".colas-record")
    fill(page.locator(".colas-practice"), right(first.parts))
    with page.expect_download() as started:
        press(page, "Guardar en un archivo")
    saved = json.loads(started.value.path().read_text("utf-8"))
    done = {"solved": {"7.1": ["9 min"]}, "practice": {f"{first.family}:{first.seed}": "solved"}}
    assert saved == FILE | done

    page.evaluate("""localStorage.clear(); localStorage['colas:solved:v1:7.4'] = '["37,5"]'""")
    expect(restore(page, saved)).to_contain_text("Progreso recuperado")
    older = {"solved": {"7.1": ["8"]}, "practice": dict.fromkeys(done["practice"], "seen")}
    expect(restore(page, FILE | older)).to_contain_text("Ya tenías todo")
    row = record.get_by_role("row", name="7. La cola M/M/1")
    two = re.compile("2 de [78]")  # with Python in the page, exercise 7.6 counts too
    expect(row.locator("td")).to_have_text([two, f"1 de {len(families(7))}"])
    row.get_by_role("link", name=two).click()
    expect(page.locator(".colas-progress")).to_contain_text("Has resuelto 2 de")


@quick
def test_a_bad_file_is_refused_whole(page):
    page.goto(PAGE)
    dealt(page)
    before = page.evaluate("({...localStorage})")
    good = FILE | {"solved": {"7.1": ["9"]}}
    for content, words in [
        ("", "no es un progreso"),
        ("null", "no es un progreso"),
        (json.dumps(good)[:-9], "incompleto"),
        (good | {"version": 2}, "más reciente"),
        (good | {"marks": {"1": {"right": MARKUP, "parts": 2}}}, "dañado"),
        (good | {"practice": {MARKUP: "solved"}}, "dañado"),
        (good | {"practice": None}, "dañado"),
    ]:
        expect(restore(page, content)).to_contain_text(words)
    assert page.evaluate("({...localStorage})") == before


@quick
def test_a_problem_that_fails_to_load_can_be_asked_for_again(page):
    page.route("**/problems/*", lambda route: route.abort())
    page.goto(PAGE)
    expect(page.locator(".colas-practice")).to_contain_text("No se ha podido cargar")
    page.unroute("**/problems/*")
    press(page, "Otro")
    assert dealt(page)


def test_the_page_works_where_storage_is_forbidden(new_page):
    new_page.add_init_script("""const write = Storage.prototype.setItem;
      Storage.prototype.setItem = function (key, value) {
        if (key.startsWith("colas:")) throw new Error("full");
        write.call(this, key, value);
      }""")
    new_page.goto(SEVEN)
    press(new_page, "Empezar el simulacro")
    expect(new_page.locator(".colas-exam form").first).to_be_visible()
    expect(new_page.locator(".colas-record")).to_contain_text("no deja guardar")
