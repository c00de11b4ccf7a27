"""From the rules of a chain to its states and rates."""

import inspect
import sys
from array import array
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from colas._numerics.sparse_reduction import Sparse
from colas.validation import non_negative

State = Any  # whatever can be a dictionary's key
Rules = Callable[[State], Iterable[tuple[State, float]] | Mapping[State, float]]

MOST_STATES = 200_000
MOST_MOVES = 3_000_000
LARGEST_STATE = 1000  # bytes: a tuple that grows for ever would fill the memory first
PAIRS = "rules debe dar pares (estado siguiente, tasa), como [(n + 1, lam), (n - 1, mu)]"


def plain_state(state: State) -> State:
    """Without numpy's scalars, which would show as `np.int64(3)`."""
    if type(state) is tuple:
        return tuple(map(plain_state, state))
    return state.item() if isinstance(state, np.generic) else state


def require_one_argument(name: str, function: Any) -> None:
    try:
        with suppress(ValueError):  # some built-in functions have no signature
            inspect.signature(function).bind(None)
    except TypeError:
        raise TypeError(
            f"{name} debe ser una función con un solo argumento, el estado. Si este es un par, "
            "sepáralo dentro: i, j = estado."
        ) from None


def _require_key(state: State, where: str) -> None:
    try:
        hash(state)
    except TypeError:
        raise TypeError(
            f"{where} {state!r:.60}, que no sirve de estado. Usa un número, un texto o una tupla: "
            "(1, 0), no [1, 0]."
        ) from None


def _moves_from(state: State, rules: Rules) -> Iterator[tuple[State, float]]:
    try:
        given = rules(state)
        if not isinstance(given, Iterable):
            raise TypeError(f"{PAIRS}, pero da {given!r:.60}. Si del estado no se sale, da [].")
        for pair in given.items() if isinstance(given, Mapping) else given:
            if not isinstance(pair, tuple | list) or len(pair) != 2:
                raise TypeError(f"{PAIRS}, pero da {pair!r:.60}.")
            target, rate = pair
            if type(rate) not in (float, int) or not 0 <= rate <= 1e300:
                name = f"El valor de la tasa de {state!r:.60} a {target!r:.60}"
                if (rate := non_negative(name, rate)) > 1e300:
                    raise ValueError(f"{name} pasa de 1e300. ¿Le falta un tope a la cadena?")
            yield target, rate
    except Exception as error:
        error.add_note(f"Ha ocurrido al aplicar rules al estado {state!r:.60}.")
        raise


def _too_large(what: str, state: State) -> ValueError:
    return ValueError(
        f"La cadena no tiene fin o es demasiado grande: {what} al llegar al estado {state!r:.60}. "
        "Pon un tope a cada variable, por arriba y por abajo, dando tasa 0 al paso que lo cruza: "
        "(n + 1, lam if n < 100 else 0). Duplica luego el tope, hasta que el resultado no cambie."
    )


def explore(start: State, rules: Rules) -> tuple[tuple[State, ...], Sparse]:
    """The states that `start` leads to, and the rates between them."""
    from scipy.sparse import csr_matrix

    require_one_argument("rules", rules)
    _require_key(start, "start vale")
    states, index = [plain_state(start)], {start: 0}
    sources, targets, rates, pairs = array("i"), array("i"), array("d"), 0
    for i, state in enumerate(states):  # the list grows as it is read
        for target, rate in _moves_from(state, rules):
            if (pairs := pairs + 1) > MOST_MOVES:
                raise _too_large(f"pasa de {MOST_MOVES} transiciones", state)
            if not rate:
                continue
            try:
                j = index.setdefault(target, len(states))
            except TypeError:
                _require_key(target, f"Desde {state!r:.60}, rules lleva a")
                raise
            if j == len(states):
                if j == MOST_STATES:
                    raise _too_large(f"pasa de {MOST_STATES} estados", target)
                if sys.getsizeof(target) > LARGEST_STATE:
                    raise _too_large("los estados son ya muy largos", target)
                states.append(plain_state(target))
            if j != i:
                sources.append(i)
                targets.append(j)
                rates.append(rate)
    order = list(range(len(states)))
    if not isinstance(start, str):
        with suppress(TypeError):
            order = sorted(order, key=states.__getitem__)
    moves = csr_matrix((rates, (sources, targets)), shape=(len(states), len(states)))
    return tuple(states[i] for i in order), moves[order][:, order]
