// The calculator: carries the form's texts to colas.calculator, and lays out its reply as text.
"use strict";
(() => {
  const el = (...parts) => colasElement(...parts);
  const share = (value) => `${(100 * value).toFixed(2)}%`;

  function table({ title, header, rows }) {
    const row = (cells) => el("tr", {}, el("th", { scope: "row" }, cells[0]), ...cells.slice(1).map((text) => el("td", {}, text)));
    const head = el("tr", {}, ...header.map((text) => el("th", { scope: "col" }, text)));
    return el("div", { className: "colas-scroll", tabIndex: 0 },
      el("table", {}, el("caption", {}, title), el("thead", {}, head), el("tbody", {}, ...rows.map(row))));
  }

  function chart({ alt, xlabel, ylabel, heights, x, y, rules }) {
    const mark = (className, side, at, text) => el("span", { className, style: `${side}: ${share(at)}` }, text && el("span", {}, text));
    const plot = el("div", { className: "colas-plot", style: `margin-left: ${Math.max(...y.map(([, text]) => text.length)) + 1}ch` },
      ...y.map(([at, text]) => mark("y-tick", "bottom", at, text)),
      ...heights.map((height) => mark("bar", "height", height)),
      ...x.map(([at, text]) => mark("x-tick", "left", at, text)),
      ...rules.map(([kind, at]) => mark(kind, kind === "vline" ? "left" : "bottom", at)));
    const legend = rules.map(([kind, , text]) => el("span", {}, el("i", { className: kind }), text));
    return el("div", { className: "colas-bars", role: "img", ariaLabel: [alt, ...rules.map((rule) => rule[2])].join("; ") },
      el("div", { className: "colas-legend" }, el("strong", {}, ylabel), ...legend), plot, el("div", { className: "x-label" }, xlabel));
  }

  // All the Markdown that `explain` writes: paragraphs, bold and formulas.
  function paragraph(text) {
    if (text.startsWith("$$")) return el("div", { className: "math", tabIndex: 0 }, `\\[${text.slice(2, -2)}\\]`);
    const formulas = (part) => part.split("$").map((piece, i) => (i % 2 ? el("span", { className: "math" }, `\\(${piece}\\)`) : piece));
    return el("p", {}, ...text.split("**").flatMap((part, i) => (i % 2 ? el("strong", {}, ...formulas(part)) : formulas(part))));
  }

  function start(place) {
    const { version, example, fields, shown } = JSON.parse(place.dataset.form);
    const python = colasPython.controls("Calcular", "Calculando…", calculate);
    const rows = Object.fromEntries(Object.entries(fields).map(([name, field]) => [name, fieldRow(name, field)]));
    const form = el("form", { ariaLabel: "Datos del problema" },
      el("div", { className: "colas-fields" }, ...Object.values(rows).map(({ row }) => row)), python.buttons, python.status);
    const summary = el("p", { className: "colas-summary", ariaLive: "polite" }), details = el("div", { className: "colas-details" });
    const needed = () => shown[rows.modelo.input.value][rows.busco.input.value];
    const texts = () => Object.fromEntries(Object.keys(needed()).map((name) => [name, rows[name].input.value]));

    function fieldRow(name, { label, hint, options }) {
      const id = `campo-${name}`, choices = Object.entries(options).map(([value, text]) => el("option", { value }, text));
      const input = choices.length ? el("select", { id, name }, ...choices)
        : el("input", { id, name, type: "text", autocomplete: "off", autocapitalize: "off", spellcheck: false });
      const title = el("label", { htmlFor: id }, label), fault = el("p", { className: "colas-notice", id: `${id}-fallo` });
      const help = el("p", { className: "colas-note", id: `${id}-ayuda` }, hint);
      input.setAttribute("aria-describedby", `${fault.id} ${help.id}`);
      return { input, title, fault, row: el("div", {}, title, input, help, fault) };
    }

    function arrange() {
      const goals = Object.keys(shown[rows.modelo.input.value]), goal = rows.busco.input.value;
      if (goals.join() !== [...rows.busco.input.options].map(({ value }) => value).join()) {
        rows.busco.input.replaceChildren(...goals.map((value) => el("option", { value, selected: value === goal }, fields.busco.options[value])));
      }
      for (const [name, { row, title }] of Object.entries(rows)) {
        row.hidden = !(name in needed());
        title.textContent = fields[name].label + (needed()[name] ? " (opcional)" : "");
      }
    }

    function say(state, text, faults = {}) {
      [place.dataset.result, summary.textContent] = [state, text];
      window.MathJax?.typesetClear?.([details]);
      details.replaceChildren();
      for (const [name, { input, fault }] of Object.entries(rows)) [fault.textContent, input.ariaInvalid] = [faults[name] ?? "", name in faults];
    }

    function sharing(address) {
      const link = el("input", { type: "text", readOnly: true, value: address, onfocus: () => link.select() });
      const copied = el("span", { role: "status" });
      async function copy() {
        link.select();
        const done = await navigator.clipboard?.writeText(address).then(() => true, () => false);
        copied.textContent = done ? "Copiado." : "Cópialo del recuadro.";
      }
      return el("div", { className: "colas-buttons colas-link" }, el("label", {}, "Enlace a este problema", link), colasButton("Copiar", copy), copied);
    }

    async function calculate() {
      const asked = texts(), address = new URL(location.href);
      address.search = new URLSearchParams({ v: version, ...Object.fromEntries(Object.entries(asked).filter(([, text]) => text)) });
      address.hash = place.closest("section").id;
      history.replaceState(null, "", address);
      say("", "");
      const { result, error } = await python.ask("calculate", asked);
      if (!result && !error) return say("pending", "Cálculo detenido.");
      if (error ?? result.error) return say("wrong", `✗ ${error ?? result.error}`);
      // The data may have changed while Python was loading.
      if (JSON.stringify(asked) !== JSON.stringify(texts())) return calculate();
      if (result.faults) {
        const names = Object.keys(result.faults);
        say("wrong", `✗ Revisa estos datos: ${names.map((name) => fields[name].label.toLowerCase()).join(", ")}.`, result.faults);
        return rows[names[0]].input.focus();
      }
      say(result.stable ? "right" : "wrong", result.summary);
      const steps = el("details", { open: true }, el("summary", {}, "Paso a paso"), ...result.steps.split("\n\n").map(paragraph));
      details.append(el("p", { className: "colas-note" }, result.reading), ...(result.chart ? [chart(result.chart)] : []),
        ...result.tables.map(table), sharing(address.href), steps);
      summary.scrollIntoView({ block: "nearest" });
      colasFormulas.add(steps);
    }

    // A link only fills the form in: nothing is downloaded or run until the reader asks.
    function fill() {
      const query = new URLSearchParams(location.search), given = Object.fromEntries([...query].filter(([name]) => Object.hasOwn(fields, name)));
      const linked = query.has("v") || Object.keys(given).length > 0;
      const offered = ([name, text]) => rows[name].input.type === "text" || Object.hasOwn(fields[name].options, text);
      const sound = query.get("v") === String(version) && Object.entries(given).every(offered) && shown[given.modelo]?.[given.busco ?? "medidas"];
      for (const [name, text] of Object.entries(sound ? given : example)) rows[name].input.value = text;
      arrange();
      if (sound) say("pending", "Estos son los datos del enlace. Pulsa «Calcular» para resolverlo.");
      else if (linked) say("wrong", `✗ Ese enlace ${query.get("v") > version ? "es de una edición más reciente del libro" : "está incompleto o dañado"}. Los datos que ves son los del ejemplo.`);
    }

    form.addEventListener("input", ({ target }) => {
      arrange();
      // An answer to other data would mislead; the other fields' faults still stand.
      const standing = Object.entries(rows).filter(([name, { fault }]) => name !== target.name && fault.textContent);
      say("", "", Object.fromEntries(standing.map(([name, { fault }]) => [name, fault.textContent])));
    });
    python.start.type = "submit"; // so that Enter in a box presses it
    form.onsubmit = (event) => event.preventDefault();
    place.replaceChildren(form, summary, details);
    fill();
  }

  document.addEventListener("DOMContentLoaded", () => {
    const place = document.querySelector(".colas-calculator[data-form]");
    if (place && colasPython.available()) start(place);
  });
})();
