// The answer boxes: shows each part's verdict, and remembers the worksheets' solved exercises.
"use strict";
function colasChecker(messages = {}) {
  const rules = JSON.parse(document.getElementById("colas-answer-rules").textContent);
  Object.assign(rules.MESSAGES, messages);
  return colasVerdicts(rules, colasReading(rules));
}

// `reply()` judges what the box holds, shows the verdicts and returns them.
function colasAnswerBox(box, parts, checker) {
  const inputs = [...box.querySelectorAll("input")];
  const summary = box.querySelector(".colas-reply");
  const texts = () => inputs.map((input) => input.value);

  function show(input, verdict) {
    const part = input.closest(".colas-part");
    part.dataset.state = verdict?.state ?? "";
    part.querySelector(".colas-verdict").textContent = verdict?.label ? checker.line(verdict) : "";
    input.setAttribute("aria-invalid", ["wrong", "carried"].includes(verdict?.state));
  }

  function reply() {
    const verdicts = checker.verdicts(parts, texts());
    const overall = checker.overall(verdicts);
    inputs.forEach((input, i) => show(input, verdicts[i]));
    box.dataset.result = overall.state;
    summary.textContent = checker.line(overall);
    // A screen reader hears the diagnoses too, which the eye finds beside each box.
    const faults = verdicts.filter(({ state, label }) => label && state !== "right");
    const spoken = faults.map(({ label, message }) => ` ${label}: ${message}`).join("");
    if (spoken) summary.append(Object.assign(document.createElement("span"), { textContent: spoken }));
    return verdicts;
  }

  // A verdict on what the box held before would mislead.
  box.addEventListener("input", (event) => {
    show(event.target, null);
    box.dataset.result = summary.textContent = "";
  });
  return { inputs, texts, reply };
}

(() => {
  // One entry per solved exercise, holding what was typed as a JSON list (see docs/releases.md).
  const storageKey = (exercise) => `colas:solved:v1:${exercise}`;

  // Storage may be forbidden or full; the boxes work all the same.
  function remember(exercise, texts) {
    try {
      localStorage.setItem(storageKey(exercise), JSON.stringify(texts));
    } catch {}
  }

  function recall(exercise) {
    try {
      const texts = JSON.parse(localStorage.getItem(storageKey(exercise)));
      return Array.isArray(texts) ? texts.map(String) : null;
    } catch {
      return null;
    }
  }

  function start(box, checker, onSolved) {
    const { inputs, texts, reply } = colasAnswerBox(box, JSON.parse(box.dataset.key).parts, checker);
    function judge() {
      if (reply().some(({ state }) => state !== "right")) return;
      remember(box.dataset.exercise, texts());
      onSolved(box);
    }
    box.querySelector("form").addEventListener("submit", (event) => {
      event.preventDefault();
      judge();
    });
    const saved = recall(box.dataset.exercise);
    if (saved) {
      inputs.forEach((input, i) => (input.value = saved[i] ?? ""));
      judge();
    }
  }

  document.addEventListener("DOMContentLoaded", () => {
    const boxes = [...document.querySelectorAll(".colas-answer[data-exercise]")];
    const programs = colasPython.available() ? [...document.querySelectorAll(".cell:has(.colas-needs-python)")] : [];
    const total = boxes.length + programs.length;
    if (!total) return;
    const checker = colasChecker();
    const solved = new Set();
    const progress = Object.assign(document.createElement("p"), { className: "colas-progress" });
    const count = () => {
      progress.textContent = `Has resuelto ${solved.size} de los ${total} ejercicios que se comprueban en esta página.`;
    };
    document.querySelector("article h1").after(progress);
    count();
    for (const box of boxes) start(box, checker, () => (solved.add(box), count()));
    for (const cell of programs) colasEditor(cell, () => (solved.add(cell), count()));
  });
})();
