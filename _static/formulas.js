// Configures MathJax.
"use strict";
(() => {
  const OPENING = /[([«“¿¡]+$/;
  const CLOSING = /^[.,;:!?…)\]»”]+/;

  // A browser may break a line on either side of a formula, even beside a comma.
  function keepWithPunctuation(formula) {
    let box = formula;
    while (!box.nextSibling && box.parentNode.matches("a, a *, em, strong")) box = box.parentNode;
    const [before, after] = [box.previousSibling, box.nextSibling];
    const opening = before?.data?.match(OPENING);
    const closing = after?.data?.match(CLOSING);
    if (!opening && !closing) return;
    const whole = Object.assign(document.createElement("span"), { className: "colas-unbroken" });
    box.replaceWith(whole);
    whole.append(box);
    if (opening) whole.prepend(opening[0]), before.deleteData(opening.index, before.length);
    if (closing) whole.append(closing[0]), after.deleteData(0, closing[0].length);
  }

  window.MathJax = {
    ...window.MathJax,
    // Or a formula's width would depend on the device's font. Its size is in theme.css.
    chtml: { matchFontHeight: false },
    startup: {
      pageReady() {
        document.querySelectorAll("span.math").forEach(keepWithPunctuation);
        return MathJax.startup.defaultPageReady();
      },
    },
  };
})();
