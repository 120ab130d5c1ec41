// What Next and Previous step through. A find has a `start`, an `end`, and its `words`.

const EPISODE_SLACK = 0.3; // seconds between spans that still count as one find
const MOST_LARGEST = 24;
const MOST_NAMED_ANNOTATIONS = 12; // with more kinds than this, they are not offered one by one

const ofAllChannels = (key) =>
  channels.flatMap((channel) => channel[key].map((span) => ({ ...span, channel: channel.number })));
const isCarried = ({ start, end }) => data.carried.some(([from, to]) => from <= end && start <= to);

/** The cause that cost most comes first. */
function causeKinds() {
  const rejected = ofAllChannels("rejected");
  const cost = ([value]) => (data.overview.lost[value] ?? []).reduce((sum, percent) => sum + percent, 0);
  return Object.entries(data.causes)
    .sort((one, other) => cost(other) - cost(one))
    .map(([value, { key, words }]) => ({
      key,
      title: `Left out: ${words}`,
      finds: episodes(
        rejected.filter((span) => span.value === Number(value)),
        EPISODE_SLACK,
      ).map((find) => ({
        ...find,
        words: `${capitalised(words)} at ${channelNames(find.channels)}`,
      })),
    }));
}

function slowWaveKinds() {
  const finds = episodes(ofAllChannels("slowWaves"), EPISODE_SLACK).map((find) => ({
    ...find,
    words: `Slow waves kept at ${channelNames(find.channels)}, up to ${microvolts(find.value)} at ${channels[find.channel].name}`,
  }));
  const largest = [...finds].sort((one, other) => other.value - one.value).slice(0, MOST_LARGEST);
  return [
    { key: "kept_slow_wave", title: "Kept: slow waves", finds },
    {
      key: "largest_slow_wave",
      title: "Kept: largest slow waves first",
      finds: finds.length > 1 ? largest : [],
      ranked: true,
    },
  ];
}

function annotationKinds() {
  const finds = data.annotations.map((annotation) => ({ ...annotation, words: annotation.text })).filter(isCarried);
  const conditions = data.conditions.map(({ name, spans }) => ({
    key: `condition ${name}`,
    title: `Condition: ${name}`,
    finds: spans.map(([start, end]) => ({ start, end, words: name })),
  }));
  const texts = [...new Set(finds.map((find) => find.text))].filter(
    (text) => !data.conditions.some(({ name }) => name === text),
  );
  const named = (texts.length > 1 && texts.length <= MOST_NAMED_ANNOTATIONS ? texts : []).map((text) => ({
    key: `annotation ${text}`,
    title: `Annotation: ${text}`,
    finds: finds.filter((find) => find.text === text),
  }));
  return [...conditions, { key: "annotation", title: "Any annotation", finds }, ...named];
}

const fixedKinds = [...causeKinds(), ...slowWaveKinds(), ...annotationKinds()];

/** The kinds of which there is anything to find. */
function kinds() {
  const marked = marks
    .filter((mark) => mark.onset !== null && mark.matched)
    .map((mark) => ({ start: mark.onset, end: markEnd(mark), words: `Marked to ${mark.action}` }))
    .sort((one, other) => one.start - other.start);
  return [...fixedKinds, { key: "mark", title: "Review marks", finds: marked }].filter((kind) => kind.finds.length);
}

const currentKind = () => kinds().find((kind) => kind.key === view.kind) ?? kinds()[0];

/** Steps on (1) or back (-1): from the last find if the reader is still there, or else from this page. */
function findNext(direction) {
  const kind = currentKind();
  if (!kind) return;
  let index =
    direction > 0
      ? kind.finds.findIndex((find) => find.start >= view.start)
      : kind.finds.findLastIndex((find) => find.start < view.start);
  if (view.found?.kind === kind.key) index = view.found.index + direction;
  else if (kind.ranked) index = 0;
  if (kind.finds[index]) showFind(kind, index);
  else
    say(
      `There is no ${direction > 0 ? "later" : "earlier"} one${data.whole ? "" : " in the parts that this report holds"}.`,
    );
}

function showFind(kind, index) {
  const find = kind.finds[index];
  const start = Math.max(find.start, data.carried.find(([, to]) => to > find.start)?.[0] ?? 0);
  const focus = start + Math.min(Math.max(find.end - start, 0) / 2, 0.35 * view.seconds); // a long one shows its start
  const isSlowWave = kind.key.endsWith("_slow_wave"); // its size is given for one channel, which must be on show
  if (find.channels) reveal(isSlowWave ? [find.channel] : [...find.channels]);
  const isHeld = goTo(focus);
  const when = clock(find.start, 1) + (find.end - find.start >= 0.1 ? ` to ${clock(find.end, 1)}` : "");
  const place = `${index + 1} of ${kind.finds.length.toLocaleString("en")}${data.whole ? "" : " in this report"}`;
  const message = isHeld ? `${find.words}, ${when} (${place})` : view.message;
  change({ kind: kind.key, found: { ...find, kind: kind.key, index, focus }, message });
  if (view.scope === "span") chooseFind(isHeld && find.channels ? find : null);
}

/** Chooses an event whole, in place of any other span. Annotations and marks are only places to look at. */
function chooseFind(find) {
  if (!find) return isSteppedTo() && change(NOTHING_CHOSEN);
  const chosen = [...find.channels].sort((one, other) => one - other);
  const stepped = { scope: "span", from: find.start, to: find.end, chosen };
  change({ ...stepped, stepped });
}
