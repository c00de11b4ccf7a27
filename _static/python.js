// Python in the page: one worker, started by the first job. docs/browser.md has the design.
"use strict";
const colasPython = (() => {
  const megabytes = (bytes) => Math.round(bytes / 1e6);
  const FAILURES = {
    disk: "Python no funciona en una página abierta como archivo: abre el libro desde su web, o descarga la página como cuaderno.",
    loading: "No se ha podido cargar Python. Revisa la conexión y vuelve a intentarlo; si sigue fallando, recarga la página o descárgala como cuaderno.",
    running: "Python se ha interrumpido, quizá por falta de memoria o por una recursión sin fin. Puedes volver a intentarlo.",
  };
  let worker, abandon;

  // Null if the site was built without the runtime.
  function runtime() {
    const tag = document.querySelector('meta[name="colas-python"]');
    if (!tag || !window.Worker || !window.WebAssembly) return null;
    const { index, wheel, sizes } = JSON.parse(tag.content);
    return { index: new URL(index, location.href).href, wheel: new URL(wheel, location.href).href, sizes };
  }

  // Only ending the worker ends a loop: an interrupt needs headers that static hosts do not send.
  function discard() {
    worker?.terminate();
    worker = null;
  }

  // Resolves to {result}, {stopped} or {error}, with what was `printed`. A new job stops the last.
  function run(job, data, tell) {
    abandon?.();
    return new Promise((resolve) => {
      let printed = "", started = false;
      const end = (outcome) => ((abandon = null), resolve({ ...outcome, printed, started }));
      const fail = (kind) => (discard(), end({ error: FAILURES[kind] }));
      abandon = () => (discard(), end({ stopped: true }));
      try {
        worker ??= new Worker(document.querySelector('script[src*="python-worker.js"]').src);
      } catch {
        return fail(location.protocol === "file:" ? "disk" : "loading");
      }
      worker.onerror = () => fail(started ? "running" : "loading");
      worker.onmessage = ({ data: news }) => {
        if (news.failed) return console.warn(news.detail), fail(news.failed);
        if (news.result) return end(news);
        if (news.printed) return void (printed += news.printed);
        [printed, started] = ["", Boolean(news.started)];
        tell(news.progress);
      };
      worker.postMessage({ runtime: runtime(), job, data });
    });
  }

  // A button that starts a job, another that stops it, and a line on the download.
  function controls(label, busyText, onStart) {
    const el = colasElement, { core, numpy } = runtime().sizes;
    const size = megabytes(Object.values({ ...core, ...numpy }).reduce((sum, bytes) => sum + bytes));
    const offer = `La primera vez descarga Python: unos ${size} MB, y más si necesita otras bibliotecas.`;
    // Not `disabled`, which would drop the keyboard's focus.
    const start = colasButton(label, () => start.ariaDisabled === "true" || onStart(), "colas-main");
    const stop = Object.assign(colasButton("Detener", () => abandon?.()), { hidden: true });
    const bar = el("progress", { hidden: true, ariaLabel: "Descarga de Python" });
    const stage = el("span", { role: "status" }), amount = el("span", {}, offer);
    const say = (text) => stage.textContent === text || (stage.textContent = text);

    // A screen reader hears each stage, but not every megabyte.
    function tell(progress) {
      const downloading = progress && progress.done < progress.total;
      bar.hidden = !progress;
      if (progress) Object.assign(bar, { max: progress.total, value: progress.done });
      say(downloading ? "Descargando Python y sus bibliotecas…" : progress ? "Preparando Python…" : busyText);
      amount.textContent = downloading ? ` ${megabytes(progress.done)} de ${megabytes(progress.total)} MB` : "";
    }

    async function ask(job, data) {
      [start.ariaDisabled, stop.hidden, amount.textContent] = ["true", false, ""];
      say(worker ? busyText : "Preparando Python…");
      const outcome = await run(job, data, tell);
      if (document.activeElement === stop) start.focus();
      [start.ariaDisabled, stop.hidden, bar.hidden, amount.textContent] = [null, true, true, ""];
      say("");
      return outcome;
    }

    const buttons = el("div", { className: "colas-buttons" }, start, stop);
    return { start, buttons, ask, status: el("p", { className: "colas-note colas-loading" }, bar, stage, amount) };
  }

  return { available: () => Boolean(runtime()), controls };
})();
