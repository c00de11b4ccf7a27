// Judges each part of an answer: the twin of colas/grading/kinds.py, working.py and verdicts.py,
// which explain the rules and supply the sentences.
"use strict";
function colasVerdicts(rules, { evaluate, roundTo, readQuantity, isTimed }) {
  const { MESSAGES, MARKS, LETTERS, TOLERANCE, NEAR, ZERO } = rules;
  const close = (got, expected, tolerance = TOLERANCE) =>
    Math.abs(got - expected) <= (tolerance * Math.abs(expected) || ZERO);
  const shows = (got, value) => [value, roundTo(value, 3), roundTo(value, 4)].some((x) => close(got, x, ZERO));
  const fill = (message, ...values) => message.replace(/\{\}/g, () => values.shift());

  function results(way, earlier, figures) {
    let steps = 0;
    const exact = evaluate(way, earlier, (x) => (steps++, x));
    const rounding = (n, which) => {
      let i = 0;
      return evaluate(way, earlier, (x) => (which.includes(i++) ? roundTo(x, n) : x));
    };
    const all = [...Array(steps).keys()];
    const rounded = figures.flatMap((n) => {
      const alone = all.map((i) => rounding(n, [i]));
      const pushing = (sign) => all.filter((i) => sign * (alone[i] - exact) > rules.NOISE * Math.abs(exact));
      return [...alone, ...[all, pushing(1), pushing(-1)].map((some) => rounding(n, some))];
    });
    return Number.isFinite(exact) ? [exact, ...rounded.filter(Number.isFinite)] : [];
  }

  const byHand = (working, earlier) =>
    working.split("=").flatMap((way) => {
      const values = results(way, earlier, [3, 4]);
      return values.filter((x) => Math.abs(x - values[0]) <= rules.SPOILT * Math.abs(values[0]));
    });

  const mixingFigures = (working, earlier) => working.split("=").flatMap((way) => extremes(way, earlier));

  function extremes(way, earlier) {
    let steps = 0;
    const exact = evaluate(way, earlier, (x) => (steps++, x));
    if (!Number.isFinite(exact)) return [];
    const worked = (change) => {
      let i = 0;
      return evaluate(way, earlier, (x) => change(i++, x));
    };
    const slopes = [...Array(steps).keys()].map((step) => {
      const moved = worked((i, x) => (i === step ? x + rules.NUDGE * Math.abs(x) : x)) - exact;
      return Math.abs(moved) > rules.NOISE * Math.abs(exact) ? moved : 0;
    });
    const pushed = (sign) => (i, x) => {
      const furthest = sign * slopes[i] > 0 ? Math.max : Math.min;
      return slopes[i] ? furthest(x, roundTo(x, 3), roundTo(x, 4)) : x;
    };
    const ends = [-1, 1].map((sign) => worked(pushed(sign)));
    return ends.filter((x) => Math.abs(x - exact) <= rules.SPOILT * Math.abs(exact));
  }

  function crossesLimit(part, got) {
    if (got === roundTo(part.value, 4)) return false;
    const excess = roundTo(got, 3) - roundTo(part.value, 3);
    return (part.limit === "max" && excess > 0) || (part.limit === "min" && excess < 0);
  }

  function accepts(part, got, honest) {
    if (part.whole) return close(got, part.value, ZERO);
    if (crossesLimit(part, got)) return part.rounded.some((value) => close(got, value, ZERO));
    const ends = [...honest, ...honest.map((value) => roundTo(value, 3))];
    const nearest = Math.min(Math.max(got, Math.min(...ends)), Math.max(...ends));
    return close(got, part.value) || close(got, nearest, ZERO);
  }

  function fault(part, got, text, earlier) {
    const { value, whole } = part;
    const timed = isTimed(part.unit);
    const near = !whole && close(got, value, NEAR);
    const spoilt = part.working.split("=").flatMap((way) => results(way, earlier, [2, 3, 4]));
    const signs = {
      infinite: !Number.isFinite(got),
      negative: got < 0 && value >= 0,
      probability: part.probability && got > 1,
      thousands: /[.,][0-9]{3}/.test(text) && close(1000 * got, value) && value >= 1000,
      whole: whole && !Number.isInteger(got),
      limit: near && crossesLimit(part, got),
      few_figures: !whole && got === roundTo(value, 2),
      rounded_early: spoilt.some((x) => shows(got, x)),
      near,
      time_unit: timed && rules.TIME_FACTORS.some((k) => close(got * k, value) || close(got / k, value)),
      wrong_count: whole,
      wrong_probability: part.probability,
      wrong_time: timed,
    };
    return Object.keys(signs).find((name) => signs[name]) ?? "wrong";
  }

  function numberComplaint(part, text, earlier) {
    if (text.includes(";")) return MESSAGES.one_number;
    const got = readQuantity(text, part.unit, part.label);
    if (got === null) return MESSAGES[part.unit ? "other_unit" : "no_unit"];
    if (Number.isNaN(got)) return MESSAGES.not_a_number;
    const honest = [part.value, ...part.rounded, ...byHand(part.working, earlier)];
    if (accepts(part, got, honest)) return slipNearby(part, got, honest);
    for (const [value, feedback] of part.mistakes) {
      if (close(got, value, part.whole && Number.isInteger(value) ? ZERO : TOLERANCE)) return feedback;
    }
    if (accepts(part, got, [...honest, ...mixingFigures(part.working, earlier)])) return "";
    return MESSAGES[fault(part, got, text, earlier)];
  }

  function slipNearby(part, got, honest) {
    const distances = [...honest, roundTo(part.value, 3)].map((value) => Math.abs(got - value));
    const margin = Math.min(...distances, TOLERANCE * Math.abs(got));
    return part.mistakes.find(([value]) => Math.abs(got - value) < margin)?.[1] ?? "";
  }

  function choiceComplaint(part, text) {
    const letter = text.replace(/^[().\s]+|[().\s]+$/g, "").toLowerCase();
    if (letter === part.value) return "";
    return Object.hasOwn(part.mistakes, letter) ? part.mistakes[letter] : MESSAGES.not_an_option;
  }

  function source(part, got, accepted, sound, wrong) {
    if (accepted && [part.value, ...byHand(part.working, sound)].some((x) => shows(got, x))) return "";
    const matches = accepted ? shows : close;
    for (const way of part.working.split("=")) {
      const used = (way.match(new RegExp(rules.TOKEN, "g")) ?? []).filter((word) => Object.hasOwn(wrong, word)).sort();
      if (used.length && byHand(way, { ...sound, ...wrong }).some((value) => matches(got, value))) return used[0];
    }
    return "";
  }

  // One for each part; or a single one, with no label, for a lone box or an empty answer.
  function verdicts(parts, texts) {
    if (texts.every((text) => !text.trim())) return [{ state: "pending", message: MESSAGES.blank, label: "" }];
    const [sound, wrong] = [{}, {}];
    return parts.map((part, i) => {
      const [text, numeric] = [texts[i], typeof part.value === "number"];
      let [state, message] = ["pending", MESSAGES.blank];
      if (text.trim()) {
        const complaint = numeric ? numberComplaint(part, text, sound) : choiceComplaint(part, text);
        [state, message] = complaint ? ["wrong", complaint] : ["right", MESSAGES.right];
      }
      if (numeric) {
        const got = readQuantity(text, part.unit, part.label) ?? NaN;
        const letter = source(part, got, state === "right", sound, wrong);
        if (letter) [state, message] = ["carried", fill(MESSAGES.carried, parts[LETTERS.indexOf(letter)].label)];
        if (LETTERS[i]) sound[LETTERS[i]] = state === "right" ? got : part.value;
        if (LETTERS[i] && state !== "right" && Number.isFinite(got)) wrong[LETTERS[i]] = got;
      }
      return { state, message, label: parts.length > 1 ? part.label : "" };
    });
  }

  function overall(all) {
    const left = all.filter(({ state }) => state !== "right");
    if (!left.length) return { state: "right", message: MESSAGES.right };
    const state = left.every((verdict) => verdict.state === "pending") ? "pending" : "wrong";
    return { state, message: all[0].label ? fill(MESSAGES.tally, all.length - left.length, all.length) : all[0].message };
  }

  return { verdicts, overall, line: ({ state, message }) => `${MARKS[state]} ${message}` };
}
