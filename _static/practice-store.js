// What the browser remembers of a student's work, and the file that carries it elsewhere.
// docs/releases.md has the formats.
"use strict";
function colasStore() {
  const FORMAT = "colas-progress", VERSION = 1, LARGEST_FILE = 2e6;
  const STATES = ["seen", "shown", "solved"];
  const isTexts = (value) => Array.isArray(value) && value.every((text) => typeof text === "string");
  const isTable = (value) => typeof value === "object" && value !== null && !Array.isArray(value);
  const isAttempt = (value) =>
    isTable(value) && typeof value.family === "string" && Number.isInteger(value.seed) && isTexts(value.texts);

  // Each entry has a key of its own, so that neither a second tab nor one bad entry spoils the rest.
  const KINDS = {
    solved: { name: /^\d{1,3}\.\d{1,3}$/, valid: isTexts },
    draft: { name: /^\d{1,3}\.\d{1,3}$/, valid: (code) => typeof code === "string", optional: true },
    practice: {
      name: /^\d[a-z0-9-]{1,80}:\d{1,9}$/,
      valid: (state) => STATES.includes(state),
      better: (state, old) => STATES.indexOf(state) > STATES.indexOf(old),
    },
    marks: {
      name: /^\d{1,14}$/,
      valid: (mark) =>
        isTable(mark) && [mark.right, mark.parts].every(Number.isInteger) &&
        mark.right >= 0 && mark.right <= mark.parts && mark.parts > 0,
    },
  };
  const OPEN = {
    problem: isAttempt,
    exam: (exam) =>
      isTable(exam) && Number.isInteger(exam.started) && Array.isArray(exam.problems) && exam.problems.every(isAttempt),
    chapters: (numbers) => Array.isArray(numbers) && numbers.every(Number.isInteger),
  };
  const keyOf = (kind, name) => `colas:${kind}:v1:${name}`;

  // Storage may be forbidden or full. What it refuses lasts until the page is closed.
  const unsaved = new Map();

  function read(key) {
    try {
      return JSON.parse(unsaved.get(key) ?? localStorage.getItem(key));
    } catch {
      return null;
    }
  }

  function write(key, value) {
    try {
      if (value === null) localStorage.removeItem(key);
      else localStorage.setItem(key, JSON.stringify(value));
      unsaved.delete(key);
    } catch {
      unsaved.set(key, JSON.stringify(value));
    }
    dispatchEvent(new Event("colas-stored"));
  }

  function entries(kind) {
    const keys = [...unsaved.keys()], start = keyOf(kind, "");
    try {
      keys.push(...Object.keys(localStorage));
    } catch {}
    const found = keys.filter((key) => key.startsWith(start)).map((key) => [key.slice(start.length), read(key)]);
    return Object.fromEntries(found.filter(([name, value]) => KINDS[kind].name.test(name) && KINDS[kind].valid(value)));
  }

  // Progress only grows. True if this was news.
  function add(kind, name, value) {
    const { valid, better } = KINDS[kind], old = read(keyOf(kind, name));
    if (valid(old) && !better?.(value, old)) return false;
    write(keyOf(kind, name), value);
    return true;
  }

  async function parse(file) {
    let found;
    try {
      if (file.size <= LARGEST_FILE) found = JSON.parse(await file.text());
    } catch {}
    if (found?.format !== FORMAT) throw new Error("Ese archivo no es un progreso guardado desde esta página, o está incompleto.");
    if (found.version > VERSION) throw new Error("Ese archivo es de una edición más reciente del libro: ábrelo en ella.");
    for (const [kind, { optional }] of Object.entries(KINDS)) if (optional) found[kind] ??= {};
    const sound = ([kind, { name, valid }]) =>
      isTable(found[kind]) && Object.entries(found[kind]).every(([key, value]) => name.test(key) && valid(value));
    if (found.version !== VERSION || !Object.entries(KINDS).every(sound)) throw new Error("Ese archivo está dañado.");
    return found;
  }

  return {
    entries,
    add,
    put: (kind, name, value) => write(keyOf(kind, name), value),
    note: ({ family, seed }, state) => add("practice", `${family}:${seed}`, state),
    recall: (name) => [read(keyOf("open", name))].find(OPEN[name]),
    keep: (name, value) => write(keyOf("open", name), value),
    isAbout: (event, name) => event.key === keyOf("open", name),
    lasting: () => !unsaved.size,
    toFile() {
      const tables = Object.keys(KINDS).map((kind) => [kind, entries(kind)])
        .filter(([kind, table]) => !KINDS[kind].optional || Object.keys(table).length);
      return JSON.stringify({ format: FORMAT, version: VERSION, ...Object.fromEntries(tables) }, null, 1);
    },
    // The whole file is checked before anything is written. Returns whether it brought any news.
    async restore(file) {
      const found = await parse(file);
      const added = Object.keys(KINDS).flatMap((kind) => Object.entries(found[kind]).map((entry) => add(kind, ...entry)));
      return added.includes(true);
    },
  };
}
