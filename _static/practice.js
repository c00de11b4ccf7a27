// The practice page: one problem at a time. It starts the mock exam and the progress view too.
"use strict";
function colasPractice(place, deck, store, start) {
  const el = colasElement, HEADER = 72; // pixels that the theme's bar may cover
  const notice = el("p", { className: "colas-notice", role: "status" });
  const table = el("div", { className: "colas-problem", tabIndex: -1, role: "group", ariaLabel: "Problema" });
  const picker = deck.picker("Problemas de", start, () => {
    store.keep("chapters", picker.chosen());
    if (isWanted(attempt) && attempt.texts.some(Boolean)) put(() => attempt); // work is not thrown away
    else deal();
  });
  const isWanted = (some) => picker.chosen().includes(deck.families.get(some?.family)?.chapter.number);
  let attempt = store.recall("problem");
  let turn = 0; // a slow load must not replace a later one

  function show(version) {
    const mine = attempt, save = () => mine === attempt && store.keep("problem", mine);
    const sheet = deck.sheet(mine, version, "Tus respuestas", save);
    const solution = deck.solution(mine, version);
    solution.addEventListener("toggle", () => {
      mine.shown = true;
      store.note(mine, "shown");
      save();
    });
    sheet.form.append(el("button", { type: "submit" }, "Comprobar"));
    sheet.form.addEventListener("submit", () => {
      if (sheet.reply().every(({ state }) => state === "right") && !mine.shown) store.note(mine, "solved");
    });
    deck.forget(table);
    table.append(sheet.box, deck.folded("Ver la pista", version.hint), solution);
    deck.typeset(table);
    store.note(mine, "seen");
    save();
  }

  async function put(find) {
    const mine = ++turn;
    notice.textContent = "";
    table.ariaBusy = true;
    try {
      const next = await find(), version = await deck.versionOf(next);
      if (mine !== turn) return false;
      if (!version) return deal();
      attempt = next;
      show(version);
      return true;
    } catch (error) {
      if (mine === turn) notice.textContent = error.message;
    } finally {
      table.ariaBusy = false;
    }
  }

  const deal = (family) =>
    put(() => {
      family ??= deck.chooseFamily(picker.chosen(), ({ id }) => id === attempt?.family)?.id;
      if (!family) throw new Error("Marca al menos un capítulo.");
      return deck.newAttempt(family, attempt);
    });

  async function next(family) {
    if (!(await deal(family))) return notice.scrollIntoView({ block: "nearest" });
    table.focus({ preventScroll: true });
    if (table.getBoundingClientRect().top < HEADER) table.scrollIntoView({ behavior: "instant" });
  }

  const again = () => next(deck.families.has(attempt?.family) ? attempt.family : undefined);
  const buttons = [colasButton("Otro", () => next(), "colas-main"), colasButton("El mismo tipo, con datos nuevos", again)];
  place.replaceChildren(picker.element, table, el("div", { className: "colas-buttons" }, ...buttons), notice);
  if (isWanted(attempt)) put(() => attempt);
  else deal();

  return function practise(chapter) {
    picker.set([chapter]);
    store.keep("chapters", [chapter]);
    next();
  };
}

document.addEventListener("DOMContentLoaded", () => {
  const catalogue = document.getElementById("colas-catalogue");
  if (!catalogue) return;
  const chapters = JSON.parse(catalogue.textContent);
  const store = colasStore(), deck = colasDeck(chapters, store);

  // ?capitulo=7, or 5,6,7, chooses once: a reload must keep what the student chooses afterwards.
  const address = new URL(location);
  if (address.searchParams.has("capitulo")) {
    store.keep("chapters", address.searchParams.get("capitulo").split(",").map(Number).filter(Number.isInteger));
    address.searchParams.delete("capitulo");
    if (store.lasting()) history.replaceState(null, "", address);
  }
  const start = store.recall("chapters") ?? [];
  const practise = colasPractice(document.querySelector(".colas-practice"), deck, store, start);
  colasExam(document.querySelector(".colas-exam"), deck, store, start.length > 1 ? start : []);
  colasRecord(document.querySelector(".colas-record"), chapters, store, practise);
});
