"""A run as an animated GIF, in the shape of a slide."""

import io
import textwrap

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from ...core.explaining.narration import Narrator
from ...core.result import Result
from ..run_map import net_scores, shown_steps
from .canvas import BLUE, FAINT, INK, RED, one_line, paper_style
from .map_legend import add_legend
from .map_plot import MapPlot
from .potential_plot import plot_potential
from .stills import heading

MOST_FRAMES = 80
_MOVE_MS = 1500
_LONG_RUN_MS = 200
_START_MS = 1500
_END_MS = 3000


class _Slide:
    """What never moves is drawn once, and each frame is painted over it."""

    def __init__(self, result: Result, steps: list[int], every_move: bool) -> None:
        self._result = result
        self._every_move = every_move
        self._narrator = Narrator(result)
        figure = self._figure = Figure(figsize=(8, 4.5), dpi=160)
        self._canvas = FigureCanvasAgg(figure)
        geographic = result.scenario.geographic  # Otherwise the numbers on the axes would say nothing.
        axes = figure.add_axes((0.075, 0.11, 0.484, 0.86) if geographic else (0.012, 0.02, 0.54, 0.96))
        self._map = MapPlot(axes, result, axes.bbox.width / figure.dpi, round(axes.bbox.width))
        if not geographic:
            axes.set(xticks=[], yticks=[], xlabel="", ylabel="")
            axes.spines[:].set_color(FAINT)
        for step in steps:
            self._map.show(step, with_move=every_move)
        bottom = (
            add_legend(figure, self._map.drawn, self._map.legend, left=0.575) / figure.get_figheight() + 0.12
        )
        names = self._map.add_lasting_names()

        chart = figure.add_axes((0.655, bottom, 0.325, 0.655 - bottom))
        curve = plot_potential(chart, result)
        curve.set_color(FAINT)
        chart.set_ylabel(result.score_name.capitalize() if result.scenario.plan_rules.in_use else "Potential")
        chart.tick_params(labelsize=8)
        (self._so_far,) = chart.plot([], [], color=BLUE, linewidth=1.8, clip_on=False)
        (self._cursor,) = chart.plot([], [], "o", color=RED, markersize=5, clip_on=False)
        title = "\n".join(one_line(line, 40) for line in heading(result).split("\n"))
        figure.text(0.585, 0.97, title, va="top", weight="bold", color=INK)
        self._caption = figure.text(0.585, 0.875, "", va="top", color=INK, size=8.5, linespacing=1.35)

        self._moving = [*names, self._so_far, self._cursor, self._caption]
        for artist in (*self._map.artists, *self._moving):
            artist.set_animated(True)
        self._canvas.draw()
        self._background = self._canvas.copy_from_bbox(figure.bbox)

    def frame(self, step: int) -> Image.Image:
        potential = net_scores(self._result)
        self._map.show(step, with_move=self._every_move)
        self._map.add_names_of_step()
        self._so_far.set_data(np.arange(step + 1), potential[: step + 1])
        self._cursor.set_data([step], [potential[step]])
        lines = [f"Step {step:,} of {len(potential) - 1:,}: {self._result.score_name} {potential[step]:,.2f}"]
        if self._every_move:
            lines += textwrap.wrap(
                one_line(self._narrator.sentence(step), 300), 50, max_lines=4, placeholder="…"
            )
        self._caption.set_text("\n".join(lines))
        self._canvas.restore_region(self._background)
        for artist in (*sorted(self._map.artists, key=Artist.get_zorder), *self._moving):
            self._figure.draw_artist(artist)
        return Image.fromarray(np.asarray(self._canvas.buffer_rgba())).convert("RGB")


def run_gif(result: Result, move_ms: int = _MOVE_MS) -> bytes:
    """A frame for each step, or for evenly spaced steps of a long run."""
    every_move = len(result.trace) < MOST_FRAMES
    steps = shown_steps(result, MOST_FRAMES)
    with paper_style():
        slide = _Slide(result, steps, every_move)
        palette = _palette(
            [slide.frame(steps[len(steps) * quarter // 4 - (quarter == 4)]) for quarter in range(5)]
        )
        frames = [slide.frame(step).quantize(palette=palette, dither=Image.Dither.NONE) for step in steps]
    durations = [move_ms if every_move else _LONG_RUN_MS] * len(frames)
    durations[0] = _START_MS
    durations[-1] = _END_MS
    content = io.BytesIO()
    frames[0].save(
        content, "GIF", save_all=True, append_images=frames[1:], duration=durations, loop=0, optimize=False
    )
    return content.getvalue()


def _palette(samples: list[Image.Image]) -> Image.Image:
    """One for all frames, so that colours do not flicker and only what changes is stored."""
    strip = Image.fromarray(np.concatenate([np.asarray(sample)[::2] for sample in samples]))
    colours = (strip.quantize(255, Image.Quantize.FASTOCTREE).getpalette() or [])[: 3 * 255]
    # Pillow matches colours coarsely, and would give the background any tint that is near white.
    distinct = [colour for colour in np.reshape(colours, (-1, 3)).tolist() if min(colour) < 248]
    palette = Image.new("P", (1, 1))
    palette.putpalette(bytes(np.array([[255, 255, 255], *distinct], np.uint8)))
    return palette
