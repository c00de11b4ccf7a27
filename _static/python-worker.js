// The worker that runs the book's package on Pyodide; python.js talks to it.
"use strict";
// An import cannot wait for a download. It ends the job instead, which starts again afterwards.
const BRIDGE = `
import json, sys

class Missing(BaseException):
    pass

class Absent:
    names = set()

    @classmethod
    def find_spec(cls, name, *_):
        if name in cls.names:
            raise Missing(name)

sys.meta_path.append(Absent)

def work(request, show):
    request = json.loads(request)
    Absent.names = set(request["absent"])
    try:
        if request["job"] == "check":
            from colas.grading.editor import run
            return json.dumps({"result": run(**request["data"], show=show)})
        from colas.calculator import reply
        return json.dumps({"result": reply(request["data"])})
    except Missing as missing:
        return json.dumps({"missing": str(missing)})

work`;
const plainFetch = fetch, wanted = new Map(), fetched = new Set(), loaded = new Set();
let pyodide, work, reported = 0;
const fail = (error) => postMessage({ failed: work && !wanted.size ? "running" : "loading", detail: String(error) });

function report(file, bytes) {
  const entry = wanted.get(file);
  if (entry) entry.done = Math.min(entry.size, entry.done + bytes);
  const sum = (name) => [...wanted.values()].reduce((total, each) => total + each[name], 0);
  const done = sum("done"), total = sum("size");
  if (!total || (done < total && Date.now() - reported < 100)) return;
  reported = Date.now();
  postMessage({ progress: { done, total } });
}

async function count(file, body) {
  for (const reader = body.getReader(); ; ) {
    const { value, done } = await reader.read();
    if (done) return report(file, Infinity);
    report(file, value.length);
  }
}

// Pyodide tells no progress, and waits for ever for some files that fail.
async function watchedFetch(address, options) {
  try {
    const response = await plainFetch(address, options);
    if (!response.ok) throw new Error(`${response.status}: ${address}`);
    count(String(address).split("/").pop(), response.clone().body).catch(fail);
    return response;
  } catch (error) {
    fail(error);
    throw error;
  }
}

async function load({ index, wheel, sizes }, library) {
  for (const group of pyodide ? [library] : ["core", library]) {
    for (const [file, size] of Object.entries(sizes[group])) if (!fetched.has(file)) wanted.set(file, { size, done: 0 });
  }
  report();
  self.fetch = watchedFetch;
  if (!pyodide) {
    importScripts(`${index}pyodide.js`);
    for (const file of wanted.keys()) if (/\.m?js$/.test(file)) report(file, Infinity); // these bypass fetch
    pyodide = await loadPyodide({ indexURL: index });
  }
  // The build has verified the files, and with the browser's own check none reports until it is whole.
  await pyodide.loadPackage(library, { checkIntegrity: false, messageCallback() {}, errorCallback: fail });
  if (!work) {
    pyodide.unpackArchive(await (await fetch(wheel)).arrayBuffer(), "wheel");
    work = pyodide.runPython(BRIDGE);
  }
  self.fetch = plainFetch;
  for (const file of wanted.keys()) fetched.add(file);
  wanted.clear();
  loaded.add(library);
}

onmessage = async ({ data: { runtime, job, data } }) => {
  try {
    let missing = work ? null : "numpy", result;
    do {
      if (missing) await load(runtime, missing);
      const absent = Object.keys(runtime.sizes).filter((name) => name !== "core" && !loaded.has(name));
      postMessage({ started: true });
      const show = (printed) => postMessage({ printed });
      ({ missing, result } = JSON.parse(work(JSON.stringify({ job, data, absent }), show)));
    } while (missing);
    postMessage({ result });
  } catch (error) {
    fail(error);
  }
};
