"""docs/architecture.md maps the whole package, and its example works as it says."""

import re
from dataclasses import dataclass
from pathlib import Path

import pytest

from colas import MG1, Erlang, sample_path, simulate

ROOT = Path(__file__).parents[1]
PAGE = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def MEk1():
    names = {"__name__": __name__}
    exec(re.search(r"```python\n(.*?)```", PAGE, re.S)[1], names)
    return names["MEk1"]


def test_the_map_has_every_part():
    rows = re.findall(r"^\| (`.*?) \|", PAGE, re.M)
    mapped = {name for row in rows for name in re.findall(r"`(\w+)", row)}
    package = ROOT / "colas"
    parts = {path.stem for path in package.glob("*.py")} - {"__init__", "__main__"}
    assert mapped == parts | {path.parent.name for path in package.glob("*/__init__.py")}


def test_the_example_has_measures_a_table_and_help(MEk1):
    assert pytest.approx(MG1(1, Erlang(4, mean=0.5)).L) == MEk1(1, 2, 4).L
    assert re.search(r"Periodo de ocupación +busy_period +1\n?", repr(MEk1(1, 2, 4)))
    assert "inestable" in repr(MEk1(2, 2, 4))
    assert re.search("phases +Fases del servicio", MEk1.__doc__)
    with pytest.raises(TypeError, match="Usa lam"):
        MEk1(lambda_=1, mu=2, phases=4)


def test_the_simulator_reads_its_parameters_and_no_formula(MEk1):
    class NoFormulas(MEk1):
        _Wq = _throughput = _mean_service = None

    twin = MG1(1, Erlang(4, mean=0.5))
    assert simulate(NoFormulas(1, 2, 4), 2000, 0).estimates == simulate(twin, 2000, 0).estimates
    assert sample_path(NoFormulas(1, 2, 4), 50, seed=0).W == sample_path(twin, 50, seed=0).W


def test_a_parameter_is_never_ignored(MEk1):
    @dataclass(frozen=True, repr=False)
    class WithSetUp(MEk1):
        set_up_time: float

    with pytest.raises(TypeError, match="set_up_time"):
        simulate(WithSetUp(1, 2, 4, 0.5))
