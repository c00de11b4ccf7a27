"""The page's parser and verdicts against the package's. These need a browser, but no built site."""

import json
import math
import random
from pathlib import Path

import pytest
from colas_answers import RULES, as_json
from typed_answers import expressions, noise

from colas.grading import Choice, Number, Parts, judge
from colas.grading.arithmetic import evaluate
from colas.grading.checker import chapter_keys, chapters
from colas.grading.units import read_quantity
from colas.grading.verdicts import MESSAGES
from colas.grading.working import LETTERS
from colas.practice import families, problem

STATIC = Path(__file__).parents[2] / "_static"
ODD = ["", "hola", "constructor", "-1", "0", "1e999", "1/0", "350 %", "(B)", "2 min", "3/h", "1;2"]
READ = """cases => JSON.stringify(JSON.parse(cases).map(
  ([text, unit]) => String(reading.readQuantity(text, unit, "Lavados por hora"))))"""
JUDGE = """([key, attempts]) => JSON.stringify(JSON.parse(attempts).map(texts => {
  const verdicts = checker.verdicts(JSON.parse(key).parts, texts);
  return [checker.line(checker.overall(verdicts)), ...verdicts.map(v => v.state + v.message)];
}))"""


@pytest.fixture(scope="module")
def scripts(browser):
    with browser.new_context(offline=True) as context:
        tab = context.new_page()
        for name in ("answers-reading.js", "answers-verdicts.js"):
            tab.add_script_tag(path=STATIC / name)
        tab.add_script_tag(
            content=f"const rules = {json.dumps(RULES)}, reading = colasReading(rules),"
            "checker = colasVerdicts(rules, reading);"
        )
        yield tab


def test_both_languages_read_random_text_alike(scripts):
    endless = ["(" * 400 + "1" + ")" * 400, "-" * 900 + "1", "9^9^9^9", "1+" * 600 + "1"]
    texts = [*noise(8000), *(text for text, _ in expressions(500)), *endless]
    cases = [(text, ["", "min", "/hora", "ms²", "€/h"][i % 5]) for i, text in enumerate(texts)]
    numbers = 0
    for case, got in zip(cases, json.loads(scripts.evaluate(READ, json.dumps(cases))), strict=True):
        expected = read_quantity(*case, "Lavados por hora")
        if expected is None:
            assert got == "null", case
        else:
            assert float(got) == pytest.approx(expected, rel=1e-9, nan_ok=True), case
            numbers += math.isfinite(expected)
    assert numbers > 1000


def attempts_at(parts, rng):
    """Right, rounded, mistaken, odd and carried-through answers, mixed at random."""
    for _ in range(10):
        texts, earlier = [], {}
        for letter, part in zip(LETTERS, parts, strict=False):
            if isinstance(part, Choice):
                texts.append(rng.choice([part.value.upper(), *part.mistakes, rng.choice(ODD)]))
                continue
            follows = evaluate(rng.choice(part.working.split("=")), earlier)
            near = part.value * rng.uniform(0.98, 1.02)
            values = [part.value, near, rng.choice(part.mistakes)[0], part.value / 1000]
            value = rng.choice(values + [follows] * 3 * math.isfinite(follows))
            text = f"{value:.{rng.choice([2, 3, 3, 4])}g}"
            earlier[letter] = float(text)
            texts.append(rng.choices([text, f"{text} {part.unit}", rng.choice(ODD)], [6, 1, 1])[0])
        yield texts


def test_both_languages_judge_every_exercise_alike(scripts):
    rng, seen = random.Random(4), set()
    keys = [item for chapter in chapters() for item in chapter_keys(chapter).items()]
    for drawn in (problem(name, 0) for name in families()):
        keys.append((drawn.family, drawn.key if drawn.parts[1:] else drawn.parts[0]))
    for name, key in keys:
        if not isinstance(key, Number | Choice | Parts):
            continue
        parts = getattr(key, "parts", (key,))
        attempts = list(attempts_at(parts, rng))
        replies = json.loads(scripts.evaluate(JUDGE, [as_json(parts), json.dumps(attempts)]))
        for texts, reply in zip(attempts, replies, strict=True):
            result = judge(key, texts if isinstance(key, Parts) else texts[0])
            headline = f"{result.mark} {result.feedback.splitlines()[0]}"
            assert reply == [headline, *(v.state + v.message for v in result.verdicts)], (
                name,
                texts,
            )
            seen.update(v.state if v.state == "carried" else v.message for v in result.verdicts)
    assert {"carried", *(MESSAGES[name] for name in ("limit", "rounded_early", "near"))} <= seen
