// Keys, and the mouse or a finger on the traces.

const LEAST_DRAG_PX = 5,
  LEAST_SWIPE_PX = 40;
const viewer = document.getElementById("viewer"),
  paper = byId("paper");

const KEYS = {
  arrowleft: (event) => (event.shiftKey ? moveBy(-stepSeconds()) : turnPage(-1)),
  arrowright: (event) => (event.shiftKey ? moveBy(stepSeconds()) : turnPage(1)),
  pageup: () => turnPage(-1),
  pagedown: () => turnPage(1),
  home: () => moveTo(0),
  end: () => moveTo(Infinity),
  arrowup: () => change({ sensitivity: stepIn(SENSITIVITIES, layout.sensitivity, -1) }),
  arrowdown: () => change({ sensitivity: stepIn(SENSITIVITIES, layout.sensitivity, 1) }),
  "+": () => setSeconds(stepIn(PAGE_SECONDS, view.seconds, -1)),
  "=": () => KEYS["+"](),
  "-": () => setSeconds(stepIn(PAGE_SECONDS, view.seconds, 1)),
  m: () => {
    const offered = data.montages.filter((montage) => montage.rows.length);
    setMontage(offered[(offered.indexOf(view.montage) + 1) % offered.length]);
  },
  n: () => findNext(1),
  p: () => findNext(-1),
  r: () => decide("reject"),
  k: () => decide("keep"),
  escape: () => change({ ...NOTHING_CHOSEN, drawing: false, message: "" }),
};

function isOnScreen(part) {
  const { top, bottom } = part.getBoundingClientRect();
  return top < innerHeight - 100 && bottom > 100;
}

// Keys that scroll the report are taken only once the reader has entered the viewer. Left and right work at once.
document.addEventListener("keydown", (event) => {
  const key = event.key?.toLowerCase();
  if (
    !Object.hasOwn(KEYS, key) ||
    event.ctrlKey ||
    event.metaKey ||
    event.altKey ||
    event.target.matches("input, select")
  )
    return;
  const isMeant = viewer.contains(event.target) || (event.target === document.body && /^arrow(left|right)$/.test(key));
  if (!isMeant || !isOnScreen(viewer)) return;
  event.preventDefault();
  KEYS[key](event);
});

// After a choice with the mouse, the arrow keys should turn the page, and not go on changing that choice.
let usedPointer = false;
viewer.addEventListener("pointerdown", () => (usedPointer = true));
viewer.addEventListener("keydown", () => (usedPointer = false));
viewer.addEventListener(
  "change",
  ({ target }) => usedPointer && target.matches("select") && byId("stage").focus({ preventScroll: true }),
);

/** The time under the pointer, and the row nearest to it. */
function pointedAt(event) {
  const { left, top, width } = paper.getBoundingClientRect(),
    y = event.clientY - top;
  const time = view.start + clamp((event.clientX - left) / width, 0, 1) * view.seconds;
  return { time, y, row: best(layout.rows, ({ middle }) => Math.abs(middle - y)).row };
}

/** The first rejected span or kept slow wave of a row at a time, with its channel and what to call it. */
function verdictAt(row, time) {
  for (const channel of rowChannels(row)) {
    const [span] = rejectedIn(channel, time, time);
    if (span)
      return {
        ...span,
        channel,
        words:
          channel.status === "bad"
            ? channelWords(channel)
            : `${channel.name} left out: ${data.causes[span.value].words}`,
      };
  }
  for (const channel of rowChannels(row)) {
    const [wave] = spansIn(channel.slowWaves, time, time);
    if (wave) return { ...wave, channel, words: `${channel.name} kept: slow waves up to ${microvolts(wave.value)}` };
  }
  return null;
}

function pointerWords({ time, y, row }) {
  const slack = (4 / paper.clientWidth) * view.seconds;
  if (y < TOP_LANE)
    return [clock(time, 2), ...spansIn(data.annotations, time - slack, time + slack).map(({ text }) => text)].join(
      " · ",
    );
  const [run] = new Tracer(view.montage, time, time + 0.05).runs(row, {
    uncorrected: view.version === "before",
    pointsPerSecond: 1000,
  });
  const value = run?.values[Math.round((time - run.onset) * run.rate)];
  const size = Number.isFinite(value)
    ? `${row.label} ${microvolts(rounded(value, layout.sensitivity < 1 ? 2 : 0))}`
    : "";
  return [verdictAt(row, time)?.words, size, clock(time, 2)].filter(Boolean).join(" · ");
}

/** A click chooses the shaded span or the slow wave under it, and elsewhere nothing. A find stays whole. */
function chooseAt({ time, y, row }) {
  const verdict = y < TOP_LANE ? null : verdictAt(row, time);
  if (!verdict) return change({ ...NOTHING_CHOSEN, message: y < TOP_LANE ? pointerWords({ time, y, row }) : "" });
  if (isSteppedTo() && view.from <= time && time <= view.to && view.chosen.includes(verdict.channel.number)) return;
  const place =
    verdict.channel.status === "bad"
      ? { scope: "channel", from: null, to: null }
      : { scope: "span", from: verdict.start, to: verdict.end };
  change({ ...place, chosen: [verdict.channel.number], message: verdict.words });
}

let press = null;

paper.addEventListener("pointerdown", (event) => {
  if (event.button || !event.isPrimary) return;
  paper.setPointerCapture(event.pointerId);
  press = {
    x: event.clientX,
    y: event.clientY,
    at: pointedAt(event),
    swipes: event.pointerType === "touch" && !view.drawing,
    moved: false,
  };
});

paper.addEventListener("pointermove", (event) => {
  const at = pointedAt(event);
  byId("pointer").textContent = event.pointerType === "touch" ? "" : pointerWords(at);
  if (!press || !event.isPrimary) return;
  press.moved ||= Math.abs(event.clientX - press.x) >= LEAST_DRAG_PX;
  press.sideways = Math.abs(event.clientX - press.x) > Math.abs(event.clientY - press.y);
  if (!press.moved || press.swipes) return;
  const [from, to] = [Math.min, Math.max].map((pick) =>
    rounded(Math.min(pick(press.at.time, at.time), data.duration), 2),
  );
  // Channels that were chosen by name stay chosen. One that came with an earlier span does not.
  press.chosen ??= view.scope === "channel" ? view.chosen : [];
  change({
    scope: "span",
    from,
    to,
    chosen: press.chosen,
    message: `${(to - from).toFixed(2)} s chosen, from ${clock(from, 2)}`,
  });
});

paper.addEventListener("pointerup", (event) => {
  if (!press || !event.isPrimary) return;
  const distance = event.clientX - press.x;
  if (!press.moved) chooseAt(press.at);
  else if (!press.swipes) change({ drawing: false });
  else if (Math.abs(distance) >= LEAST_SWIPE_PX) turnPage(-Math.sign(distance));
  press = null;
});

// Otherwise the browser coasts on after a sideways swipe, though nothing moves, and swallows the next tap to stop it.
paper.addEventListener(
  "touchmove",
  (event) => press?.moved && press.sideways && event.cancelable && event.preventDefault(),
);
paper.addEventListener("pointercancel", () => (press = null));
paper.addEventListener("pointerleave", () => (byId("pointer").textContent = ""));
