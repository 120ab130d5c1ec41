// Ways into the viewer from the rest of the report.
//
// A picture with a time axis has `data-time-start` and `data-time-end` in seconds, and `data-time-left` and
// `data-time-right` for where those lie, as shares of its width. A link has `data-goto` in seconds, perhaps with
// `data-channel`, or `data-goto-cause`.

const axisLine = element("div", { className: "ev-axis-line", hidden: true }, element("span"));

/** The time under the pointer on a picture's axis, or null beside the axis. */
function timeOnAxis(picture, event) {
  const { left, width } = picture.getBoundingClientRect();
  const [start, end, from, to] = ["timeStart", "timeEnd", "timeLeft", "timeRight"].map((name) =>
    Number(picture.dataset[name]),
  );
  const share = ((event.clientX - left) / width - from) / (to - from);
  return share >= 0 && share <= 1 ? start + share * (end - start) : null;
}

function enterViewer() {
  axisLine.hidden = true;
  viewer.scrollIntoView();
  byId("stage").focus({ preventScroll: true });
}

/** Goes to a time, and points it out on the page. */
function visitTime(time, share) {
  if (goTo(time, share))
    change({ found: { start: time - 0.05, end: time + 0.05, focus: time }, message: `At ${clock(time, 1)}` });
  enterViewer();
}

function followLink({ goto, channel, gotoCause }) {
  reveal(channels.filter(({ name }) => name === channel).map(({ number }) => number));
  if (goto !== undefined) return visitTime(Number(goto), 0.5);
  const kind = kinds().find(({ key }) => key === gotoCause);
  const bad = channels.filter(({ status }) => status === "bad");
  if (kind) showFind(kind, 0);
  else if (gotoCause === "bad_channel" && bad.length) {
    reveal(bad.map(({ number }) => number));
    say(
      `Bad throughout: ${channelNames(
        bad.map(({ number }) => number),
        12,
      )}`,
    );
  } else say("This report holds no example of that.");
  enterViewer();
}

document.addEventListener("click", (event) => {
  const link = event.target.closest("[data-goto], [data-goto-cause]"),
    picture = event.target.closest("[data-time-start]");
  const time = picture && timeOnAxis(picture, event);
  if (link) {
    event.preventDefault();
    followLink(link.dataset);
  } else if (time !== null) visitTime(time, 0.5);
});

document.addEventListener("pointermove", (event) => {
  const picture = event.pointerType === "touch" ? null : event.target.closest?.("[data-time-start]");
  const time = picture ? timeOnAxis(picture, event) : null;
  axisLine.hidden = time === null;
  if (time === null) return;
  // A picture may be cropped by the element around it.
  const [own, around] = [picture, picture.parentElement].map((part) => part.getBoundingClientRect());
  const top = Math.max(own.top, around.top),
    bottom = Math.min(own.bottom, around.bottom);
  Object.assign(axisLine.style, { left: `${event.clientX}px`, top: `${top}px`, height: `${bottom - top}px` });
  axisLine.firstChild.textContent = clock(time);
});
addEventListener("scroll", () => (axisLine.hidden = true), { passive: true });
