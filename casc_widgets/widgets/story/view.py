"""The story: one idea on each page, beside the same map that Explore has."""

from functools import partial

from ...base.phrases import amount
from ..explore.map_view import MapView
from ..parts.ui import column, html, row, show, styled
from ..parts.view import View
from ..session.state import State
from .pages import PAGES, StoryPage, StoryRuns

_CHOICES = 2


class StoryMap(MapView):
    """Explore's map, without the layers that the story does not explain."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._areas.value = False
        self._wanting.value = False

    def show_qualities(self, shown: bool) -> None:
        self._links.value = shown


class StoryView(View):
    """It turns the pages of `state`, but its map has a state of its own, so the user's work is kept."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._runs = StoryRuns()
        self._page = PAGES[state.story_page](self._runs)
        self._drawn = self._page.result
        self._verdict = ""
        self.map_state = State(self._drawn)
        self.map_state.observe(lambda change: state.fail(change.new), "error")
        self._map = StoryMap(self.map_state)
        self._progress = html("", "muted", "grow")
        self._text = html("", "story-text", "announced")
        self._score = html("", "story-score")
        self._back = self._button("Back", "The page before this one", lambda: self._turn(-1))
        self._next = self._button("Next", "Go on", lambda: self._turn(1), primary=True)
        self._choices = [
            self._button("Choose", "Choose this answer", partial(self._answer, at), primary=True)
            for at in range(_CHOICES)
        ]
        skip = self._button("Skip the story", "Go straight to the dashboard", self._leave)
        words = column(
            [
                row([self._progress, styled(skip, "story-skip")]),
                self._text,
                row([self._next, *self._choices, self._back], "story-buttons"),
            ],
            "story-words",
        )
        self._lay_out(words, column([self._map, self._score], "story-picture"))
        styled(self, "story")
        self._watch(self._refresh, "story_page")
        self._show(self._page)

    def _refresh(self) -> None:
        self._page = PAGES[self.state.story_page](self._runs)
        self._show(self._page)

    def _show(self, page: StoryPage) -> None:
        number = self.state.story_page + 1
        if page.result is not self._drawn:
            self._drawn = page.result
            self.map_state.open(page.result)
        self.map_state.step = page.step
        self._map.show_qualities(page.shows_qualities)
        paragraphs = [f"<p>{text}</p>" for text in page.paragraphs]
        if page.question is not None:
            paragraphs.append(f"<p><b>{page.question.text}</b></p>")
            for button, choice in zip(self._choices, page.question.choices, strict=True):
                button.description = choice
        self._text.value = f"{self._verdict}<h2>{page.title}</h2>{''.join(paragraphs)}"
        self._verdict = ""
        score = self.map_state.moment.position.potential
        self._score.value = f"Score <b>{amount(score)}</b>" if score else ""
        self._next.description = "Open the dashboard" if number == len(PAGES) else "Next"
        # A button appears before the one that has the focus goes, so that the focus can move to it.
        shown = [self._next] if page.question is None else self._choices
        for button in (*shown, self._next, *self._choices):
            show(button, button in shown)
        show(self._back, number > 1)
        self._progress.value = f"{number} of {len(PAGES)}"

    def _answer(self, at: int) -> None:
        question = self._page.question
        if question is None:  # a second click that was already on its way
            return
        right = question.choices[at] == question.answer
        verdict = "✓ You were right." if right else f"✗ The answer is “{question.answer}”."
        self._verdict = f'<p class="casc-story-verdict">{verdict}</p>'
        self._turn(1)

    def _turn(self, pages: int) -> None:
        wanted = max(self.state.story_page + pages, 0)
        if wanted < len(PAGES):
            self.state.story_page = wanted
        else:
            self._leave()

    def _leave(self) -> None:
        self.state.tab = "Explore"
