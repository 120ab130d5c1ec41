// What is on show and what the reader has chosen. Every change goes through `change`, which redraws once.

const PAGE_SECONDS = [1, 2, 5, 10, 15, 20, 30, 60];
const SENSITIVITIES = [0.1, 1, 10, 100, 1000].flatMap((decade) =>
  [1, 1.5, 2, 3, 5, 7].map((size) => rounded(size * decade, 2)),
); // µV/mm
const PX_PER_MM = 96 / 25.4; // as CSS defines them
const NARROW_PX = 600; // under this width, ten seconds are too cramped to open with
const NOTHING_CHOSEN = { scope: "span", from: null, to: null, chosen: [] };

const view = {
  start: 0,
  seconds: innerWidth < NARROW_PX ? 5 : 10,
  sensitivity: null, // until the reader sets one, it suits the rows' spacing
  montage: data.montages[0],
  band: null,
  bandRow: "", // a row's label, or empty for all rows
  version: data.corrected ? "both" : "after",
  kind: "", // what Next looks for
  found: null, // what it last found
  stepped: null, // the choice that this made
  message: "",
  drawing: false, // whether a finger draws a span, and does not turn the page
  ...NOTHING_CHOSEN,
  get end() {
    return this.start + this.seconds;
  },
};

const renderers = [];
let renderDue = false;

function change(changes = {}) {
  Object.assign(view, changes);
  if (renderDue) return;
  renderDue = true;
  queueMicrotask(() => {
    renderDue = false;
    const isLaidOut = byId("paper").clientWidth > 0; // it is not while the report prints
    if (isLaidOut) for (const render of renderers) render();
  });
}

const say = (message) => change({ message });
const firstTime = data.carried[0][0],
  lastTime = data.carried.at(-1)[1];
const lastStart = () => Math.max(Math.ceil(lastTime - 1e-3) - view.seconds, Math.floor(firstTime));

/** Whether the choice is still the one that a step to a find made, which the reader has not touched. */
const isSteppedTo = () =>
  Boolean(view.stepped) && Object.entries(view.stepped).every(([key, value]) => view[key] === value);

function moveTo(start) {
  change({ start: clamp(start, Math.floor(firstTime), lastStart()), found: null, message: "" });
  // A key must not decide about something out of sight that the reader never chose.
  if (isSteppedTo() && (view.to <= view.start || view.from >= view.end)) change(NOTHING_CHOSEN);
}

/** Moves on or back by some seconds, and over any page that would be empty. */
function moveBy(seconds) {
  const start = view.start + seconds,
    end = start + view.seconds;
  const isEmpty = !data.carried.some(([from, to]) => from < end - 0.01 && to > start + 0.01);
  const beyond =
    seconds > 0
      ? data.carried.find(([from]) => from >= end - 0.01)
      : data.carried.findLast(([, to]) => to <= start + 0.01);
  if (!isEmpty || !beyond) return moveTo(start);
  moveTo(seconds > 0 ? Math.floor(beyond[0]) : Math.ceil(beyond[1]) - view.seconds);
  say(
    `Skipped ${clock(Math.abs(view.start - start))} that ${data.whole ? "was not recorded" : "this report does not hold"}.`,
  );
}

/** Puts a time `share` of the way along the page. If it is not carried, shows the nearest that is and gives false. */
function goTo(time, share = 0.5) {
  const [from, to] = best(data.carried, ([from, to]) => Math.abs(clamp(time, from, to) - time));
  const nearest = clamp(time, from, to),
    lead = share * view.seconds;
  const start = share && view.seconds > 2 ? Math.round(nearest - lead) : nearest - lead;
  const staysWithin = !data.whole || nearest !== time;
  moveTo(staysWithin ? clamp(start, Math.floor(from), Math.ceil(to) - view.seconds) : start);
  if (Math.abs(nearest - time) < 0.5) return true;
  const wasRecorded = data.recorded.some(([from, to]) => from <= time && time <= to);
  say(
    `${wasRecorded ? "This report does not hold" : "Nothing was recorded at"} ${clock(time)}. This is the nearest page.`,
  );
  return false;
}

const stepIn = (values, value, steps) => values[clamp(values.indexOf(value) + steps, 0, values.length - 1)];

function setSeconds(seconds) {
  const { found, message } = view,
    stepped = found && isSteppedTo() ? view.stepped : {};
  change({ seconds });
  if (found) goTo(found.focus);
  else moveTo(view.start);
  change({ found, message, ...stepped });
}

function setMontage(montage) {
  const rows = montage.rows,
    before = view.montage.rows.find((row) => row.label === view.bandRow);
  const same =
    before &&
    (rows.find((row) => row.channels[0] === before.channels[0]) ??
      rows.find((row) => row.channels.includes(before.channels[0])));
  change({ montage, bandRow: same?.label ?? "" });
}

/** Changes to the montage with every channel, unless one of these has a row already. */
function reveal(numbers) {
  const isShown = (number) => view.montage.rows.some((row) => row.channels.includes(number));
  if (numbers.length && !numbers.some(isShown)) setMontage(data.montages.find((montage) => montage.key === "analysed"));
}
