// Reads the filter of the station table, such as "porto 0.4 < kt <= 0.5 and array ≥ 1,000 Wp".
"use strict";

const plain = text => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
const termsOf = text => plain(text).match(/[\p{L}\d]+|[%°]/gu) ?? [];

const COMPARISONS = {
  "<": (a, b) => a < b,
  "≤": (a, b) => a <= b,
  ">": (a, b) => a > b,
  "≥": (a, b) => a >= b,
  "=": (a, b) => a === b,
  "≠": (a, b) => a !== b,
};
const SPELLINGS = { "<=": "≤", "=<": "≤", "⩽": "≤", ">=": "≥", "=>": "≥", "⩾": "≥", "==": "=", "!=": "≠", "<>": "≠" };
const MIRRORED = { "<": ">", "≤": "≥", ">": "<", "≥": "≤", "=": "=", "≠": "≠" };
const SIGN = /(<=|=<|>=|=>|==|!=|<>|[<>=≤≥⩽⩾≠])/;

// Returns a word's number and the unit after it, or null. "1,000" is a thousand and "0,5" a half.
function numberIn(word = "") {
  const [, digits, unit] = word.replace(/[,;]$/, "").match(/^([-+]?[\d.,]*\d\.?(?:e[-+]?\d+)?)(\D.*)?$/) ?? [];
  if (!digits) return null;
  const grouped = /^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/.test(digits);
  const value = Number(grouped ? digits.replaceAll(",", "") : digits.replace(",", "."));
  return Number.isNaN(value) ? null : { value, unit };
}

// The column of numbers that has a word starting with each of these, in its heading or its name.
function columnCalled(words, columns) {
  const terms = termsOf(words.join(" "));
  const fitting = columns.filter(({ cell, heading, numeric }) => {
    const own = termsOf(`${heading} ${cell.title}`);
    return numeric && terms.length && terms.every(term => own.some(word => word.startsWith(term)));
  });
  return fitting.find(({ heading }) => termsOf(heading).join() === terms.join()) ?? fitting[0];
}

function isUnitOf(column, word = "") {
  const unit = column.heading.match(/\((.*)\)$/)?.[1];
  return Boolean(unit) && plain(unit) === word.replace(/[,;]$/, "");
}

function tokensOf(query) {
  // The digits of "1 000" belong together, but those of "0.5 100" do not.
  const joined = query.replace(/[−–](?=[\d.,])/g, "-").replace(/(?<![\w.,])\d{1,3}(\s\d{3})+(?!\d)/g, x => x.replace(/\s/g, ""));
  return joined.split(SIGN).flatMap((part, i) => (i % 2 ? [SPELLINGS[part] ?? part] : plain(part).split(/\s+/).filter(Boolean)));
}

// Returns the words to look for, the conditions on a row's values, and how the query was read.
function parseFilter(query, columns) {
  const tokens = tokensOf(query), used = new Set(), conditions = [], remarks = [];
  const isSign = i => Object.hasOwn(COMPARISONS, tokens[i]);

  // The longest run of words that names a column, going from a sign to one side.
  function columnBeside(sign, step) {
    let found = null;
    for (let i = sign + step, run = []; tokens[i] && !isSign(i) && !numberIn(tokens[i]); i += step) {
      run = step > 0 ? [...run, i] : [i, ...run];
      const column = columnCalled(run.map(n => tokens[n]), columns);
      if (column) found = { column, run };
    }
    return found;
  }

  tokens.forEach((sign, i) => {
    if (!isSign(i)) return;
    const before = columnBeside(i, -1), after = columnBeside(i, 1);
    const step = before && numberIn(tokens[i + 1]) ? 1 : after && numberIn(tokens[i - 1]) ? -1 : 0;
    if (step) {
      const { column, run } = step > 0 ? before : after, { value, unit } = numberIn(tokens[i + step]);
      if (unit && !isUnitOf(column, unit)) return remarks.push(`“${unit}” is not the unit of ${column.heading}`);
      const meant = step > 0 ? sign : MIRRORED[sign];
      conditions.push(values => values[column.index] !== null && COMPARISONS[meant](values[column.index], value));
      remarks.push(`${column.heading} ${meant} ${value}`);
      [i, i + step, ...run].forEach(n => used.add(n));
      if (step > 0 && isUnitOf(column, tokens[i + 2])) used.add(i + 2);
    } else if (/^[-+.,]*$/.test(tokens.slice(i + 1).join("")) && (before || numberIn(tokens[i - 1]))) {
      // The reader is still typing, so the rows stay as they are.
      remarks.push(`“${sign}” needs ${before ? "a number" : "a column"} after it`);
      [...(before?.run ?? [i - 1]), i, i + 1].forEach(n => used.add(n));
    } else {
      const [left, right] = [tokens[i - 1], tokens[i + 1]], other = numberIn(right) ? left : right;
      if (!left || !right) remarks.push(`“${sign}” needs a column on one side and a number on the other`);
      else if (before && !numberIn(right)) remarks.push(`“${right}” is not a number`);
      else remarks.push(`no column of numbers is called “${numberIn(left) || numberIn(right) ? other : left}”`);
    }
  });

  const words = tokens.filter((word, i) => !used.has(i) && !(used.size && /^(and|&&?|[,;])$/.test(word)));
  if (used.size && words.includes("or")) remarks.push("“or” is not understood: all conditions must hold");
  return { words, conditions, remarks };
}
