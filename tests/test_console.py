"""Printing works on a console that is not UTF-8."""

import io
from contextlib import redirect_stdout

import pytest

from colas import MM1, Estimate, MMInf, verify
from colas.display.console import say


def printed(encoding, action):
    console = io.TextIOWrapper(io.BytesIO(), encoding=encoding, newline="\n")
    with redirect_stdout(console):
        action()
    console.flush()
    return console.buffer.getvalue().decode(encoding)


@pytest.mark.parametrize(
    ("encoding", "expected"),
    [
        ("utf-8", "✓ ¿Año? ρ₀ ≈ λ/μ ± 10⁻³ Δ² 漢\n"),
        ("cp1252", "[bien] ¿Año? rho0 ~ lambda/mu ± 10^-3 Delta² ?\n"),
        ("ascii", "[bien] Ano? rho0 ~ lambda/mu +/- 10^-3 Delta^2 ?\n"),
    ],
)
def test_say_spells_out_only_what_the_console_lacks(encoding, expected):
    assert printed(encoding, lambda: say("✓ ¿Año? ρ₀ ≈ λ/μ ± 10⁻³ Δ² 漢")) == expected


@pytest.mark.parametrize("encoding", ["cp1252", "cp850", "ascii"])
def test_verify_models_and_estimates_print_anywhere(encoding):
    assert printed(encoding, lambda: verify("ρ", 0.5, 1 / 2)) == "[bien] rho: 0.5\n"
    assert "lambda = 2 no es menor que mu = 1" in printed(encoding, lambda: print(MM1(2, 1)))
    assert printed(encoding, lambda: print(MMInf(2, 1))).startswith("M/M/inf")
    assert printed(encoding, lambda: print(Estimate.exact(float("inf")))).startswith("inf")
