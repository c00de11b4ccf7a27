// A browser may break a line on either side of a formula, even beside a comma. The PDF uses this too.
"use strict";
function colasKeepWithPunctuation(formula) {
  const OPENING = /[([«“¿¡]+$/, CLOSING = /^[.,;:!?…)\]»”]+/;
  let ended = formula; // the comma may follow a link or a bold phrase that the formula ends
  while (!ended.nextSibling && ended.parentNode.matches("a, a *, em, strong")) ended = ended.parentNode;
  const [before, after] = [formula.previousSibling, ended.nextSibling];
  const opening = before?.data?.match(OPENING), closing = after?.data?.match(CLOSING);
  if (!opening && !closing) return;
  const whole = Object.assign(document.createElement("span"), { className: "colas-unbroken" });
  formula.replaceWith(whole);
  whole.append(opening?.[0] ?? "", formula, closing?.[0] ?? "");
  if (opening) before.deleteData(opening.index, before.length);
  if (closing) after.deleteData(0, closing[0].length);
}
