"""Reading the Explore tab's picture, and working it with a real mouse."""

import base64
import io
import re

import numpy as np
from PIL import Image
from playwright.sync_api import expect

_PAINTED = """(root, name) => [...root.querySelectorAll(".casc-picture canvas")].flatMap((canvas) => {
  const {left, top, width, height} = canvas.getBoundingClientRect();
  const at = ({x, y}) => [left + width / 2 + x, top + height / 2 + y];
  const {workers = [], tasks = []} = canvas.plan ?? {};
  return {
    "map-workers": workers.map((worker) => [at(worker)]),
    "map-wanting": workers.filter((worker) => worker.wanting).map((worker) => [at(worker)]),
    "map-tasks": tasks.filter((task) => !task.unreachable).map((task) => [at(task)]),
    "map-edges": workers.filter((one) => one.busy).map((one) => [at(one), at(tasks[one.task])]),
    "map-differing": workers.filter((worker) => worker.differing).map((worker) => [at(worker)]),
  }[name];
})"""
_ON_THE_CANVAS = ("map-workers", "map-wanting", "map-tasks", "map-edges", "map-differing")
_SHAPES = """(root, name) =>
[...root.querySelectorAll(`path.line[style*="--casc-${name})"], .casc-notes .casc-${name}`)]
.flatMap((path) => {
  const {e, f} = path.getScreenCTM();
  return (path.getAttribute("d") ?? "").split("M").slice(1).map((shape) =>
    shape.replace(/[Zh].*/, "").split(/L|A\\S+ 0 0 1 /)
      .map((point) => point.split(",").map((v, axis) => +v + [e, f][axis])));
})"""
_SEAT_COLOURS = """(canvas, [pageX, pageY, seats]) => {
  const {left, top, width, height} = canvas.getBoundingClientRect();
  const [x, y] = [pageX - left, pageY - top];
  const ring = canvas.plan.tasks.find((t) => Math.hypot(t.x + width / 2 - x, t.y + height / 2 - y) < 1);
  return Array.from({length: seats}, (_, seat) => {
    const angle = 2 * Math.PI * (seat + 0.5) / seats;
    const at = [x + 0.75 * ring.radius * Math.sin(angle), y - 0.75 * ring.radius * Math.cos(angle)];
    return canvas.getContext("2d").getImageData(...at, 1, 1).data.join();
  });
}"""


class Explore:
    def __init__(self, page, root=None):
        self.page = page
        self.root = root or page.locator(".casc-explore")
        self.sentence = self.part("sentence")
        self.count = self.part("count")
        self.score = self.part("scoreboard").locator("b").first
        self.inspector = self.part("inspector")

    def part(self, name):
        return self.root.locator(f".casc-{name}")

    def press(self, name):
        """A button, by its text or its tooltip."""
        by_text = self.root.locator("button").filter(has_text=re.compile(rf"^\s*{re.escape(name)}\s*$"))
        by_text.or_(self.root.locator(f'button[title="{name}"]')).locator("visible=true").click(
            timeout=30_000
        )

    def start_again(self):
        """The app's opening scenario, at its start."""
        self.page.locator(".casc-picker select").select_option(index=0)
        expect(self.part("set-workers")).to_be_visible()
        self.press("Reset to defaults")
        expect(self.count).to_contain_text(re.compile("^0 /"))

    def until(self, condition):
        for _ in range(600):
            if condition():
                return
            self.page.wait_for_timeout(50)
        raise AssertionError("The picture did not come to be as expected.")

    def shapes(self, layer):
        """The corners of each shape of a layer, in the page's pixels."""
        script = _PAINTED if layer in _ON_THE_CANVAS else _SHAPES
        return [np.array(shape) for shape in self.root.evaluate(script, layer)]

    def centres(self, layer):
        return np.array([(shape.min(0) + shape.max(0)) / 2 for shape in self.shapes(layer)])

    def seat_colours(self, centre, seats):
        """The pixels that are painted in the middle of each seat of a ring."""
        return self.part("picture").locator("canvas").evaluate(_SEAT_COLOURS, [*centre.tolist(), seats])

    def pixels(self):
        """The painted map in shades of grey, without what is written over it."""
        self.frames()
        address = self.part("picture").locator("canvas").evaluate("(canvas) => canvas.toDataURL()")
        with Image.open(io.BytesIO(base64.b64decode(address.partition(",")[2]))) as image:
            return np.array(
                Image.alpha_composite(Image.new("RGBA", image.size, "white"), image).convert("L"), int
            )

    def fitted(self):
        """Wait until the figure has taken the size of its box."""
        canvas = self.part("canvas")
        area = canvas.locator(".plotarea_events")

        def fills():
            outer = canvas.bounding_box()
            inner = area.bounding_box()
            return all(abs(outer[side] - inner[side]) < 2 for side in ("width", "height"))

        self.until(lambda: fills() and self.shapes("map-workers"))
        self.frames()

    def frames(self):
        self.page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")

    def drag(self, start, end):
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=4)
        self.page.mouse.up()

    def slide(self, slider, share):
        track = slider.locator(".noUi-base").bounding_box()
        handle = slider.locator(".noUi-handle").last.bounding_box()
        middle = handle["y"] + handle["height"] / 2
        self.drag((handle["x"] + handle["width"] / 2, middle), (track["x"] + track["width"] * share, middle))

    def type(self, name, text):
        self.part(name).locator("input").fill(str(text))
        self.page.keyboard.press("Enter")

    def scores(self, value):
        expect(self.score).to_have_text(f"{value:.2f}")
