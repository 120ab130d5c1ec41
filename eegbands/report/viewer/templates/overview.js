// The strip that shows the whole recording: how much was left out when, what the page carries, and where the reader is.

const STRIP_TOP = 2,
  STRIP_HEIGHT = 22;

function renderOverview() {
  const strip = byId("overview"),
    sheet = new Sheet(strip, 0, data.duration);
  const { edges, lost } = data.overview,
    bottom = STRIP_TOP + STRIP_HEIGHT;
  for (const [start, end] of data.recorded) sheet.box(start, end, STRIP_TOP, STRIP_HEIGHT, "#eaf2ee");
  for (let column = 0; column < edges.length - 1; column++) {
    let top = bottom;
    for (const [cause, percents] of Object.entries(lost)) {
      const height = Math.min(
        percents[column] && Math.max((percents[column] / 100) * STRIP_HEIGHT, 1.5),
        top - STRIP_TOP,
      );
      if (height) sheet.box(edges[column], edges[column + 1], (top -= height), height, data.causes[cause].colour);
    }
  }
  if (!data.whole) for (const [start, end] of data.carried) sheet.box(start, end, bottom + 2, 3, INK);
  for (const mark of marks.filter((own) => own.onset !== null && own.matched)) {
    sheet.box(mark.onset, markEnd(mark), STRIP_TOP, 5, MARK_COLOURS[mark.action]);
  }
  sheet.timeLabels(bottom + 11.5);
  const [left, width] = sheet.extent(view.start, Math.min(view.end, data.duration));
  Object.assign(sheet.pen, { strokeStyle: INK, lineWidth: 2 }).strokeRect(
    left + 1,
    1,
    Math.max(width - 2, 2),
    STRIP_HEIGHT + 2,
  );
  strip.setAttribute("aria-valuemax", data.duration);
  strip.setAttribute("aria-valuenow", view.start);
  strip.setAttribute("aria-valuetext", clock(view.start));
}

function goToPointer(event) {
  const { left, width } = byId("overview").getBoundingClientRect();
  goTo(clamp((event.clientX - left) / width, 0, 1) * data.duration);
}

byId("overview").title =
  "The whole recording, coloured by how much was left out and why." +
  (data.whole ? "" : " The dashes under it are the parts that this report holds.");
byId("overview").addEventListener("pointerdown", (event) => {
  event.target.setPointerCapture(event.pointerId);
  // A finger may only be starting to scroll the page.
  if (event.pointerType !== "touch") goToPointer(event);
});
for (const type of ["pointermove", "pointerup"]) {
  byId("overview").addEventListener(
    type,
    (event) => event.target.hasPointerCapture(event.pointerId) && goToPointer(event),
  );
}
renderers.push(renderOverview);
