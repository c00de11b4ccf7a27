// The answer boxes: shows each part's verdict, and remembers the solved exercises.
"use strict";
(() => {
  // One entry per solved exercise, holding what was typed as a JSON list (see docs/exercises.md).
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
    const { parts } = JSON.parse(box.dataset.key);
    const inputs = [...box.querySelectorAll("input")];
    const summary = box.querySelector(".colas-reply");

    function show(input, verdict) {
      const part = input.closest(".colas-part");
      part.dataset.state = verdict?.state ?? "";
      part.querySelector(".colas-verdict").textContent = verdict?.label ? checker.line(verdict) : "";
      input.setAttribute("aria-invalid", ["wrong", "carried"].includes(verdict?.state));
    }

    function reply() {
      const texts = inputs.map((input) => input.value);
      const verdicts = checker.verdicts(parts, texts);
      const overall = checker.overall(verdicts);
      inputs.forEach((input, i) => show(input, verdicts[i]));
      box.dataset.result = overall.state;
      summary.textContent = checker.line(overall);
      // A screen reader hears the diagnoses too, which the eye finds beside each box.
      const faults = verdicts.filter(({ state, label }) => label && state !== "right");
      const spoken = faults.map(({ label, message }) => ` ${label}: ${message}`).join("");
      if (spoken) summary.append(Object.assign(document.createElement("span"), { textContent: spoken }));
      if (overall.state !== "right") return;
      remember(box.dataset.exercise, texts);
      onSolved(box);
    }

    // A verdict on what the box held before would mislead.
    box.addEventListener("input", (event) => {
      show(event.target, null);
      box.dataset.result = summary.textContent = "";
    });
    box.querySelector("form").addEventListener("submit", (event) => {
      event.preventDefault();
      reply();
    });
    const saved = recall(box.dataset.exercise);
    if (saved) {
      inputs.forEach((input, i) => (input.value = saved[i] ?? ""));
      reply();
    }
  }

  document.addEventListener("DOMContentLoaded", () => {
    const boxes = [...document.querySelectorAll(".colas-answer")];
    if (!boxes.length) return;
    const rules = JSON.parse(document.getElementById("colas-answer-rules").textContent);
    const checker = colasVerdicts(rules, colasReading(rules));
    const solved = new Set();
    const progress = Object.assign(document.createElement("p"), { className: "colas-progress" });
    const count = () => {
      progress.textContent = `Has resuelto ${solved.size} de los ${boxes.length} ejercicios que se comprueban en esta página.`;
    };
    document.querySelector("article h1").after(progress);
    count();
    for (const box of boxes) start(box, checker, () => (solved.add(box), count()));
  });
})();
