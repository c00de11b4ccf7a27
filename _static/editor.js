// The programming exercises' editor, in the place of their cell.
"use strict";
function colasEditor(cell, onSolved) {
  const el = colasElement, store = colasStore(), INDENT = "    ";
  const { exercise, name, starter, setup } = JSON.parse(cell.querySelector(".colas-needs-python").dataset.program);
  const solution = () => store.entries("solved")[exercise]?.[0];
  const box = el("textarea", {
    value: store.entries("draft")[exercise] ?? solution() ?? starter,
    ariaLabel: `Tu código para el ejercicio ${exercise}`,
    rows: 5, spellcheck: false, autocapitalize: "off", autocomplete: "off",
  });
  const keys = el("p", { className: "colas-note colas-keys", id: `teclas-${exercise}` },
    "Ctrl+Intro comprueba. Mientras escribes, Tab sangra y Mayús+Tab quita la sangría; para salir, Esc y luego Tab.");
  box.setAttribute("autocorrect", "off");
  box.setAttribute("aria-describedby", keys.id);
  const numbers = el("div", { className: "colas-lines", ariaHidden: true });
  const reply = el("div", { className: "colas-outcome", ariaLive: "polite" });
  const unsaved = el("p", { className: "colas-notice", hidden: true }, "Este navegador no deja guardar tu código: cópialo antes de cerrar la página.");
  const python = colasPython.controls("Comprobar", "Ejecutando…", check);
  const reset = colasButton("Empezar de nuevo", () => replaceAll(starter));
  const recover = colasButton("Volver a mi solución", () => replaceAll(solution()));
  python.buttons.append(reset, recover);
  const editor = el("div", { className: "colas-editor" },
    el("div", { className: "colas-source" }, numbers, box), keys, python.buttons, python.status, unsaved, reply);
  editor.dataset.exercise = exercise;

  function layOut() {
    numbers.replaceChildren(...box.value.split("\n").map((line) => el("div", {}, line || " ")));
    reset.hidden = box.value === starter;
    recover.hidden = [undefined, box.value].includes(solution());
  }

  function show(state, verdict, { printed, error } = {}) {
    const block = (title, text) => (text ? [el("p", { className: "colas-note" }, title), el("pre", { tabIndex: 0 }, text)] : []);
    editor.dataset.result = state;
    reply.replaceChildren(...(verdict ? [el("p", { className: "colas-reply" }, verdict)] : []),
      ...block("El error:", error), ...block("Tu código ha escrito:", printed));
  }

  async function check() {
    const code = box.value;
    show("", "");
    const { result, error, printed, started } = await python.ask("check", { code, exercise, name, setup });
    if (error) return show("wrong", `✗ ${error}`, { printed });
    if (!result) return show("pending", `○ Detenido.${started ? " Si no terminaba, busca un bucle cuya condición nunca deje de cumplirse." : ""}`, { printed });
    show(result.state, result.verdict, { printed, error: result.error });
    if (result.state !== "right") return;
    store.put("solved", exercise, [code]);
    onSolved();
    layOut();
  }

  // As if typed, so that Ctrl+Z undoes it.
  function type(text, from = box.selectionStart, to = box.selectionEnd) {
    box.setSelectionRange(from, to);
    if (document.execCommand(text ? "insertText" : "delete", false, text)) return;
    box.setRangeText(text, from, to, "end");
    box.dispatchEvent(new Event("input"));
  }

  function replaceAll(text) {
    if (![starter, solution()].includes(box.value) && !confirm("Se borrará lo que has escrito. ¿Sigues?")) return;
    box.focus();
    type(text, 0, box.value.length);
  }

  const lineStart = () => box.value.slice(0, box.selectionStart).lastIndexOf("\n") + 1;

  function indent(outwards) {
    const { selectionStart: start, selectionEnd: end, value } = box, from = lineStart();
    if (start === end && !outwards) return type(INDENT);
    const to = `${value}\n`.indexOf("\n", Math.max(start, end - 1)), old = value.slice(from, to);
    const lines = outwards ? old.replace(/^ {1,4}/gm, "") : old.replace(/^(?=.)/gm, INDENT);
    if (lines === old) return;
    type(lines, from, to);
    const caret = Math.max(from, start + lines.length - old.length);
    box.setSelectionRange(...(start === end ? [caret, caret] : [from, from + lines.length]));
  }

  // Tab indents only once the student is at work in the box: whoever tabs through the page goes on.
  let editing = false;
  box.onblur = () => (editing = false);
  box.onclick = () => (editing = true);
  box.onkeydown = (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) python.start.click();
    else if (event.key === "Tab" && editing) indent(event.shiftKey);
    else {
      if (!["Tab", "Shift", "Control", "Alt", "Meta"].includes(event.key)) editing = event.key !== "Escape";
      return event.stopPropagation(); // the theme has shortcuts of its own
    }
    event.preventDefault();
  };

  // A phone has no Tab, and its keyboard names no keys: Enter and Backspace keep the indentation.
  box.addEventListener("beforeinput", (event) => {
    const before = box.value.slice(lineStart(), box.selectionStart), caret = box.selectionStart;
    if (!event.cancelable) return;
    if (event.inputType === "insertLineBreak") {
      event.preventDefault();
      type(`\n${before.match(/^ */)[0]}${/^[^#]*:\s*$/.test(before) ? INDENT : ""}`);
    } else if (event.inputType === "deleteContentBackward" && caret === box.selectionEnd && /^( {4})+$/.test(before)) {
      event.preventDefault();
      type("", caret - INDENT.length, caret);
    }
  });

  box.oninput = () => {
    // The starter is no work to keep, and would stand in the way of a restored file.
    store.put("draft", exercise, box.value === starter && !solution() ? null : box.value);
    unsaved.hidden = store.lasting();
    // An error stays in view while it is mended, but a tick would vouch for other code.
    if (editor.dataset.result === "right") show("", "");
    layOut();
  };

  cell.replaceWith(editor);
  layOut();
  if (solution() === undefined) return;
  onSolved();
  if (solution() === box.value) show("right", "✓ Ya lo resolviste con este código.");
}
