// Loads, deals and lays out problems, for the practice page and its mock exam.
"use strict";
// Strings among the children go in as text, never as markup.
function colasElement(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.filter(Boolean));
  return element;
}

function colasButton(text, onclick, className = "") {
  return colasElement("button", { type: "button", onclick, className }, text);
}

function colasDeck(chapters, store) {
  const el = colasElement;
  const offered = chapters.filter(({ families }) => families.length);
  const families = new Map(offered.flatMap((chapter) => chapter.families.map((f) => [f.id, { ...f, chapter }])));
  const loading = new Map();
  let boxes = 0;

  function versionsOf(id) {
    if (!loading.has(id)) {
      const script = el("script", { src: families.get(id).address });
      const loaded = new Promise((resolve, reject) => {
        script.onload = script.onerror = () => {
          script.remove();
          if (script.versions) return resolve(script.versions);
          loading.delete(id);
          reject(new Error("No se ha podido cargar el problema. Revisa la conexión y vuelve a intentarlo."));
        };
      });
      loading.set(id, loaded);
      document.head.append(script);
    }
    return loading.get(id);
  }

  // At random among those that cost least.
  function cheapest(options, cost) {
    const costs = options.map(cost), least = Math.min(...costs);
    const best = options.filter((_, i) => costs[i] === least);
    return best[Math.floor(Math.random() * best.length)];
  }

  // The family that the student has seen least, so that all come round; `penalty` weighs more.
  function chooseFamily(numbers, penalty) {
    const seen = Object.keys(store.entries("practice")).map((name) => name.split(":")[0]);
    const options = [...families.values()].filter(({ chapter }) => numbers.includes(chapter.number));
    return cheapest(options, (f) => 1000 * penalty(f) + seen.filter((id) => id === f.id).length);
  }

  // A version not seen yet; failing that, one not solved.
  async function newAttempt(family, previous) {
    const versions = await versionsOf(family), states = store.entries("practice");
    const cost = ({ seed }) =>
      previous?.family === family && previous.seed === seed ? 3 : { solved: 2, shown: 1, seen: 1 }[states[`${family}:${seed}`]] ?? 0;
    const { seed, stamp } = cheapest(versions, cost);
    return { family, seed, stamp, texts: [] };
  }

  // Undefined if a later edition has changed or withdrawn it.
  async function versionOf({ family, seed, stamp }) {
    const versions = families.has(family) ? await versionsOf(family) : [];
    return versions.find((version) => version.seed === seed && version.stamp === stamp);
  }

  const typeset = (element) => colasFormulas.add(element);

  // Only the build's own markup comes through here, and nothing that was stored.
  const published = (innerHTML) => el("div", { className: "colas-text", innerHTML });

  function folded(title, html, ...after) {
    const details = el("details", { className: "colas-fold" }, el("summary", {}, title));
    details.addEventListener("toggle", () => typeset(details.appendChild(el("div", {}, published(html), ...after))), { once: true });
    return details;
  }

  // Each question with its box under it. What is typed goes into `attempt`.
  function sheet(attempt, version, name, onInput, messages) {
    const rows = version.parts.flatMap((part, i) => {
      const verdict = el("p", { className: "colas-verdict", id: `practice-verdict-${boxes++}` });
      const input = el("input", { type: "text", autocomplete: "off", autocapitalize: "off", spellcheck: false, value: attempt.texts[i] ?? "" });
      input.setAttribute("aria-describedby", verdict.id);
      return [published(version.questions[i]), el("div", { className: "colas-part" }, el("label", {}, part.label, input), verdict)];
    });
    const form = el("form", { ariaLabel: name, onsubmit: (event) => event.preventDefault() }, ...rows);
    const box = el("div", { className: "colas-answer" }, form, el("p", { className: "colas-reply", ariaLive: "polite" }));
    const answers = colasAnswerBox(box, version.parts, colasChecker(messages));
    box.addEventListener("input", () => {
      attempt.texts = answers.texts();
      onInput();
    });
    return { box, form, ...answers };
  }

  // This gives the model away, so it goes with the solution.
  function solution({ family, seed }, version) {
    const { title, chapter } = families.get(family);
    const link = chapter.page ? el("a", { href: chapter.page }, chapter.title) : chapter.title;
    const code = el("code", {}, `problem("${family}", ${seed})`);
    const origin = el("p", { className: "colas-note" }, `«${title}», del capítulo `, link, ". En un cuaderno: ", code, ".");
    return folded("Ver la solución", version.solution, origin);
  }

  // The whole book, one chapter, or any that are ticked.
  function picker(label, start, onChange = () => {}) {
    const all = offered.map(({ number }) => number);
    const ticks = all.map((value) => el("input", { type: "checkbox", value }));
    const several = el("fieldset", {}, el("legend", {}, "Capítulos que entran"),
      ...offered.map(({ title }, i) => el("label", {}, ticks[i], title)));
    const select = el("select", {}, new Option("Todo el libro, mezclados", "all"), new Option("Varios capítulos, mezclados…", "some"),
      ...offered.map(({ title, number }) => new Option(title, number)));
    const chosen = () =>
      ({ all, some: all.filter((_, i) => ticks[i].checked) })[select.value] ?? [Number(select.value)];
    function set(numbers) {
      const known = all.filter((number) => numbers.includes(number));
      select.value = known.length === 1 ? known[0] : known.length % all.length ? "some" : "all";
      ticks.forEach((tick, i) => (tick.checked = select.value !== "all" && known.includes(all[i])));
      several.hidden = select.value !== "some";
    }
    set(start);
    const element = el("div", { className: "colas-picker" }, el("label", {}, label, select), several);
    element.addEventListener("change", () => {
      several.hidden = select.value !== "some";
      onChange();
    });
    return { element, chosen, set };
  }

  function forget(element) {
    window.MathJax?.typesetClear?.([element]);
    element.replaceChildren();
  }

  return { families, versionsOf, chooseFamily, newAttempt, versionOf, typeset, forget, folded, sheet, solution, picker };
}
