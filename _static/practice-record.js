// Progress across the book, and the buttons that save it to a file and restore it.
"use strict";
function colasRecord(place, chapters, store, practise) {
  const el = colasElement, view = el("div"), notice = el("p", { className: "colas-notice", role: "status" });
  const sum = (rows, count) => rows.reduce((total, row) => total + count(row), 0);
  const programs = colasPython.available() ? JSON.parse(document.getElementById("colas-answer-rules").textContent).PROGRAMS : [];
  const checked = ({ number, exercises }) => [...exercises, ...programs.filter((id) => id.startsWith(`${number}.`))];

  function cell(done, all, link) {
    if (!all) return el("td", {}, "—");
    const text = `${done} de ${all}`;
    return el("td", {}, link.href ? el("a", link, text) : text, el("progress", { value: done, max: all, ariaHidden: true }));
  }

  function marks() {
    const sat = Object.entries(store.entries("marks")).sort(([a], [b]) => b - a);
    const day = (time) => new Date(Number(time)).toLocaleDateString("es", { dateStyle: "long" });
    const lines = sat.slice(0, 10).map(([time, mark]) => el("li", {}, `${day(time)}: ${colasMark(mark)}`));
    return lines.length ? [el("p", {}, "Tus últimos simulacros:"), el("ul", {}, ...lines)] : [];
  }

  function show() {
    const exercises = store.entries("solved");
    const problems = Object.entries(store.entries("practice")).filter(([, state]) => state === "solved");
    const kinds = new Set(problems.map(([name]) => name.split(":")[0]));
    const rows = chapters.map((chapter) => ({
      ...chapter,
      exercises: checked(chapter),
      solved: checked(chapter).filter((id) => id in exercises).length,
      mastered: chapter.families.filter(({ id }) => kinds.has(id)).length,
    }));
    const lines = rows.map((row) => {
      const onclick = (event) => (event.preventDefault(), practise(row.number));
      return el("tr", {}, el("th", { scope: "row" }, row.title),
        cell(row.solved, row.exercises.length, { href: row.worksheet, title: `Ejercicios del capítulo ${row.number}` }),
        cell(row.mastered, row.families.length, { href: `?capitulo=${row.number}#un-problema`, title: `Practicar el capítulo ${row.number}`, onclick }));
    });
    const totals =
      `Ejercicios: ${sum(rows, (row) => row.solved)} de ${sum(rows, (row) => row.exercises.length)}. ` +
      `Tipos de problema: ${sum(rows, (row) => row.mastered)} de ${sum(rows, (row) => row.families.length)}. ` +
      `Problemas resueltos: ${problems.length}.`;
    const header = ["Capítulo", "Ejercicios", "Tipos de problema"].map((text) => el("th", { scope: "col" }, text));
    const warning = "Este navegador no deja guardar tu trabajo: se perderá al cerrar la página, salvo que lo guardes en un archivo.";
    view.replaceChildren(el("p", { className: "colas-progress" }, totals),
      store.lasting() ? "" : el("p", { className: "colas-notice" }, warning),
      el("table", {}, el("thead", {}, el("tr", {}, ...header)), el("tbody", {}, ...lines)), ...marks());
  }

  function save() {
    const href = URL.createObjectURL(new Blob([store.toFile()], { type: "application/json" }));
    el("a", { href, download: `colas-progreso-${new Date().toLocaleDateString("sv")}.json` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  }

  async function restore() {
    const [file] = chooser.files;
    if (!file) return;
    try {
      const news = await store.restore(file);
      notice.textContent = news ? "✓ Progreso recuperado y sumado al que tenías." : "✓ Ya tenías todo lo que hay en ese archivo.";
      notice.dataset.state = "right";
    } catch (error) {
      notice.textContent = `✗ ${error.message} Tu progreso sigue como estaba.`;
      notice.dataset.state = "wrong";
    }
    chooser.value = ""; // or choosing the same file again would do nothing
  }

  const chooser = el("input", { type: "file", accept: ".json,application/json", hidden: true, onchange: restore });
  const buttons = [colasButton("Guardar en un archivo", save), colasButton("Recuperar de un archivo", () => chooser.click())];
  place.replaceChildren(view, el("div", { className: "colas-buttons" }, ...buttons, chooser), notice);

  // Other tabs write too, and going back to this page does not load it again. Typing changes nothing here.
  let drawn, waiting;
  function refresh() {
    const now = store.lasting() + store.toFile();
    if (now !== drawn) show();
    drawn = now;
  }
  for (const event of ["colas-stored", "storage", "pageshow"]) {
    addEventListener(event, () => (clearTimeout(waiting), (waiting = setTimeout(refresh, 50))));
  }
  refresh();
}
