// The mock exam. Nothing is judged, or even named, until it is handed in.
"use strict";
const colasMark = ({ right, parts }) => `${Math.round((100 * right) / parts) / 10} sobre 10`;

function colasExam(place, deck, store, start) {
  const el = colasElement, MINUTES_A_PART = 5;
  const notice = el("p", { className: "colas-notice", role: "status" });
  const paper = el("div", { className: "colas-problem", tabIndex: -1, role: "group", ariaLabel: "Simulacro" });
  const picker = deck.picker("Simulacro de", start);
  const size = el("select", {}, ...[2, 3, 4, 6].map((n) => new Option(`${n} problemas`, n, n === 4, n === 4)));
  const begin = colasButton("Empezar el simulacro", () => run(compose, true), "colas-main");
  const setup = el("div", {}, picker.element,
    el("div", { className: "colas-buttons colas-picker" }, el("label", {}, "Extensión", size), begin));
  const row = (...children) => el("div", { className: "colas-buttons" }, ...children);
  const plural = (n, noun) => `${n} ${noun}${n === 1 ? "" : "s"}`;
  const minutes = (exam) => Math.max(1, Math.ceil(((exam.ended ?? Date.now()) - exam.started) / 60000));
  let clock, shown = new AbortController();

  // Different families and, as far as they go, different chapters. The last problem is a long one.
  async function compose() {
    const chosen = [];
    while (chosen.length < size.value) {
      const penalty = (f) =>
        100 * chosen.filter((other) => other === f).length + 10 * (f.long !== !chosen.length) +
        chosen.filter(({ chapter }) => chapter === f.chapter).length;
      const family = deck.chooseFamily(picker.chosen(), penalty);
      if (!family) throw new Error("Marca al menos un capítulo.");
      if (chosen.includes(family)) break;
      chosen.unshift(family);
    }
    if (chosen.length < size.value) notice.append(`Lo que has elegido solo da para ${plural(chosen.length, "problema")}.`);
    const problems = await Promise.all(chosen.map(({ id }) => deck.newAttempt(id)));
    problems.forEach((attempt) => store.note(attempt, "seen"));
    store.keep("exam", { started: Date.now(), problems });
  }

  function sitting(exam, sheets) {
    const parts = sheets.flatMap(({ inputs }) => inputs);
    const time = el("p", { className: "colas-note" });
    const tick = () => {
      time.textContent = `${plural(parts.length, "apartado")}, que valen lo mismo. Tiempo orientativo: ` +
        `${MINUTES_A_PART * parts.length} minutos. Vas por el minuto ${minutes(exam)}.`;
    };
    tick();
    clock = setInterval(tick, 20000);
    const finish = () => run(() => store.keep("exam", { ...exam, ended: Date.now() }), true);
    const ending = row();
    const ask = (question, yes, action) => {
      const back = colasButton("Seguir con el simulacro", () => offer().focus());
      ending.replaceChildren(el("span", { role: "alert" }, question), back, colasButton(yes, action));
      back.focus();
    };
    function handIn() {
      const blank = parts.filter(({ value }) => !value.trim()).length;
      if (blank) ask(`Tienes ${plural(blank, "apartado")} en blanco.`, "Entregar así", finish);
      else finish();
    }
    const leave = () => ask("Se borrarán tus respuestas.", "Abandonarlo", () => run(() => store.keep("exam", null), true));
    function offer() {
      ending.replaceChildren(colasButton("Entregar", handIn, "colas-main"), colasButton("Abandonar", leave));
      return ending.firstChild;
    }
    offer();
    paper.addEventListener("input", offer, { signal: shown.signal });
    paper.prepend(time);
    paper.append(ending);
  }

  function marked(exam, sheets) {
    const mark = { right: 0, parts: 0 };
    for (const { box, inputs, reply, attempt, version } of sheets) {
      const right = reply().filter(({ state }) => state === "right").length;
      inputs.forEach((input) => (input.readOnly = true));
      box.after(deck.folded("Ver la pista", version.hint), deck.solution(attempt, version));
      if (right === inputs.length) store.note(attempt, "solved");
      mark.right += right;
      mark.parts += inputs.length;
    }
    store.add("marks", exam.started, mark);
    paper.prepend(el("p", { className: "colas-mark" },
      `Nota: ${colasMark(mark)}. Has acertado ${mark.right} de ${plural(mark.parts, "apartado")} en ${plural(minutes(exam), "minuto")}.`));
    paper.append(row(colasButton("Cerrar y preparar uno nuevo", () => run(() => store.keep("exam", null), true), "colas-main")));
  }

  async function show() {
    const exam = store.recall("exam");
    const versions = await Promise.all((exam?.problems ?? []).map(deck.versionOf));
    shown.abort();
    shown = new AbortController();
    clearInterval(clock);
    deck.forget(paper);
    const sheets = [];
    versions.forEach((version, i) => {
      const attempt = exam.problems[i], name = `Problema ${i + 1}`;
      paper.append(el("h3", {}, name));
      if (!version) {
        const typed = attempt.texts.some(Boolean) ? ` Habías escrito: ${attempt.texts.join("; ")}` : "";
        return paper.append(el("p", {}, `Este problema ha cambiado con la edición del libro, y no cuenta.${typed}`));
      }
      const sheet = deck.sheet(attempt, version, name, () => store.keep("exam", exam), { blank: "En blanco." });
      sheets.push({ ...sheet, attempt, version });
      paper.append(sheet.box);
    });
    setup.hidden = sheets.length > 0;
    if (sheets.length) (exam.ended ? marked : sitting)(exam, sheets);
    deck.typeset(paper);
  }

  async function run(change, focus) {
    notice.replaceChildren();
    begin.disabled = true;
    try {
      await change();
      await show();
    } catch (error) {
      // An exam that could not be loaded is still stored: offer it again, and no new one.
      setup.hidden = Boolean(store.recall("exam"));
      notice.append(error.message, " ", setup.hidden ? colasButton("Reintentar", () => run(() => {}, true)) : "");
    }
    begin.disabled = false;
    if (!focus) return;
    (setup.hidden ? paper : begin).focus({ preventScroll: true });
    place.closest("section").scrollIntoView({ behavior: "instant" });
  }

  place.replaceChildren(setup, notice, paper);
  addEventListener("storage", (event) => store.isAbout(event, "exam") && run(() => {}));
  run(() => {});
}
