"""A wrong name of an attribute or an argument is answered, in Spanish, with the right one.

Classes get this by inheriting `Guided`, and functions with `@guided`.
"""

import inspect
import re
from abc import ABCMeta
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import FrozenInstanceError
from difflib import get_close_matches
from functools import wraps
from itertools import pairwise
from typing import TYPE_CHECKING, Any, ClassVar, ParamSpec, TypeVar

from colas._glossary import TEXTBOOK_NAMES
from colas.validation import DECIMAL_POINT

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def advice(wrong: str, names: Collection[str], elsewhere: Mapping[str, str] | None = None) -> str:
    """A sentence on which of `names` was meant, or on who else has it; empty if there is none."""
    key = wrong.lower().replace("_", "")
    by_key = {name.lower().replace("_", ""): name for name in names}
    if key in by_key:
        return f" Usa {by_key[key]}."
    meanings = [
        text for spellings, *texts in TEXTBOOK_NAMES if key in spellings.split() for text in texts
    ]
    if here := [text for text in meanings if re.split(r"\W", text)[0] in names]:
        return f" Usa {' o '.join(here)}."
    for name in (wrong, *meanings):
        if elsewhere and name in elsewhere:
            return f" Para dar {name}, usa el modelo {elsewhere[name]}."
    alike = get_close_matches(key, by_key, n=1, cutoff=0.75)
    return f" ¿Querías decir {by_key[alike[0]]}?" if alike else ""


def short_signature(function: Callable[..., Any]) -> inspect.Signature:
    """Its arguments as a student writes them: no `self` and no types."""
    found = inspect.signature(function).parameters.values()
    return inspect.Signature([p.replace(annotation=p.empty) for p in found if p.name != "self"])


def guided(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """The same function, but a call that does not fit its signature says how to mend it."""

    @wraps(function)
    def call(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        try:
            return function(*args, **kwargs)
        except TypeError as error:
            never_started = error.__traceback__ and error.__traceback__.tb_next is None
            if never_started and (message := _wrong_call(function, args, kwargs)):
                raise TypeError(message) from None
            raise
        except ValueError as error:  # MM1(2, 0,5) is refused for its mu=0
            building = function.__name__ == "__init__" and DECIMAL_POINT not in str(error)
            if building and any(units == 0 for units in _before_a_comma(args)):
                error.args = (f"{error} {DECIMAL_POINT}",)
            raise

    return call


def _before_a_comma(args: Iterable[object]) -> list[int]:
    """The whole numbers that could be the start of a decimal typed with a comma."""
    return [a for a, b in pairwise(args) if type(a) is int and type(b) is int and b > 0]


def _wrong_call(function: Any, args: tuple[Any, ...], named: dict[str, Any]) -> str:
    who, elsewhere = function.__name__, {}
    if "self" in inspect.signature(function).parameters:
        if not args or not isinstance(args[0], Guided):
            return ""
        if who == "__init__":
            who, elsewhere = type(args[0]).__name__, args[0]._other_models
        args = args[1:]
    signature = short_signature(function)
    parameters = signature.parameters
    any_name = any(p.kind == p.VAR_KEYWORD for p in parameters.values())
    in_order = [name for name, p in parameters.items() if p.kind == p.POSITIONAL_OR_KEYWORD]
    given = in_order[: len(args)]
    unknown = [name for name in named if name not in parameters and not any_name]
    repeated = [name for name in named if name in given]
    missing = [
        name
        for name, p in parameters.items()
        if p.default is p.empty
        and p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)
        and name not in (*given, *named)
    ]
    commas = f" {DECIMAL_POINT}" if _before_a_comma(args) else ""
    if unknown:
        fault = f"{who} no tiene el argumento {unknown[0]}."
        fault += advice(unknown[0], parameters, elsewhere)
    elif repeated:
        fault = f"{who} ha recibido {repeated[0]} dos veces: por su posición y por su nombre."
        fault += commas
    elif missing:
        fault = f"A {who} le falta el valor de {', '.join(missing)}."
    elif len(args) > len(in_order):
        fault = f"{who} ha recibido más valores sin nombre ({len(args)}) de los que admite.{commas}"
    else:
        return ""
    return f"{fault} Se escribe {who}{signature}."


def _explaining_immutability(assign: Callable[[Any, str, Any], None]) -> Callable[..., None]:
    def __setattr__(self: Any, name: str, value: Any) -> None:
        try:
            assign(self, name, value)
        except FrozenInstanceError:
            raise FrozenInstanceError(
                f"No se puede cambiar {name} en un {type(self).__name__} ya construido: crea otro."
            ) from None

    return __setattr__


class _GuidesItsCalls(ABCMeta):
    """Puts `@guided` on constructors and public methods. A class's own hooks run too early for
    that: `@dataclass` adds its methods afterwards. It extends ABCMeta so as to mix with ABC.
    """

    def __init__(cls, *definition: Any, **options: Any) -> None:
        super().__init__(*definition, **options)
        for name, value in list(vars(cls).items()):
            if inspect.isfunction(value) and (name == "__init__" or not name.startswith("_")):
                super().__setattr__(name, guided(value))

    if not TYPE_CHECKING:

        def __setattr__(cls, name: str, value: Any) -> None:
            wrap = {"__init__": guided, "__setattr__": _explaining_immutability}.get(name)
            super().__setattr__(name, wrap(value) if wrap and inspect.isfunction(value) else value)


class Guided(metaclass=_GuidesItsCalls):
    """A base for what students build or receive."""

    # Arguments that this class lacks, and the model that takes each.
    _other_models: ClassVar[dict[str, str]] = {}

    if not TYPE_CHECKING:  # or a type checker would take any typo for an attribute

        def __getattr__(self, name: str) -> Any:
            if name.startswith("_") or hasattr(type(self), name):
                # Python's own probe, or a property that failed inside: keep the real error.
                return object.__getattribute__(self, name)
            names = [known for known in dir(self) if not known.startswith("_")]
            hint = advice(name, names) or f" Tiene {', '.join(names)}."
            # With `name` given, Python adds no suggestion of its own, in English.
            raise AttributeError(f"{type(self).__name__} no tiene {name}.{hint}", name=name)
