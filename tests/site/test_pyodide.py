"""A sample of the book under Pyodide, whose integers have 32 bits. `run.py pyodide` runs it all."""

import json

import pytest

from tools.in_browser import run_cells, run_page

pytestmark = pytest.mark.usefixtures("runtime")

# Each `result` must be the same here as in the browser.
CASES = {
    "more than 2**31 slots": "result = BinomialProcess(1e-8, slot=1e-6).sample(3600, 1).tolist()",
    "ranks past 2**31": """
arrivals = np.arange(50_000) / 2
trace = replay(arrivals, np.ones(50_000), discipline="lifo")
result = [trace.waits.max(), trace.waits.std()]""",
    "no thread clock": "result = simulate(MM1(1, 2), customers=20_000, seed=1).W.value",
    "a wide law": "result = MM1(1, 1, capacity=100_000).variance",
    "a spreadsheet": """
import io, pandas
file = io.BytesIO()
pandas.DataFrame({"t": [3, 4]}).to_excel(file)
result = pandas.read_excel(file).t.tolist()""",
}
IMPORTS = "import json\nimport numpy as np\nfrom colas import *\n"


def test_the_package_and_a_page_run_as_on_64_bits(new_page, site):
    """One test, since starting Python costs more than all that it runs."""
    new_page.goto("paquete.html")
    cells = [f"{IMPORTS}{case}\nprint(json.dumps(result))" for case in CASES.values()]
    for (name, case), there in zip(CASES.items(), run_cells(new_page, site, cells), strict=True):
        here = {}
        exec(IMPORTS + case, here)
        assert not there["fault"], name
        assert json.loads(there["printed"]) == pytest.approx(here["result"], rel=1e-9), name

    assert not run_page(new_page, site, "exercises/solutions/12-mg1")

    probes = ["print(np.arange(1).itemsize)", "1 / 0", "import warnings; warnings.warn('ojo')"]
    size, error, warning = run_cells(new_page, site, [IMPORTS + probe for probe in probes])
    assert size == {"printed": "4\n", "fault": ""}
    assert "ZeroDivisionError" in error["fault"]
    assert "ojo" in warning["fault"]
