"""Seeded texts for the parser, in the package and in the page."""

import math
import random

PIECES = [
    *"0123456789.,+-*/^()%! ex×·−√π²⁻[]=;'€\t\u00a0",
    *["12", "0,5", "1e3", "1e999", "170", "000", "**", "ln", "exp", "sqrt", "log", "log10", "pi"],
    *["min", " h", " s", "ms", "/s", " por hora", " y ", "clientes", "Mbps", "años", "µs"],
    *["constructor", "__proto__", "nan", "inf", "٣", "İ", "😀", "\\", '"', "<b>"],
]


def noise(count, seed=1):
    rng = random.Random(seed)
    return ["".join(rng.choices(PIECES, k=rng.randint(1, 7))) for _ in range(count)]


def expressions(count, seed=2):
    """Pairs of a text and its value, which is built along with it and never parsed."""
    rng = random.Random(seed)

    def build(depth):
        if depth == 0:
            value = rng.randint(1, 999) / 100
            return str(value).replace(".", rng.choice(".,")), value
        (left, x), (right, y) = build(depth - 1), build(rng.randrange(depth))
        number, z = build(0)
        return rng.choice(
            [
                (f"{left} + {right}", x + y),
                (f"{left}{rng.choice('-−')}({right})", x - y),
                (f"({left}){rng.choice(['*', '×', '·', ' x ', ''])}[{right}]", x * y),
                (f"{number} + ({left}) / {number} * ({right})", z + x / z * y),
                (f"-({left}){rng.choice(['^2', '**2', '²'])}", -(x**2)),
                (f"({left})e^-{number}", x * math.exp(-z)),
                (f"ln({number}) - √{number} + {left}", math.log(z) - math.sqrt(z) + x),
            ]
        )

    return [build(rng.randint(1, 4)) for _ in range(count)]
