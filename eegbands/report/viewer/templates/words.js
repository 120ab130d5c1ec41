// Small helpers for numbers, words and elements. Text from a file only ever becomes text, never markup.

const byId = (name) => document.getElementById(`ev-${name}`);
const clamp = (value, least, most) => Math.max(least, Math.min(value, most));
const rounded = (value, digits) => Number(value.toFixed(digits));
const capitalised = (text) => text[0].toUpperCase() + text.slice(1);
const counted = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;

/** The item with the least `cost`. */
const best = (items, cost) => items.reduce((held, item) => (cost(item) < cost(held) ? item : held));

/** Seconds as `0:42`, `12:05.3` or `7:30:00`, with at most so many decimals. */
function clock(seconds, digits = 0) {
  const [whole, fraction] = String(rounded(Math.max(seconds, 0), digits)).split(".");
  const two = (number) => String(number % 60).padStart(2, "0");
  const minutes = Math.floor(whole / 60);
  const lead = minutes < 60 ? minutes : `${Math.floor(minutes / 60)}:${two(minutes)}`;
  return `${lead}:${two(whole)}${fraction ? `.${fraction}` : ""}`;
}

/** Seconds from `125`, `2:05` or `1:02:05,5`; NaN from anything else. */
function parseClock(text) {
  const plain = text.trim().replace(",", ".").replace(/\s*s$/, "");
  if (!/^(\d+:){0,2}\d+(\.\d*)?$/.test(plain)) return NaN;
  return plain.split(":").reduce((sum, part) => 60 * sum + Number(part), 0);
}

function microvolts(value) {
  const [size, unit] = Math.abs(value) < 1000 ? [value, "µV"] : [value / 1000, "mV"];
  return `${String(Number(size.toPrecision(3))).replace("-", "−")} ${unit}`;
}

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Fills a <select> from [value, text, disabled] entries. It is left alone if it has them, so that it stays open. */
function setOptions(select, entries, chosen) {
  const signature = JSON.stringify(entries);
  if (select.signature !== signature) {
    select.signature = signature;
    select.replaceChildren(...entries.map(([value, text, disabled]) => element("option", { value, disabled }, text)));
  }
  select.value = chosen;
}

/** Shows a value in a field, unless the reader is typing there. */
function setField(input, value) {
  if (document.activeElement !== input) input.value = value;
}
