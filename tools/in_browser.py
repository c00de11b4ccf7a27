"""Runs pages under Pyodide in Chromium, with the files that the site serves.

A page fails if a cell raises or writes to stderr, so its `verify` cells do the checking.
Printed text that differs from the snapshot is only shown: Pyodide has its own numpy and scipy.
"""

import argparse
import difflib
import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from colas_runtime import available, publish_runtime
from colas_wheel import publish_wheel
from playwright.sync_api import Page, sync_playwright

from tools.chromium import find_chromium
from tools.notebooks import code_cells, read, snapshot_path
from tools.pages import ROOT, pages
from tools.serving import served

PAGE_SECONDS = 900
# Pages share an interpreter, which is slow to start. Each gets new names and an empty folder.
KERNEL = """
import json, os, tempfile, traceback
os.environ["MPLBACKEND"] = "module://matplotlib_inline.backend_inline"
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output

class Shell(InteractiveShell):
    def enable_gui(self, gui=None): pass
    def showtraceback(self, *arguments, **options): pass

shell = Shell.instance()
# A cell's value is still drawn, but not printed.
shell.displayhook.write_output_prompt = shell.displayhook.write_format_data = lambda *_: None
import matplotlib.pyplot  # says on stderr that it is building its font cache
# Here a simulation reports its progress by the clock, so a busy machine would write to stderr.
import colas.simulation.progress
colas.simulation.progress.QUIET_SECONDS = float("inf")

def run(cells):
    shell.reset()
    os.chdir(tempfile.mkdtemp())
    results = []
    for cell in json.loads(cells):
        with capture_output() as output:
            result = shell.run_cell(cell)
        error = result.error_before_exec or result.error_in_exec
        fault = "".join(traceback.format_exception(error, limit=-4)) if error else output.stderr
        results.append({"printed": output.stdout, "fault": fault})
    return json.dumps(results)

run
"""
WORKER = """
const ready = (async (index, kernel) => {
  importScripts(index + "pyodide.js");
  const python = await loadPyodide({indexURL: index, packages: ["colas-libro"]});
  return python.runPython(kernel);
})(...SETTINGS);
onmessage = ({data}) => ready.then((run) => postMessage({results: run(data)}))
  .catch((error) => postMessage({error: String(error)}));
"""
RUN = """async ([script, cells, seconds]) => {
  window.worker ??= new Worker(URL.createObjectURL(new Blob([script])));
  let timer;
  const reply = await new Promise((resolve) => {
    worker.onmessage = ({data}) => resolve(data);
    timer = setTimeout(() => resolve({error: `No end after ${seconds} s.`}), 1000 * seconds);
    worker.postMessage(cells);
  });
  clearTimeout(timer);
  if (reply.error) {
    worker.terminate();
    window.worker = null;
  }
  return reply;
}"""


def run_cells(tab: Page, site: str, cells: list[str]) -> list[dict[str, str]]:
    """What each cell printed, and its fault. The tab must be on a page of the site."""
    script = WORKER.replace("SETTINGS", json.dumps([f"{site}/pyodide/", KERNEL]))
    reply = tab.evaluate(RUN, [script, json.dumps(cells), PAGE_SECONDS])
    if "error" in reply:
        return [{"printed": "", "fault": reply["error"]}]
    return json.loads(reply["results"])


def run_page(tab: Page, site: str, name: str) -> list[str]:
    """The page's faults."""
    results = run_cells(tab, site, [cell.source for cell in code_cells(read(name))])
    faults = [f"cell {n}: {r['fault']}" for n, r in enumerate(results, 1) if r["fault"]]
    if not faults and snapshot_path(name).exists():
        snapshot = json.loads(snapshot_path(name).read_text("utf-8"))
        usual = "".join("".join(out.get("text", "")) for c in snapshot for out in c["outputs"])
        here = "".join(result["printed"] for result in results)
        for line in difflib.ndiff(usual.splitlines(), here.splitlines()):
            if line[0] in "-+":
                print(f"    {line}")
    return faults


@contextmanager
def served_runtime() -> Iterator[str]:
    """The address of a site with only Pyodide and this copy of the package."""
    if not available():
        sys.exit("No page was run.")
    with TemporaryDirectory() as folder:
        publish_wheel(ROOT, Path(folder))
        publish_runtime(ROOT, Path(folder))
        with served(Path(folder)) as address:
            yield address


def main(chapters: list[str]) -> int:
    names = [name for one in chapters or [""] for name in pages(one) if code_cells(read(name))]
    chromium = find_chromium() or sys.exit("No Chromium was found. Set COLAS_CHROMIUM.")
    failed = 0
    with served_runtime() as site, sync_playwright() as playwright:
        tab = playwright.chromium.launch(executable_path=chromium).new_page()
        tab.context.route(lambda url: not url.startswith(f"{site}/"), lambda route: route.abort())
        tab.goto(site)
        for name in names:
            faults = run_page(tab, site, name)
            print(f"{'FAILED' if faults else 'ok'} {name}", *faults, sep="\n", flush=True)
            failed += bool(faults)
    print(f"{len(names) - failed} of {len(names)} page(s) ran under Pyodide.")
    return int(failed > 0)


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("chapters", nargs="*")
    sys.exit(main(**vars(parser.parse_args())))
