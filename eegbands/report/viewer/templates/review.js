// The panel in which a reader rejects or keeps what is chosen, and saves the review file.

let listedAs;

function decide(action) {
  const chosen = choice();
  if (!chosen) return say("Choose a span or a channel first.");
  addMarks(action, chosen, byId("note").value.trim().replace(/\s+/g, " "));
  byId("note").value = "";
  byId("stage").focus({ preventScroll: true });
  change({
    ...NOTHING_CHOSEN,
    drawing: false,
    message: `Marked to ${action}: ${subjectWords(chosen, channelNames(chosen.chosen))}.`,
  });
}

function subjectWords({ onset, duration }, names) {
  if (onset === null) return names ? `${names} throughout` : "the whole recording";
  return `${clock(onset, 2)} to ${duration === null ? "the end" : clock(onset + duration, 2)} on ${names || "all channels"}`;
}

/** What the two buttons would do, where a reader might expect otherwise. */
function effectWords(chosen) {
  if (view.scope === "recording") {
    return (
      "Leaving it out takes the recording out of the study. " +
      "Keeping all of it counts every moment of every channel, even what the checks left out."
    );
  }
  if (!chosen)
    return view.scope === "span" && view.from !== null && view.to !== null
      ? "The span must end after it starts, within the recording."
      : "";
  const subject = `Chosen: ${subjectWords(chosen, channelNames(chosen.chosen, 8))}.`;
  return view.scope === "channel"
    ? `${subject} Keeping a channel counts all of its time, even what the checks left out.`
    : subject + othersWords(chosen);
}

/** An artefact often spans more channels than were chosen. */
function othersWords({ onset, duration, chosen }) {
  const causesAt = ({ rejected }) => spansIn(rejected, onset + 0.01, onset + duration - 0.01).map(({ value }) => value);
  const causes = new Set(chosen.flatMap((number) => causesAt(channels[number])));
  const others = channels.filter(
    (channel) => !chosen.includes(channel.number) && causesAt(channel).some((cause) => causes.has(cause)),
  );
  if (!others.length) return "";
  return ` Not chosen: ${counted(others.length, "other channel")} left out then for the same cause.`;
}

function markItem(mark) {
  const words = subjectWords(mark, mark.channel);
  const subject = element("span", {}, words);
  const link = element("button", { type: "button", className: "ev-link" }, words);
  link.addEventListener("click", () => {
    reveal(mark.channel ? mark.touches : []);
    goTo(mark.onset, 0.3);
  });
  const state = !mark.applied ? "new" : mark.matched ? "already applied" : "matches nothing in this recording";
  const remove = element(
    "button",
    { type: "button", className: "ev-remove", ariaLabel: `Remove the mark on ${words}` },
    "Remove",
  );
  remove.addEventListener("click", () => {
    marks.splice(marks.indexOf(mark), 1);
    byId("stage").focus({ preventScroll: true });
    change({ found: null, message: `Removed the mark on ${words}.` });
  });
  const what = element(
    "span",
    { className: "ev-what" },
    element("b", {}, isExclusion(mark) ? "Leave out" : capitalised(mark.action)),
    mark.onset === null || !mark.matched ? subject : link,
    mark.note ? element("q", {}, mark.note) : "",
    element("span", { className: "ev-quiet" }, state),
  );
  return element("li", { className: `ev-${mark.action}` }, what, remove);
}

function savingWords(text) {
  if (text !== savedText)
    return "Not saved yet. The numbers in this report change only when the recording is analysed again with the saved file.";
  if (text === appliedText) return "The numbers in this report follow these decisions.";
  const replaces = data.decisions.length ? " It takes the place of this recording's earlier review." : "";
  return `Sent to your downloads as ${reviewFileName()}. Give it to whoever runs the analysis.${replaces}`;
}

function renderReview() {
  const chosen = choice(),
    isWhole = view.scope === "recording",
    text = reviewText();
  byId("scope").value = view.scope;
  for (const name of ["from", "to"]) {
    setField(byId(name), view[name] ?? "");
    byId(name).parentElement.hidden = view.scope !== "span";
  }
  const several = view.chosen.length > 1 ? [[view.chosen.join(), channelNames(view.chosen)]] : [];
  const none = ["", view.scope === "span" ? "All" : "Choose one"];
  setOptions(
    byId("channel"),
    [none, ...several, ...channels.map(({ number, name }) => [number, name])],
    view.chosen.join(),
  );
  byId("channel").parentElement.hidden = isWhole;
  Object.assign(byId("reject"), { disabled: !chosen, textContent: isWhole ? "Leave it out" : "Reject" });
  Object.assign(byId("keep"), { disabled: !chosen, textContent: isWhole ? "Keep all of it" : "Keep" });
  Object.assign(byId("effect"), { textContent: effectWords(chosen), hidden: !effectWords(chosen) });
  byId("draw").setAttribute("aria-pressed", view.drawing);
  byId("paper").classList.toggle("ev-drawing", view.drawing);

  if (text !== listedAs) {
    byId("marks").replaceChildren(...marks.map(markItem));
    byId("marks").scrollTop = byId("marks").scrollHeight;
  }
  listedAs = text;
  byId("marks").hidden = !marks.length;
  byId("saving").hidden = !marks.length && text === savedText && text === appliedText;
  byId("save").classList.toggle("ev-unsaved", text !== savedText);
  if (byId("saved").textContent !== savingWords(text)) byId("saved").textContent = savingWords(text);
}

for (const name of ["from", "to"]) {
  byId(name).addEventListener("input", ({ target }) =>
    change({ [name]: target.value === "" ? null : target.valueAsNumber }),
  );
}
onChange("scope", (scope) => change({ scope }));
onChange("channel", (numbers) => change({ chosen: numbers ? numbers.split(",").map(Number) : [] }));
onClick("reject", () => decide("reject"));
onClick("keep", () => decide("keep"));
onClick("save", saveReview);
onClick("draw", () => {
  change({ drawing: !view.drawing });
  if (view.drawing) byId("stage").scrollIntoView({ block: "nearest" });
});
renderers.push(renderReview);
