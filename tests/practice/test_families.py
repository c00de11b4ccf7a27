"""Every family, held to the same rules. Nothing here knows any one of them."""

import json
import re
from collections import Counter
from functools import lru_cache

import pytest

from colas.explanations import terms
from colas.grading import Choice, Number
from colas.grading.arithmetic import evaluate, round_to
from colas.grading.working import LETTERS
from colas.practice import Problem, families, find_family
from colas.practice.catalogue import UNWANTED

DRAWN, WRITTEN, JUDGED = 300, 20, 5  # seeds for each depth of scrutiny
NUMERAL = r"\d+(?:\.\d+)?"
NOUNS = "segundo|minuto|hora|día|cliente|paquete|servidor|canal|plaza|máquina|puesto|línea|euro"
BLEMISHES = {
    "a number with too many decimals": r"\d\.\d{7,}",
    "Python's notation": r"\de[+-]\d|\b(nan|inf|None|True|False)\b|np\.|object at|\['",
    "a decimal comma": r"(?<![\d(\[{,])0,\d",
    "a plural after 1": rf"(?<![\d.,/])(?<!\d\s)\b1 ({NOUNS})e?s\b",
    "a singular after a number": rf"(?<![\d.])([2-9]|\d[\d.]*\d) ({NOUNS})\b",
    "a missing contraction": r"\b([Aa]|[Dd]e) el\b",
    "stray spaces or stops": r"\S  +\S| [,;.?](?!\d)|(?<!\.)\.\.(?!\.)|\d%",
    "an unfilled field": r"\{[a-z_]+\}",
    "a heading, a link or HTML": r"(?m)^#|\]\(|</?[a-z]+>",
}


# One worker takes all of a family's tests, or each would draw its problems again.
FAMILIES = [pytest.param(name, marks=pytest.mark.xdist_group(name)) for name in families()]


@pytest.fixture(scope="module", params=FAMILIES)
def name(request):
    return request.param


@lru_cache(maxsize=1)
def draws(name):
    return [find_family(name).draft(seed) for seed in range(DRAWN)]


@lru_cache(maxsize=1)
def written(name):
    drafts = [draft for draft, _ in draws(name)[:WRITTEN]]
    return [(draft, draft.problem(name, seed, "")) for seed, draft in enumerate(drafts)]


def numbers_in(text):
    text = re.sub(r"(?<=\d)(\xa0|\\,)(?=\d{3})", "", text)
    text = re.sub(r" \\cdot 10\^\{(-?\d+)\}", r"e\1", text)
    return [float(x) for x in re.findall(rf"{NUMERAL}(?:e-?\d+)?", text)]


def flat(data):
    if isinstance(data, dict | list):
        return [
            x for item in (data.values() if isinstance(data, dict) else data) for x in flat(item)
        ]
    return [data] if isinstance(data, int | float) else []


def assert_clean(text):
    assert text.count("$") % 2 == text.count("**") % 2 == 0, text
    assert text.count("{") == text.count("}"), text
    words = re.sub(r"(?s)\$\$.*?\$\$|\$.*?\$", "X", text)
    assert words.count("¿") == words.count("?"), text
    for blemish, pattern in BLEMISHES.items():
        assert not (found := re.search(pattern, words)), f"{blemish}, «{found[0]}», in: {text}"


@pytest.mark.parametrize(
    "text",
    ["0.33333333 s", "1e-05", "0,5", "1 minutos", "2.5 hora", "de el", "5%", "{lam}", "$x", "Qué?"],
)
def test_the_proofreading_can_fail(text):
    with pytest.raises(AssertionError):
        assert_clean(text)


def test_the_id_names_its_chapter(name):
    assert re.fullmatch(r"\d+(-[a-z0-9]+)+", name)
    assert name in families(find_family(name).chapter)
    assert not find_family(name).long or len(written(name)[0][1].parts) >= 5


def test_there_are_a_hundred_different_answers(name):
    answers = {
        tuple(round_to(q.part.value, 3) for q in draft.questions if isinstance(q.part, Number))
        for draft, _ in draws(name)
    }
    assert len(answers) >= 100


def test_the_stories_vary(name):
    statements = {re.sub(NUMERAL, "", drawn.questions[0]) for _, drawn in written(name)}
    assert len(statements) >= 3


def test_few_draws_are_thrown_away(name):
    refusals = Counter(reason for _, reasons in draws(name) for reason in reasons)
    assert refusals.pop(UNWANTED, 0) <= 4 * DRAWN, "`require` refuses over four draws in five"
    assert refusals.total() <= DRAWN / 2, refusals.most_common(5)


def test_no_draw_is_unstable_or_fails_its_own_check(name):
    for draft, _ in draws(name):
        said = " ".join(block for block in draft.blocks if isinstance(block, str))
        assert "**inestable**" not in said and "No coincide" not in said, draft.facts


def test_the_data_are_round_and_stand_in_the_statement(name):
    for draft, _ in draws(name):
        told = [text for q in draft.questions for text in [*q.story, q.text, *q.options.values()]]
        shown = {round(x, 9) for x in numbers_in(" ".join(told))}
        assert draft.facts
        for x in map(abs, flat(draft.facts)):
            assert x == round_to(x, 4), draft.facts
            # A small count may be a word, and a fraction a percentage.
            assert x in range(11) or {round(x, 9), round(100 * x, 9)} & shown, (x, told)


def test_statements_and_feedback_are_clean(name):
    texts = set()
    for draft, _ in draws(name):
        for question in draft.questions:
            part = question.part
            assert part.mistakes, f"«{part.label}» knows no usual mistake"
            feedback = dict(part.mistakes).values()
            assert not re.search(r"[$*\\]", "".join([part.label, *feedback])), "plain text only"
            texts |= {*question.story, question.text, *question.options.values()}
            texts |= {part.label, *feedback}
    for text in texts:
        assert_clean(text)


def test_the_solution_works_out_the_answers_and_ends_with_them(name):
    for _, drawn in written(name):
        assert drawn.hint, "a family gives a hint"
        assert_clean(drawn.hint)
        assert_clean(drawn.solution)
        work, closing = drawn.solution.split("**Respuesta:** ")
        shown = numbers_in(work)
        for part, stated in zip(drawn.parts, closing.removesuffix(".").split("; "), strict=True):
            stated = re.sub(r"^[a-z]\) (la )?|^la ", "", stated)
            if isinstance(part, Choice):
                assert stated == part.value.upper()
            else:
                assert part.read(stated) == pytest.approx(part.value, rel=0.00501), stated
                assert any(abs(x - abs(part.value)) <= 0.00501 * x for x in shown), part.label


def test_every_working_gives_the_keys_value(name):
    for _, drawn in written(name):
        earlier = {}
        for letter, part in zip(LETTERS, drawn.parts, strict=False):
            if isinstance(part, Number):
                for way in filter(None, part.working.split("=")):
                    assert evaluate(way, earlier) == pytest.approx(part.value, rel=1e-4), way
                earlier[letter] = part.value


def test_three_figures_pass_and_each_mistake_gets_its_feedback(name):
    for _, drawn in written(name)[:JUDGED]:
        typed = [x if isinstance(x, str | int) else f"{round_to(x, 3)}" for x in drawn.answer]
        assert drawn.judge(typed), (drawn.data, drawn.judge(typed).feedback)
        assert len({part.label.split(") ", 1)[-1] for part in drawn.parts}) == len(drawn.parts)
        for i, part in enumerate(drawn.parts):
            mistakes = part.mistakes.items() if isinstance(part, Choice) else part.mistakes
            for wrong, feedback in mistakes:
                entry = wrong if isinstance(wrong, str) or part.whole else round_to(wrong, 3)
                answers = [*drawn.answer[:i], entry, *[...] * (len(typed) - i - 1)]
                assert drawn.judge(answers).verdicts[i].message == feedback, drawn.data


def by_hand(term, sources, figures, known):
    """Follow the solution, writing each step down with so many figures."""
    if term not in known:
        if term in sources:
            known[term] = round_to(by_hand(sources[term], sources, figures, known), figures)
        elif term.parts:
            operands = [by_hand(part, sources, figures, known) for part in term.parts]
            known[term] = terms.OPERATIONS[term.operation](*operands)
        else:
            known[term] = round_to(term.value, max(figures, 4))
    return known[term]


def test_following_the_solution_with_rounded_steps_passes(name):
    for draft, drawn in written(name)[:JUDGED]:
        for figures in (3, 4):
            answers = [
                by_hand(q.result, draft.sources, figures, {}) if q.result else q.part.value
                for q in draft.questions
            ]
            for part, verdict in zip(drawn.parts, drawn.judge(answers).verdicts, strict=True):
                # A limit rounded to the wrong side is refused on purpose, and told so.
                excused = getattr(part, "limit", "") and "un límite" in verdict.message
                assert verdict.state == "right" or excused, (figures, drawn.data, verdict)


def test_a_stored_problem_is_the_same_problem(name):
    for _, drawn in written(name)[:JUDGED]:
        again = Problem.from_dict(json.loads(json.dumps(drawn.to_dict(), allow_nan=False)))
        assert again == drawn
        assert repr(again.solution) == repr(drawn.solution)


def test_the_same_seed_gives_the_same_problem(name):
    for seed, (_, drawn) in enumerate(written(name)[:2]):
        assert find_family(name).draft(seed)[0].problem(name, seed, "") == drawn
