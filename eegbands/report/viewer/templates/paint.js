// Drawing one page on a canvas. Negative is up, so a value in µV goes down the screen as it grows.

const INK = "#1d2733",
  MUTED = "#5a6675",
  GREY_TRACE = "#858f9a",
  ABSENT = "#eceff2",
  ACCENT = "#17628f";
const SLOW_WAVE = "#00806b",
  ANNOTATION = "#6b4fa0",
  MARK_COLOURS = { reject: "#b3261e", keep: "#17714c" };
const TOP_LANE = 22,
  CAUSE_LANE = 19,
  AXIS_LANE = 19; // px
const ROW_REACH = 4; // rows that a trace may cross before it is cut off
const TICK_SECONDS = [0.2, 1, 2, 5, 10, 30, 60, 120, 300, 600, 1800, 3600, 7200, 21600, 86400];

/** A colour mixed with white, so that shading does not darken where it overlaps. */
function tint(colour, share = 0.24) {
  const mixed = [1, 3, 5].map((place) =>
    Math.round(255 - share * (255 - parseInt(colour.slice(place, place + 2), 16))),
  );
  return `rgb(${mixed.join(" ")})`;
}

const rowColour = (row) =>
  rowChannels(row).some((channel) => channel.status === "bad") ? MUTED : (data.sides[row.side] ?? INK);

/** A cleared canvas in CSS pixels, with time running from its left edge to its right. */
class Sheet {
  constructor(canvas, start, end) {
    const { width, height } = canvas.getBoundingClientRect();
    Object.assign(canvas, {
      width: Math.round(width * devicePixelRatio),
      height: Math.round(height * devicePixelRatio),
    });
    Object.assign(this, { start, end, width, height, pen: canvas.getContext("2d") });
    this.pen.scale(canvas.width / width, canvas.height / height);
    Object.assign(this.pen, {
      font: `11.5px ${getComputedStyle(canvas).fontFamily}`,
      textBaseline: "middle",
      lineJoin: "bevel",
    });
  }

  x(time) {
    return ((time - this.start) / (this.end - this.start)) * this.width;
  }

  /** The left edge and the width of a span, cut to just beyond the sheet, and never too thin to see. */
  extent(start, end) {
    const left = Math.max(this.x(start), -4);
    return [left, Math.max(Math.min(this.x(end), this.width + 4) - left, 1)];
  }

  box(start, end, top, height, colour) {
    const [left, width] = this.extent(start, end);
    this.pen.fillStyle = colour;
    this.pen.fillRect(left, top, width, height);
  }

  upright(time, top, bottom, colour) {
    this.pen.fillStyle = colour;
    this.pen.fillRect(Math.floor(this.x(time)), top, 1, bottom - top);
  }

  /** Writes text from `x` on, shortened to `room` px, and gives its width. */
  text(text, x, y, colour, room = Infinity) {
    let shown = text;
    for (let kept = text.length - 1; shown && this.pen.measureText(shown).width > room; kept--) {
      shown = kept > 1 ? `${text.slice(0, kept)}…` : "";
    }
    this.pen.fillStyle = colour;
    this.pen.fillText(shown, x, y);
    return this.pen.measureText(shown).width;
  }

  /** Every multiple of `seconds` on the sheet. */
  ticks(seconds) {
    const first = Math.ceil(this.start / seconds - 1e-6),
      last = Math.floor(this.end / seconds + 1e-6);
    return Array.from({ length: last - first + 1 }, (_, index) => (first + index) * seconds);
  }

  timeLabels(y) {
    const step = TICK_SECONDS.find((seconds) => this.x(this.start + seconds) >= 76) ?? this.end - this.start;
    for (const time of this.ticks(step)) {
      const label = clock(time, 1),
        width = this.pen.measureText(label).width;
      this.text(label, clamp(this.x(time) - width / 2, 0, this.width - width), y, MUTED);
    }
  }
}

/** Draws the page, and gives the legend's entries for what is on it. */
function paintPage(sheet, layout) {
  const legend = new Map();
  paintRejected(sheet, layout, legend);
  paintAbsent(sheet, layout);
  if (sheet.x(sheet.start + 0.2) > 14)
    for (const time of sheet.ticks(0.2)) sheet.upright(time, TOP_LANE, layout.bottom, "#1d27330b");
  for (const time of sheet.ticks(1)) sheet.upright(time, TOP_LANE, layout.bottom, "#1d273326");
  sheet.timeLabels(layout.bottom + CAUSE_LANE + AXIS_LANE / 2);
  paintAnnotations(sheet, layout);
  paintSlowWaves(sheet, layout, legend);
  paintTraces(sheet, layout, legend);
  return legend;
}

function paintRejected(sheet, layout, legend) {
  const shown = [];
  for (const { row, middle } of layout.rows) {
    for (const channel of rowChannels(row).reverse()) {
      for (const span of rejectedIn(channel, sheet.start, sheet.end)) {
        const { words, colour } = data.causes[span.value],
          isBad = span.value === data.badChannelCause;
        const fill = tint(colour, isBad ? 0.13 : 0.24);
        sheet.box(span.start, span.end, middle - layout.pitch / 2, layout.pitch, fill);
        legend.set(`Left out: ${words}`, { colour, fill });
        if (!isBad) shown.push(span);
      }
    }
  }
  paintCauseNames(sheet, layout, shown);
}

/** Pale colours are hard to tell apart, so causes are named under the traces too, the one that shades most first. */
function paintCauseNames(sheet, layout, spans) {
  const named = Object.keys(data.causes).flatMap((cause) =>
    episodes(
      spans.filter((span) => span.value === Number(cause)),
      0,
    ),
  );
  const taken = [];
  named.sort((one, other) => one.seconds - other.seconds);
  for (const { start, end, value } of named) sheet.box(start, end, layout.bottom, 3, data.causes[value].colour);
  for (const { start, value } of named.reverse()) {
    const { words, colour, key } = data.causes[value],
      width = 11 + sheet.pen.measureText(words).width;
    const left = clamp(sheet.x(start), 0, sheet.width - width);
    if (key === "ringing" || taken.some(([from, to]) => left < to + 8 && left + width > from - 8)) continue;
    taken.push([left, left + width]);
    Object.assign(sheet.pen, { fillStyle: colour }).fillRect(left, layout.bottom + 7, 8, 8);
    sheet.text(words, left + 11, layout.bottom + 11.5, INK);
  }
}

function paintAbsent(sheet, layout) {
  const pauses = gapsIn(data.recorded, sheet.start, sheet.end);
  const notHeld = gapsIn(
    [...data.carried, ...pauses].sort((one, other) => one[0] - other[0]),
    sheet.start,
    sheet.end,
  );
  for (const [gaps, words] of [
    [notHeld, "Not in this report"],
    [pauses, "Not recorded"],
  ]) {
    for (const [start, end] of gaps) {
      const [left, width] = sheet.extent(start, end),
        needed = sheet.pen.measureText(words).width;
      sheet.box(start, end, TOP_LANE, layout.bottom - TOP_LANE, ABSENT);
      if (width > needed + 8) sheet.text(words, left + (width - needed) / 2, (TOP_LANE + layout.bottom) / 2, MUTED);
    }
  }
  // Segments can follow each other with no time between them, as where the epochs of a file were joined.
  for (const piece of groups[0].piecesIn(sheet.start, sheet.end)) {
    if (piece.mirrored[0] && piece.onset > firstTime) sheet.upright(piece.onset, TOP_LANE, layout.bottom, MUTED);
  }
}

function paintAnnotations(sheet, layout) {
  const shown = data.annotations.filter(
    ({ start, end }) => start < sheet.end && (start >= sheet.start || end > sheet.start + 0.01),
  );
  const labels = [];
  for (const { start, end, text } of shown) {
    if (end > start) sheet.box(start, end, TOP_LANE - 4, 3, `${ANNOTATION}55`);
    if (start >= sheet.start) sheet.upright(start, 3, layout.bottom, `${ANNOTATION}99`);
    const left = Math.max(sheet.x(start), 0) + 4;
    if (labels.length && left - labels.at(-1).left < 22) labels.at(-1).text += ` · ${text}`;
    else labels.push({ left, text });
  }
  labels.forEach(({ left, text }, index) => {
    sheet.text(text.slice(0, 200), left, 10, ANNOTATION, (labels[index + 1]?.left ?? sheet.width + 6) - left - 6);
  });
}

function paintSlowWaves(sheet, layout, legend) {
  for (const { row, middle } of layout.rows) {
    for (const wave of rowChannels(row).flatMap((channel) => spansIn(channel.slowWaves, sheet.start, sheet.end))) {
      sheet.box(wave.start, wave.end, Math.round(middle + 0.42 * layout.pitch) - 1, 2.5, `${SLOW_WAVE}b0`);
      legend.set("Kept: slow waves", { colour: SLOW_WAVE });
    }
  }
}

function paintTraces(sheet, layout, legend) {
  const tracer = new Tracer(view.montage, sheet.start, sheet.end);
  const pointsPerSecond = 2.5 * sheet.x(sheet.start + 1),
    uncorrected = view.version === "before";
  const beforeColour = "#d9a441",
    band = data.bands[view.band];
  for (const place of layout.rows) {
    const line = (options, colour, width) =>
      paintLine(sheet, layout, place, tracer.runs(place.row, { pointsPerSecond, ...options }), colour, width);
    const hasBand = band && ["", place.row.label].includes(view.bandRow);
    if (view.version === "both") line({ uncorrected: true }, beforeColour, 1);
    line({ uncorrected }, hasBand ? GREY_TRACE : rowColour(place.row), 1);
    if (hasBand) line({ uncorrected, band: view.band }, band.colour, view.bandRow ? 1.5 : 1.2);
  }
  if (view.version === "both") legend.set("Before eye activity was subtracted", { colour: beforeColour });
  if (band) legend.set(`The trace through the filter for ${band.title}`, { colour: band.colour });
}

function paintLine(sheet, layout, { row, middle }, runs, colour, lineWidth) {
  const pen = sheet.pen,
    scale = layout.pxPerMicrovolt;
  // A bad channel is kept from scribbling over its neighbours.
  const reach = layout.pitch * (rowChannels(row).some((channel) => channel.status === "bad") ? 1 : ROW_REACH);
  const top = Math.max(middle - reach, TOP_LANE),
    bottom = Math.min(middle + reach, layout.bottom);
  pen.save();
  pen.beginPath();
  pen.rect(0, top, sheet.width, bottom - top);
  pen.clip();
  pen.beginPath();
  for (const { onset, rate, values } of runs) {
    const left = sheet.x(onset),
      step = sheet.x(onset + 1 / rate) - left;
    for (let index = 0, isDown = false; index < values.length; index++) {
      const y = clamp(middle + scale * values[index], -1e5, 1e5);
      if (!Number.isNaN(y)) pen[isDown ? "lineTo" : "moveTo"](left + index * step, y);
      isDown = !Number.isNaN(y);
    }
  }
  // A dense screen can afford a finer line.
  Object.assign(pen, { strokeStyle: colour, lineWidth: lineWidth / Math.sqrt(Math.max(devicePixelRatio, 1)) });
  pen.stroke();
  pen.restore();
}

/** The reader's marks, what Next found, and what is chosen now. */
function paintOverlay(sheet, layout, legend) {
  for (const mark of marks.filter((own) => own.matched && markStart(own) < sheet.end && markEnd(own) > sheet.start)) {
    const colour = MARK_COLOURS[mark.action],
      fill = mark.applied ? "transparent" : `${colour}1c`;
    if (mark.channel && !mark.touches.length) continue;
    paintFrame(
      sheet,
      layout,
      markStart(mark),
      markEnd(mark),
      mark.channel ? mark.touches : [],
      colour,
      fill,
      mark.applied ? [] : [6, 3],
    );
    legend.set(`Marked to ${mark.action}${mark.applied ? "" : ", not yet in the numbers"}`, { colour, fill });
  }
  if (view.found) {
    for (const y of [TOP_LANE, layout.bottom - 2]) sheet.box(view.found.start, view.found.end, y, 2, INK);
  }
  const chosen = view.scope === "recording" ? null : choice();
  if (chosen) paintFrame(sheet, layout, markStart(chosen), markEnd(chosen), chosen.chosen, ACCENT, `${ACCENT}1f`, []);
}

/** A frame around a span, on the rows that hold any of the channels, or on all if none is given. */
function paintFrame(sheet, layout, start, end, numbers, colour, fill, dashes) {
  const touched = layout.rows.filter(({ row }) => row.channels.some((number) => numbers.includes(number)));
  const bands = numbers.length
    ? touched.map(({ middle }) => [middle - layout.pitch / 2, layout.pitch])
    : [[TOP_LANE + 1, layout.bottom - TOP_LANE - 2]];
  const [left, width] = sheet.extent(start, end);
  Object.assign(sheet.pen, { strokeStyle: colour, lineWidth: 1.5 }).setLineDash(dashes);
  for (const [top, height] of bands) {
    sheet.box(start, end, top, height, fill);
    sheet.pen.strokeRect(left, top, width, height);
  }
}
