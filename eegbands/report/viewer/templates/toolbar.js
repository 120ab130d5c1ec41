// The controls above the traces.

const stepSeconds = () => (view.seconds > 2 ? 1 : 0.2);
const turnPage = (direction) => moveBy(direction * view.seconds);

function renderToolbar() {
  const rows = view.montage.rows,
    every = kinds();
  setField(byId("time"), clock(view.start, 1));
  byId("length").textContent = `of ${clock(data.duration)}`;
  for (const name of ["back", "step-back"]) byId(name).disabled = view.start <= Math.floor(firstTime);
  for (const name of ["on", "step-on"]) byId(name).disabled = view.start >= lastStart();

  const findable = every.map(({ key, title, finds }) => [key, `${title} (${finds.length.toLocaleString("en")})`]);
  setOptions(byId("kind"), findable, currentKind()?.key);
  byId("kind").parentElement.hidden = !every.length;
  setOptions(
    byId("montage"),
    data.montages.map(({ key, title, rows }) => [key, title, !rows.length]),
    view.montage.key,
  );
  setOptions(
    byId("gain"),
    SENSITIVITIES.map((size) => [size, `${size} µV/mm`]),
    layout.sensitivity,
  );
  setOptions(
    byId("seconds"),
    PAGE_SECONDS.map((seconds) => [seconds, `${seconds} s`]),
    view.seconds,
  );
  const bands = data.bands.map(({ title }, index) => {
    const isHeld = groups.some((group) => group.bandTaps[index]);
    return [index, isHeld ? title : `${title} (not held by these traces)`, !isHeld];
  });
  setOptions(byId("band"), [["", "None"], ...bands], view.band ?? "");
  setOptions(byId("band-row"), [["", "every channel"], ...rows.map(({ label }) => [label, label])], view.bandRow);
  byId("band-row").parentElement.hidden = view.band === null;
  byId("version").value = view.version;
  byId("version").parentElement.hidden = !data.corrected;
}

function goToTyped(input) {
  const time = parseClock(input.value);
  byId("stage").focus({ preventScroll: true });
  if (Number.isNaN(time)) say("Type a time such as 2:05, or seconds such as 125.");
  else goTo(time, 0);
}

/** A band goes over the channel that the reader chose, if there is one. */
function setBand(value) {
  const bandRow = view.band === null && !isSteppedTo() ? (view.montage.rows.find(isChosen)?.label ?? view.bandRow) : view.bandRow;
  change({ band: value === "" ? null : Number(value), bandRow });
}

const onClick = (name, action) => byId(name).addEventListener("click", action);
const onChange = (name, action) => byId(name).addEventListener("change", (event) => action(event.target.value));

onClick("back", () => turnPage(-1));
onClick("on", () => turnPage(1));
onClick("step-back", () => moveBy(-stepSeconds()));
onClick("step-on", () => moveBy(stepSeconds()));
onClick("previous", () => findNext(-1));
onClick("next", () => findNext(1));
onChange("time", () => goToTyped(byId("time")));
onChange("kind", (kind) => change({ kind, found: null, message: "" }));
onChange("montage", (key) => setMontage(data.montages.find((montage) => montage.key === key)));
onChange("gain", (size) => change({ sensitivity: Number(size) }));
onChange("seconds", (seconds) => setSeconds(Number(seconds)));
onChange("band", setBand);
onChange("band-row", (bandRow) => change({ bandRow }));
onChange("version", (version) => change({ version }));
byId("time").addEventListener("focus", (event) => event.target.select());
renderers.push(renderToolbar);
