// The page of traces with what surrounds it: the channels' names, the scale bar, the legend and the small print.

const LEAST_PITCH = 14,
  MOST_PITCH = 100; // px between rows
const ROOM_AROUND = innerWidth < NARROW_PX ? 390 : 330; // px of the window for the controls above and the review below
const USUAL_SWING_PX = 36; // how high the usual waves stand at first, if the rows leave room for it
const BLOCK_GAP = 0.35,
  EDGE_GAP = 0.7; // in rows

let layout, paintedAs, labelledAs, pageLegend;

/** The scale of the traces, and where each row's zero lies in px from the top of the stage. */
function rowLayout() {
  const rows = view.montage.rows;
  let reached = EDGE_GAP - 0.5;
  const places = rows.map(
    (row, index) => (reached += 1 + (index && row.block !== rows[index - 1].block ? BLOCK_GAP : 0)),
  );
  const total = reached + 0.5 + EDGE_GAP;
  const room = Math.max(document.documentElement.clientHeight - ROOM_AROUND, 380);
  const pitch = Math.round(clamp(room / total, LEAST_PITCH, MOST_PITCH));
  const suited = (data.opening.swing / Math.min(pitch, USUAL_SWING_PX)) * PX_PER_MM;
  const sensitivity = view.sensitivity ?? best(SENSITIVITIES, (own) => Math.abs(Math.log(own / suited)));
  return {
    pitch,
    sensitivity,
    pxPerMicrovolt: PX_PER_MM / sensitivity,
    bottom: Math.round(TOP_LANE + total * pitch),
    rows: rows.map((row, index) => ({ row, middle: Math.round(TOP_LANE + places[index] * pitch) })),
  };
}

function channelWords({ name, status, reason }) {
  const said = { bad: "a bad channel, left out whole", interpolated: "rebuilt from its neighbours" }[status];
  return said ? `${name}: ${said}${reason ? ` (${reason})` : ""}` : name;
}

function rowLabel({ row, middle }) {
  const statuses = rowChannels(row)
    .map((channel) => channel.status)
    .filter(Boolean);
  const text = row.label + (statuses.includes("interpolated") ? "*" : "");
  const label = element(
    "button",
    { type: "button", tabIndex: -1, title: rowChannels(row).map(channelWords).join("\n") },
    text,
  );
  label.classList.add(...statuses.map((status) => `ev-${status}`));
  Object.assign(label.style, {
    top: `${middle - layout.pitch / 2}px`,
    height: `${layout.pitch}px`,
    color: rowColour(row),
  });
  label.addEventListener("click", () => toggleRow(row));
  return label;
}

/** Adds a row's channels to the chosen ones, or takes them out again. With no span chosen, they are meant throughout. */
function toggleRow(row) {
  const others = view.chosen.filter((number) => !row.channels.includes(number));
  const chosen = isChosen(row) ? others : [...others, ...row.channels];
  const hasSpan = view.scope === "span" && view.from !== null;
  change({ chosen, scope: hasSpan || !chosen.length ? "span" : "channel" });
}

const isChosen = (row) => view.scope !== "recording" && row.channels.every((number) => view.chosen.includes(number));

function renderFrame() {
  const longest = Math.max(...view.montage.rows.map((row) => row.label.length));
  byId("stage").style.height = `${layout.bottom + CAUSE_LANE + AXIS_LANE + 2}px`;
  byId("stage").style.setProperty("--ev-pitch", `${layout.pitch}px`);
  byId("stage").style.setProperty("--ev-labels", `min(${clamp(1.1 + 0.48 * longest, 2.6, 8)}rem, 22vw)`);
  byId("labels").replaceChildren(...layout.rows.map(rowLabel));
}

function renderScale() {
  const roundSizes = [1, 10, 100, 1e3, 1e4].flatMap((decade) => [decade, 2 * decade, 5 * decade]);
  const pixels = (size) => size * layout.pxPerMicrovolt;
  const size = best(roundSizes, (own) => Math.abs(Math.log(pixels(own) / 40)));
  byId("scale-words").textContent = microvolts(size);
  byId("scale-bar").style.height = `${pixels(size)}px`;
}

function renderFacts() {
  const shown = view.montage.rows.flatMap(rowChannels);
  const step = Math.max(...shown.map((channel) => channel.group.coarsestStep(channel.row, view.start, view.end)));
  const derived = "The numbers and the shading come from the montage as analysed";
  const montage = {
    bipolar: `Each trace is its first electrode less its second. ${derived}, so a trace is shaded where either was left out.`,
    average: `Each trace is its electrode less the mean of ${view.montage.common?.length} good channels. ${derived}.`,
  }[view.montage.key];
  byId("facts").textContent = [
    "Negative is up.",
    shown.length && view.montage.rows.some((row) => row.side !== "middle") ? "Left is blue and right is red." : "",
    montage ?? `Reference: ${data.reference}.`,
    data.filter,
    step ? `On this page, samples are rounded to steps of ${microvolts(Number(step.toPrecision(2)))} or finer.` : "",
    "The numbers were measured without this filter and rounding.",
    "Screens differ in their millimetres, so measure by the scale bar.",
    `A wave is cut off once it crosses ${ROW_REACH} other traces, or one if its channel is bad.`,
  ].join(" ");
}

function renderLegend(entries) {
  const items = [...entries].map(([words, { colour, fill }]) => {
    const swatch = element("i");
    Object.assign(swatch.style, { color: colour, background: fill ?? "" });
    return element("li", {}, swatch, words);
  });
  const rebuilt = new Set(
    view.montage.rows.flatMap((row) => row.channels).filter((number) => channels[number].status === "interpolated"),
  );
  if (rebuilt.size) items.push(element("li", {}, `* Rebuilt from its neighbours: ${channelNames(rebuilt, 12)}`));
  byId("legend").replaceChildren(...items);
}

function renderStage() {
  layout = rowLayout();
  const frame = [view.montage.key, layout.pitch].join();
  if (frame !== labelledAs) renderFrame();
  labelledAs = frame;
  const { start, seconds, band, bandRow, version } = view;
  const page = [
    frame,
    byId("paper").clientWidth,
    devicePixelRatio,
    start,
    seconds,
    layout.sensitivity,
    band,
    bandRow,
    version,
  ].join();
  if (page !== paintedAs) {
    pageLegend = paintPage(new Sheet(byId("traces"), view.start, view.end), layout);
    renderScale();
    renderFacts();
  }
  paintedAs = page;
  const legend = new Map(pageLegend);
  paintOverlay(new Sheet(byId("overlay"), view.start, view.end), layout, legend);
  renderLegend(legend);
  layout.rows.forEach(({ row }, index) => byId("labels").children[index].setAttribute("aria-pressed", isChosen(row)));
  if (byId("status").textContent !== view.message) byId("status").textContent = view.message;
}

renderers.push(renderStage);
