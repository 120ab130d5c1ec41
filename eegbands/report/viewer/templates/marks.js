// A reader's decisions, and the review file that holds them. Where two overlap, the later one holds.

const COLUMNS = ["recording", "action", "channel", "onset", "duration", "note"];

/** Each has a review file's cells, `touches` (the numbers of its channels), and whether it is `applied` already. */
const marks = data.decisions.map((decision) => ({ ...decision, applied: true }));
const appliedText = reviewText();
let savedText = appliedText;

const markStart = (mark) => mark.onset ?? 0;
const markEnd = (mark) => (mark.duration === null ? data.duration : mark.onset + mark.duration);
const isExclusion = (mark) => mark.action === "reject" && !mark.channel && mark.onset === null;
const hasUnsavedMarks = () => reviewText() !== savedText;

/** What the reader has chosen, as a decision's time and channels; null while something is missing. */
function choice() {
  if (view.scope === "recording") return { onset: null, duration: null, chosen: [] };
  if (view.scope === "channel") return view.chosen.length ? { onset: null, duration: null, chosen: view.chosen } : null;
  if (view.from === null || view.to === null) return null;
  const onset = rounded(Math.max(view.from, 0), 3),
    duration = rounded(Math.min(view.to, data.duration) - onset, 3);
  return duration > 0 ? { onset, duration, chosen: view.chosen } : null;
}

function addMarks(action, { onset, duration, chosen }, note) {
  for (const number of chosen.length ? chosen : [null]) {
    const channel = number === null ? "" : channels[number].name;
    const repeated = marks.findIndex(
      (mark) => mark.channel === channel && mark.onset === onset && mark.duration === duration,
    );
    if (repeated >= 0) marks.splice(repeated, 1);
    marks.push({
      action,
      channel,
      onset,
      duration,
      note,
      touches: number === null ? [] : [number],
      matched: true,
      applied: false,
    });
  }
}

/** A spreadsheet runs a cell that starts like a formula, and in many countries it starts a new cell at `;`. */
function csvCell(value) {
  if (typeof value !== "string") return value ?? "";
  const guarded = value.replace(/(^|;)(?=\s*[=+\-@])/g, "$1'");
  return /[",;\s]/.test(guarded) ? `"${guarded.replaceAll('"', '""')}"` : guarded;
}

function reviewText() {
  const rows = marks.map((mark) => COLUMNS.map((column) => (column === "recording" ? data.name : mark[column])));
  return [COLUMNS, ...rows].map((cells) => `${cells.map(csvCell).join(",")}\r\n`).join("");
}

const reviewFileName = () =>
  `${data.name
    .replace(/\.\w+$/, "")
    .replace(/[^\p{L}\p{N}_-]+/gu, "_")
    .slice(-80)}-review.csv`;

function saveReview() {
  savedText = reviewText();
  // The byte-order mark tells a spreadsheet that the file is UTF-8.
  const url = URL.createObjectURL(new Blob(["\ufeff", savedText], { type: "text/csv" }));
  element("a", { href: url, download: reviewFileName() }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
  change();
}

addEventListener("beforeunload", (event) => {
  if (hasUnsavedMarks()) event.preventDefault();
});
