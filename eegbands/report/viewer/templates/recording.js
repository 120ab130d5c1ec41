// The recording as the page knows it. content.py describes `data`.

const data = JSON.parse(document.getElementById("viewer-data").textContent);
const groups = data.groups.map((group) => new Group(group, data.rates[group.rate], data.lowBits));
const channels = data.channels.map((channel, number) => ({
  ...channel,
  number,
  group: groups[channel.group],
  rejected: unfoldSpans(channel.rejected),
  slowWaves: unfoldSpans(channel.slowWaves),
}));

function unfoldSpans(numbers) {
  const spans = [];
  for (let index = 0, elapsed = 0; index < numbers.length; index += 3) {
    const start = elapsed + numbers[index];
    elapsed = start + numbers[index + 1];
    spans.push({ start: start / 1000, end: elapsed / 1000, value: numbers[index + 2] });
  }
  return spans;
}

const spansIn = (spans, start, end) => spans.filter((span) => span.end >= start && span.start <= end);
const rowChannels = (row) => row.channels.map((number) => channels[number]);

/** What was left out of a channel between two times. Each span's value is its cause. */
function rejectedIn(channel, start, end) {
  if (channel.status !== "bad") return spansIn(channel.rejected, start, end);
  return channel.group
    .piecesIn(start, end)
    .map((piece) => ({ start: piece.onset, end: piece.end, value: data.badChannelCause }));
}

/** The parts between two times that sorted [start, end] pairs leave open. */
function gapsIn(pairs, start, end) {
  const gaps = [];
  let reached = start;
  for (const [from, to] of [...pairs.filter(([from, to]) => to > start && from < end), [end, end]]) {
    if (from > reached + 0.002) gaps.push([reached, from]);
    reached = to;
  }
  return gaps;
}

/**
 * Spans of any channels, joined where they lie within `slack` seconds. Each episode has its `channels`, the `seconds`
 * summed over them, and its largest `value` with that value's `channel`.
 */
function episodes(spans, slack) {
  const joined = [];
  for (const span of [...spans].sort((one, other) => one.start - other.start)) {
    if (!joined.length || span.start > joined.at(-1).end + slack)
      joined.push({ ...span, channels: new Set(), seconds: 0 });
    const last = joined.at(-1);
    if (span.value > last.value) Object.assign(last, { value: span.value, channel: span.channel });
    last.end = Math.max(last.end, span.end);
    last.seconds += span.end - span.start;
    last.channels.add(span.channel);
  }
  return joined;
}

function channelNames(numbers, most = 4) {
  const names = [...numbers].sort((one, other) => one - other).map((number) => channels[number].name);
  return names.length > most ? counted(names.length, "channel") : names.join(", ");
}
