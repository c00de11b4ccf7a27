"""Answer boxes on the published page, which must reply as `check` does."""

import pytest

from colas.grading import Choice, Number, Parts, judge
from colas.grading.checker import chapter_keys

WORKSHEET = "exercises/07-mm1.html"

SUBMIT = """(box, attempts) => attempts.map(texts => {
  box.querySelectorAll("input").forEach((input, i) => input.value = texts[i]);
  box.querySelector("button").click();
  return box.querySelector("[aria-live]").firstChild.textContent;
})"""


def attempts_at(parts):
    """All right, and all mistaken; test_answer_scripts.py tries many more, with no page."""
    yield [part.value if isinstance(part, Choice) else f"{part.value:.3g}" for part in parts]
    slips = [next(iter(part.mistakes)) for part in parts]
    yield [slip if isinstance(slip, str) else f"{slip[0]:.4g}" for slip in slips]


@pytest.mark.usefixtures("no_formulas")
def test_every_box_replies_as_the_notebook_does(page, each_worksheet):
    page.goto(each_worksheet)
    for exercise, key in chapter_keys(int(each_worksheet.removeprefix("exercises/")[:2])).items():
        if not isinstance(key, Number | Choice | Parts):
            continue
        several = isinstance(key, Parts)
        attempts = list(attempts_at(key.parts if several else [key]))
        results = [judge(key, texts if several else texts[0]) for texts in attempts]
        box = page.locator(f'.colas-answer[data-exercise="{exercise}"]')
        replies = box.evaluate(SUBMIT, attempts)
        assert replies[0] == "✓ ¡Correcto!", exercise
        assert replies == [f"{r.mark} {r.feedback.splitlines()[0]}" for r in results], exercise


def test_each_part_shows_its_own_verdict_until_it_is_edited(page):
    page.goto(WORKSHEET)
    box = page.locator('.colas-answer[data-exercise="7.2"]')
    inputs, verdicts = box.locator("input"), box.locator(".colas-verdict")
    inputs.first.fill("40 %")
    inputs.first.press("Enter")
    assert [text[0] for text in verdicts.all_inner_texts()] == ["✓", "○", "○"]
    assert box.get_attribute("data-result") == "pending"

    inputs.first.fill("0,6")
    assert not verdicts.first.is_visible()
    inputs.nth(1).fill("0,4^4")
    inputs.last.fill("0.9")
    inputs.last.press("Enter")
    first, second, third = verdicts.all_inner_texts()
    assert "está ocupada" in first
    assert "coherente con tu respuesta a «a) Fracción ociosa»" in second
    assert third == "✓ ¡Correcto!"
    assert [field.get_attribute("aria-invalid") for field in inputs.all()] == [
        "true",
        "true",
        "false",
    ]
    assert "está ocupada" in box.locator("[aria-live]").text_content()


def answer(page, exercise, text):
    box = page.locator(f'.colas-answer[data-exercise="{exercise}"]')
    box.locator("input").fill(text)
    box.locator("input").press("Enter")
    return box.locator("[aria-live]").inner_text()


def test_one_number_has_many_spellings_and_markup_stays_text(page):
    page.goto(WORKSHEET)
    for text in ["37,5", "37.5", "75/2", "3750 %", "0,75·50", "2250 por minuto"]:
        assert answer(page, "7.4", text) == "✓ ¡Correcto!"
    assert "como un número" in answer(page, "7.4", "<b>37.5</b>")
    assert page.locator(".colas-answer b").count() == 0


def test_solved_exercises_are_remembered_and_wrong_ones_are_not(page):
    page.goto(WORKSHEET)
    answer(page, "7.1", "9")
    answer(page, "7.4", "50")
    page.reload()
    assert "resuelto 1 de" in page.locator(".colas-progress").inner_text()
    assert page.locator('[data-exercise="7.1"] input').input_value() == "9"
    assert page.locator('[data-exercise="7.4"] input').input_value() == ""


def test_progress_saved_in_format_1_opens_and_a_damaged_entry_costs_only_itself(new_page):
    new_page.add_init_script("""
      localStorage.setItem("colas:solved:v1:7.1", "{not json");
      localStorage.setItem("colas:solved:v1:7.2", '["0,4", "0.13", "9/10"]');""")
    new_page.goto(WORKSHEET)
    assert "resuelto 1 de" in new_page.locator(".colas-progress").inner_text()
    assert answer(new_page, "7.1", "9") == "✓ ¡Correcto!"


def test_boxes_work_where_storage_is_forbidden(new_page):
    new_page.add_init_script("""
      for (const name of ["getItem", "setItem"]) {
        const original = Storage.prototype[name];
        Storage.prototype[name] = function (key, value) {
          if (key.startsWith("colas:")) throw new Error("forbidden");
          return original.call(this, key, value);
        };
      }""")
    new_page.goto(WORKSHEET)
    assert answer(new_page, "7.1", "9") == "✓ ¡Correcto!"
