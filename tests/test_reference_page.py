"""chapters/referencia.md says what the package exports: no more, no less, and as it is called.

An entry is a `###` heading that holds names as code. A paragraph that is one call is a signature,
and a bullet that starts with `.member` lists members. An entry also has the members of the
sections that it links to.
"""

import ast
import builtins
import dataclasses
import inspect
import keyword
import math
import re
from functools import cache
from pathlib import Path

import pytest

import colas
from colas import display

PAGE = (Path(__file__).parents[1] / "chapters" / "referencia.md").read_text(encoding="utf-8")
EXPORTED = {name: getattr(module, name) for module in (display, colas) for name in module.__all__}
# Students receive these and never build them, so the page prints no signature.
NOT_BUILT = {
    *("AlohaRun", "BacklogPath", "Distribution", "Fit", "Simulation", "TcpTrace", "Trace"),
    *("Explanation", "NoFormulaError", "Sweep", "UnstableError", "COLORS", "GRAY", "INK"),
}
# The one exception that the page makes to a shared list, in words.
ABSENT = {"FDMA": {"capacity"}, "TDMA": {"capacity"}}
COMMON_ARGUMENTS = "Argumentos que se repiten"


@dataclasses.dataclass
class Section:
    title: str
    text: str
    preamble: str  # what its `##` group says before the first entry

    @property
    def anchor(self):
        return re.sub(r"[^\w -]", "", self.title.lower()).replace(" ", "-")

    @property
    def signatures(self):
        return dict(re.findall(r"^`(\w+)(\(.*\))`$", self.text, re.M))


def code(text):
    return re.findall(r"`([^`]+)`", text)


def leading_words(text):
    return {word for span in code(text) for word in re.findall(r"^\.?(\w+)", span)}


def sections(page):
    for group in re.split(r"^## ", page, flags=re.M)[1:]:
        preamble, *parts = re.split(r"^### ", group, flags=re.M)
        for part in parts:
            yield Section(*part.split("\n", 1), preamble)


def listed_members(section, by_anchor):
    """Each member's printed arguments, which are empty for an attribute."""
    members = {}
    for anchor in re.findall(r"\]\(#(.+?)\)", section.text):
        if anchor in by_anchor:
            members |= listed_members(by_anchor[anchor], by_anchor)
    for head in re.findall(r"^- (`\..*?`):", section.text, re.M):
        members |= dict(re.findall(r"`\.(\w+)(.*?)`", head))
    return members


@cache
def assigned_to_self(cls):
    return {
        node.attr
        for node in ast.walk(ast.parse(inspect.getsource(cls)))
        if isinstance(node, ast.Attribute)
        and isinstance(node.ctx, ast.Store)
        and ast.unparse(node.value) == "self"
    }


@cache
def real_members(thing):
    if not inspect.isclass(thing):
        return set()
    names = {*dir(thing), *getattr(thing, "__dataclass_fields__", ())} - set(dir(Exception))
    for base in thing.__mro__:
        if base.__module__.startswith("colas"):
            names |= assigned_to_self(base)
    return {name for name in names if not name.startswith("_")}


def parameters(function):
    found = inspect.signature(function).parameters.values()
    return [(p.name, p.kind, p.default) for p in found if p.name != "self"]


def printed_parameters(arguments):
    return parameters(eval(f"lambda {arguments[1:-1]}: None", {"inf": math.inf}))


def arguments_of(thing):
    built = callable(thing) and thing.__name__ not in NOT_BUILT
    return {name for name, *_ in parameters(thing)} if built else set()


def signature_faults(name, section, common):
    thing, printed = EXPORTED[name], section.signatures.get(name)
    if printed is None:
        if name not in NOT_BUILT:
            yield f"{name} has no signature"
    elif printed_parameters(printed) != parameters(thing):
        yield f"{name} has another signature"
    explained = leading_words(section.text + section.preamble + common)
    for argument in sorted(arguments_of(thing) - explained):
        yield f"{name} does not explain {argument}"


def member_faults(name, listed):
    thing = EXPORTED[name]
    real = real_members(thing)
    # Of colas.display, the page lists only the members that a student needs.
    if name in colas.__all__:
        for member in sorted(real - set(listed) - arguments_of(thing)):
            yield f"{name}.{member} is missing"
    for member, printed in listed.items():
        if member not in real:
            if member not in ABSENT.get(name, ()):
                yield f"{name}.{member} does not exist"
            continue
        method = getattr(thing, member, None)
        is_method = inspect.isfunction(method) or inspect.ismethod(method)
        expected = parameters(method) if is_method else None
        if (printed_parameters(printed) if printed else None) != expected:
            yield f"{name}.{member} has another signature"


@cache
def known_words():
    """What the prose may put in code type."""
    words = {*EXPORTED, *dir(builtins), *keyword.kwlist}
    words |= {"colas", "concurrent", "inf", "math", "resultado", "scipy"}
    words |= set(dir(colas.explain(colas.MM1(1, 2)).steps[0]))
    for thing in EXPORTED.values():
        words |= arguments_of(thing) | real_members(thing)
        for member in real_members(thing):
            if inspect.isfunction(method := getattr(thing, member, None)):
                words |= arguments_of(method)
    return words


def faults(page):
    parts = list(sections(page))
    by_anchor = {section.anchor: section for section in parts}
    (common,) = (section.text for section in parts if section.title == COMMON_ARGUMENTS)
    entries = {name: section for section in parts for name in code(section.title)}
    found = [f"{name} is missing" for name in EXPORTED if name not in entries]
    for name, section in entries.items():
        if name in EXPORTED:
            found += signature_faults(name, section, common)
            found += member_faults(name, listed_members(section, by_anchor))
    named = {word for word in leading_words(page) if word.isidentifier()}
    unknown = (named - known_words()) | (set(entries) - set(EXPORTED))
    return found + [f"{word} does not exist" for word in sorted(unknown)]


def test_the_page_agrees_with_the_package():
    assert faults(PAGE) == []


@pytest.mark.parametrize(
    ("right", "wrong", "fault"),
    [
        ("### `engset`", "### Engset", "engset is missing"),
        ("### `engset`", "### `engset`, `period`", "period does not exist"),
        ("es como en `GGc`", "es como en `GG1`", "GG1 does not exist"),
        ("- `.approx_Wq`:", "- La", "GGc.approx_Wq is missing"),
        ("- `.prob_wait`: proporción", "- La proporción", "MMc.prob_wait is missing"),
        ("- `.seen`:", "- `.seen`, `.period`:", "Trace.period does not exist"),
        ("`MMInf(lam, mu)`", "", "MMInf has no signature"),
        ("`MMInf(lam, mu)`", "`MMInf(mu, lam)`", "MMInf has another signature"),
        ("`lst_moment(lst, k=1)`", "`lst_moment(lst, k=2)`", "lst_moment has another signature"),
        ("`Exponential(rate=None, *,", "`Exponential(rate=None,", "Exponential has another"),
        ("`.window(t)`", "`.window(time)`", "TcpFluid.window has another signature"),
        ("`.residual()`", "`.residual`", "Gamma.residual has another signature"),
        ("`.cycle_rate`", "`.cycle_rate()`", "ClosedNetwork.cycle_rate has another signature"),
        ("siempre vale `value`", "no cambia", "Deterministic does not explain value"),
    ],
)
def test_a_slip_in_the_page_is_caught(right, wrong, fault):
    assert right in PAGE
    assert any(found.startswith(fault) for found in faults(PAGE.replace(right, wrong)))
