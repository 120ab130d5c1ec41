"""Working the viewer as a reader does, and measuring what it drew with nothing but its own scale bar and labels."""

import base64
import io
import json
import re

import numpy as np
from PIL import Image

from eegbands.report.viewer.embed import render_viewer

# Notes each line that is stroked on the traces' canvas since it was last cleared.
SPY = """
const pen = CanvasRenderingContext2D.prototype, watch = (name, note) => {
  const original = pen[name];
  pen[name] = function (...given) {
    if (this.canvas.id === "ev-traces") note(this, ...given);
    original.apply(this, given);
  };
};
watch("scale", () => { window.lines = []; window.written = []; });
watch("beginPath", (own) => (own.points = []));
for (const name of ["moveTo", "lineTo"]) watch(name, (own, x, y) => own.points.push(x, y));
watch("stroke", (own) => lines.push({ colour: own.strokeStyle, points: own.points }));
watch("fillText", (own, text, x) => written.push([text, x]));
"""


def page_of(analysis, **options):
    """The viewer alone on a page, which spares drawing the report's figures."""
    viewer = render_viewer(analysis, **options)
    head = f'<meta charset="utf-8"><meta name="viewport" content="width=device-width"><style>{viewer.css}</style>'
    style = "<style>* { box-sizing: border-box; min-width: 0 } body { margin: 16px; overflow-wrap: anywhere }</style>"
    return f"<!doctype html>{head}{style}{viewer.html}<script>{{{SPY}}}</script><script>{viewer.script}</script>"


def content_of(html):
    return json.loads(re.search(r'id="viewer-data">(.*?)</script>', html)[1])


class Driver:
    def __init__(self, tab, path):
        self.tab, self.trouble, self.questions = tab, [], []
        self.listeners = {
            "console": lambda message: self.trouble.append(message.text),
            "pageerror": lambda error: self.trouble.append(error),
            "request": lambda asked: asked.url in (path.as_uri(), "about:blank") or self.trouble.append(asked.url),
            "dialog": self._answer,
        }
        for event, listener in self.listeners.items():
            tab.on(event, listener)
        tab.set_default_timeout(10_000)
        tab.goto(path.as_uri())

    def _answer(self, dialog):
        (self.questions if dialog.type == "beforeunload" else self.trouble).append(dialog.type)
        dialog.accept()

    def leave(self):
        if self.listeners:
            self.tab.goto("about:blank")
        while self.listeners:
            self.tab.remove_listener(*self.listeners.popitem())

    def __getitem__(self, name):
        return self.tab.locator(f"#ev-{name}")

    def choose(self, **options):
        for name, value in options.items():
            self[name.replace("_", "-")].select_option(str(value))

    def press(self, *keys):
        self["stage"].focus()
        for key in keys:
            self.tab.keyboard.press(key)

    def go(self, time):
        self["time"].fill(str(time))
        self["time"].press("Enter")

    @property
    def start(self):
        parts = self["time"].input_value().split(":")
        return sum(float(part) * 60**place for place, part in enumerate(reversed(parts)))

    @property
    def labels(self):
        return self.tab.locator("#ev-labels button").all_text_contents()

    def label(self, text):
        return self.tab.locator("#ev-labels button").nth(self.labels.index(text))

    def point(self, time, label):
        """Where in the window a row's zero is at a time."""
        paper, row = self["traces"].bounding_box(), self.label(label).bounding_box()
        share = (time - self.start) / float(self["seconds"].input_value())
        return paper["x"] + share * paper["width"], row["y"] + row["height"] / 2

    def drag(self, start, end, label):
        self.tab.mouse.move(*self.point(start, label))
        self.tab.mouse.down()
        self.tab.mouse.move(*self.point(end, label))
        self.tab.mouse.up()

    def swipe(self, start, end):
        session = self.tab.context.new_cdp_session(self.tab)
        for kind, share in (("touchStart", 0), ("touchMove", 0.5), ("touchMove", 1), ("touchEnd", None)):
            points = [] if share is None else [{"x": start[0] + share * (end[0] - start[0]), "y": start[1]}]
            session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        self.tab.evaluate("new Promise(requestAnimationFrame)")

    def line(self, label, index):
        """The `index`th stroked line as times and µV, by the row's zero and the scale bar, with negative up."""
        x, y = np.reshape(self.tab.evaluate("(index) => lines.at(index).points", index), (-1, 2)).T
        paper, (_, zero) = self["traces"].bounding_box(), self.point(0, label)
        size, unit = self["scale-words"].inner_text().split()
        per_pixel = float(size) * {"µV": 1, "mV": 1000}[unit] / self["scale-bar"].bounding_box()["height"]
        times = self.start + x / paper["width"] * float(self["seconds"].input_value())
        return times, (paper["y"] + y - zero) * per_pixel

    def trace(self, label):
        return self.line(label, self.labels.index(label))

    def pixels(self):
        """The traces' canvas as rows × columns × RGBA."""
        url = self["traces"].evaluate("(canvas) => canvas.toDataURL()")
        return np.asarray(Image.open(io.BytesIO(base64.b64decode(url.partition(",")[2])))).astype(int)

    def on_canvas(self, time, label):
        paper, (x, y) = self["traces"].bounding_box(), self.point(time, label)
        return round(y - paper["y"]), round(x - paper["x"])

    @property
    def written(self):
        return [text for text, _ in self.tab.evaluate("written")]

    def save(self, folder):
        with self.tab.expect_download() as download:
            self["save"].click()
        path = folder / download.value.suggested_filename
        download.value.save_as(path)
        return path
