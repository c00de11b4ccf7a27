// Reads typed arithmetic and units: the twin of colas/grading/arithmetic.py and units.py,
// which explain the rules and supply the tables.
"use strict";
function colasReading(rules) {
  const FUNCTIONS = new Map(
    Object.entries({ exp: Math.exp, ln: Math.log, log10: Math.log10, sqrt: Math.sqrt, raiz: Math.sqrt }),
  );
  const unreadable = new SyntaxError("not arithmetic");
  const fail = () => {
    throw unreadable;
  };
  const OPERATIONS = {
    "+": (x, y) => x + y,
    "-": (x, y) => x - y,
    "*": (x, y) => x * y,
    x: (x, y) => x * y,
    "/": (x, y) => (y === 0 ? fail() : x / y),
  };

  function tidy(text) {
    const lower = (sign) => "0123456789+-"[rules.SUPERSCRIPTS.indexOf(sign)];
    text = text.toLowerCase().replace(/\s+/g, " ");
    text = text.replace(new RegExp(`[${rules.SUPERSCRIPTS}]+`, "g"), (raised) => `^${[...raised].map(lower).join("")}`);
    for (const [spelling, sign] of Object.entries(rules.SPELLINGS)) text = text.replaceAll(spelling, sign);
    return text.trim();
  }

  const roundTo = (value, figures) => Number((value * (1 + 1e-12)).toExponential(figures - 1));

  function factorial(n) {
    if (!Number.isInteger(n) || n < 0 || n > 170) fail();
    return n < 2 ? 1 : factorial(n - 1) * n;
  }

  function evaluate(text, given = {}, step = (x) => x) {
    if (text.length > rules.LONGEST) return NaN;
    const names = new Map(Object.entries({ e: Math.E, pi: Math.PI, ...given }));
    const tokens = (tidy(text).match(new RegExp(rules.TOKEN, "g")) ?? []).reverse();
    const next = () => tokens.at(-1) ?? "";
    const take = (...wanted) => (wanted.includes(next()) ? tokens.pop() : "");

    function apply(operation, ...values) {
      const result = operation(...values);
      return [...values, result].every(Number.isFinite) ? step(result) : fail();
    }

    function sum(depth) {
      let value = product(depth);
      for (let sign; (sign = take("+", "-")); ) value = step(OPERATIONS[sign](value, product(depth)));
      return value;
    }

    function product(depth) {
      let value = juxtaposed(depth);
      for (let sign; (sign = take("*", "x", "/", "%")); ) {
        value = sign === "%" ? value / 100 : step(OPERATIONS[sign](value, juxtaposed(depth)));
      }
      return value;
    }

    function juxtaposed(depth) {
      let value = power(depth);
      while (next() === "(" || FUNCTIONS.has(next()) || names.has(next())) value = step(value * power(depth));
      return value;
    }

    function power(depth) {
      if (depth > rules.DEEPEST) fail();
      const sign = take("+", "-");
      if (sign) return power(depth + 1) * (sign === "-" ? -1 : 1);
      let value = atom(depth);
      if (take("!")) value = apply(factorial, value);
      return take("^") ? apply(Math.pow, value, power(depth + 1)) : value;
    }

    function atom(depth) {
      const token = (depth <= rules.DEEPEST && tokens.pop()) || "";
      if (FUNCTIONS.has(token)) return apply(FUNCTIONS.get(token), atom(depth + 1));
      if (names.has(token)) return names.get(token);
      if (token === "(") {
        const value = sum(depth + 1);
        if (take(")")) return value;
      }
      if (!new RegExp(`^${rules.NUMERAL}$`).test(token)) fail();
      return Number(token.replaceAll(" ", "").replace(/[,']/, "."));
    }

    try {
      const value = sum(0);
      return next() ? NaN : value;
    } catch (error) {
      if (error === unreadable) return NaN;
      throw error;
    }
  }

  function named(name, label) {
    const singular = [name, name.replace(/s$/, ""), name.replace(/es$/, "")].find((s) => Object.hasOwn(rules.UNITS, s));
    if (singular) return rules.UNITS[singular];
    const words = tidy(label).match(/[a-zñ]+/g) ?? [];
    return ["thing", name.split(" ").every((word) => !word || words.includes(word)) ? 1 : NaN];
  }

  function measure(unit, label) {
    const match = unit.replace(/bps$/, "bit/s").replace(/^([a-zñ]+)\^-1$/, "/$1").match(rules.UNIT);
    if (!match) return ["", "", NaN];
    const [kind, size] = named(match[1].trim(), label);
    const [each, period] = match[3] ? named(match[3], label) : ["", 1];
    const per = each === "thing" ? "" : each;
    return match[2] ? [`${kind}²`, per, (size * size) / period] : [kind, per, size / period];
  }

  function converted(value, typed, unit, label) {
    const [kind, per, size] = measure(typed, label);
    if (Number.isNaN(value * size)) return NaN;
    let asked = measure(tidy(unit), label);
    if (asked[1] && !per) asked = measure(tidy(unit).split("/")[0], label);
    return kind === asked[0] && per === asked[1] ? (value * size) / asked[2] : null;
  }

  // NaN if the text is unreadable, and null if it measures something else.
  function readQuantity(text, unit, label) {
    if (text.length > rules.LONGEST) return NaN;
    text = tidy(text).split(/[=≈~]/).at(-1);
    const start = text.search(rules.UNIT_START);
    if (start < 0) return evaluate(text);
    const [value, typed] = [evaluate(text.slice(0, start)), text.slice(start)];
    const pair = typed.match(rules.TWO_TIMES);
    if (!pair) return converted(value, typed, unit, label);
    if (named(pair[1], "")[0] !== "time") return NaN;
    const [first, second] = [converted(value, pair[1], unit, label), readQuantity(pair[2], unit, label)];
    return first === null || second === null ? null : first + second;
  }

  const isTimed = (unit) => measure(tidy(unit), "").includes("time");

  return { evaluate, roundTo, readQuantity, isTimed };
}
