"""Drawn exercises, against plain Python that reads only what the student reads."""

import math
import re
from itertools import combinations, count, permutations, product

import pytest

from casc_widgets.lessons.course.contents import UNITS
from casc_widgets.lessons.questions.kinds import Practice
from casc_widgets.lessons.questions.typed import readings

SEEDS = 16
PRACTICE = {
    name: unit for unit in UNITS.values() for name, part in unit.parts.items() if isinstance(part, Practice)
}


class Read:
    """A question's table, and the names and numbers in its words."""

    def __init__(self, question):
        *tables, self.words = question.split("\n\n")
        lines = [line.strip("|").split("|") for table in tables for line in table.splitlines()]
        self.rows = {line[0].strip(): [cell.strip() for cell in line[1:]] for line in lines[2:]}
        self.crew = list(self.rows)
        self.names = [word for word in re.findall(r"\w+", self.words) if word in self.rows]
        self.numbers = [float(one.replace("−", "-")) for one in re.findall(r"−?\d+(?:\.\d+)?", self.words)]

    def q(self, one, other):
        return float(self.rows[one][self.crew.index(other)])

    def worth(self, team, smallest=2):
        if len(team) < smallest:
            return 0
        return sum(self.q(*pair) for pair in permutations(team, 2)) / (len(team) - 1)

    def means(self, pick):
        rows = [[self.q(one, other) for other in self.crew if other != one] for one in self.crew]
        return [pick(map(sum, combinations(row, 2))) / 2 for row in rows]

    def letters(self, pattern):
        return set(re.findall(r"\b[K-T]\b", re.search(pattern, self.words)[1]))


def quality(read):
    *ratings, alpha, omega = read.numbers
    return alpha * omega + (1 - alpha) * sum(ratings) / len(ratings)


def candidates(read):
    rows = [map(float, row) for row in read.rows.values()]
    return sum(far <= radius and 60 * far / speed <= read.numbers[0] for far, radius, speed in rows)


def greedy_score(read):
    possible = [pair for pair in combinations(read.crew, 2) if set(pair) != set(read.names)]
    first = max(possible, key=read.worth)
    return read.worth(first) + sum(read.worth(pair) for pair in possible if not {*pair} & {*first})


def utility(read):
    smallest = read.numbers[0]
    return read.worth(read.crew, smallest) - read.worth({*read.crew} - {read.names[-1]}, smallest)


def best_response(read):
    worker = read.names[-1]
    utilities = {"Go idle": 0}
    for task, members in re.findall(r"(\w+) has (.+?)\.", read.words):
        team = set(re.split(", | and ", members))
        if f"cannot reach {task}" not in read.words:
            label = f"{'Stay at' if worker in team else 'Go to'} {task}"
            utilities[label] = read.worth(team | {worker}) - read.worth(team - {worker})
    return max(utilities, key=utilities.get)


def anarchy(read):
    splits = [(pair, tuple({*read.crew} - {*pair})) for pair in combinations(read.crew, 2)]

    def is_stable(split):
        return all(
            read.worth((mover, kept)) - read.worth(other) <= read.worth(own) + 1e-9
            for own, other in permutations(split)
            for mover, kept in product(own, other)
        )

    scores = {split: sum(map(read.worth, split)) for split in splits}
    return min(scores[split] for split in splits if is_stable(split)) / max(scores.values())


def lazy_count(own, reach, changed):
    return len(reach if own & changed else reach & changed)


def lazy(read):
    own = read.letters(r"at task (.)")
    reach = own | read.letters(r"also reach (.+?)\.")
    return lazy_count(own, reach, read.letters(r"have joined (.+?)\."))


def stop(read):
    rounds = zip(read.rows["Gain"], read.rows["Score after it"], strict=True)
    return 1 + [float(gain) < read.numbers[0] * float(score) for gain, score in rounds].index(True)


def earnings(read):
    found = re.findall(r"(\w+) arrives at (\d+):(\d+)", read.words)
    arrivals = {name: 60 * int(hour) + int(minute) for name, hour, minute in found}
    for minute in count(0, int(read.numbers[-3])):
        if pairs := list(combinations([name for name in arrivals if arrivals[name] <= minute], 2)):
            return max(map(read.worth, pairs))


def free_again(read):
    hour, _, speed, *distances, work, interval, _, _ = read.numbers
    finished = 60 * hour + 60 * max(distances) / speed + work
    return next(minute for minute in count(0, int(interval)) if minute >= finished) / 60


def chance(read):
    temperature, stay, move = read.numbers
    return 1 / (1 + math.exp((stay - move) / temperature) + math.exp(-move / temperature))


def clubs(read):
    one, other = (set(re.split(", | and ", found)) for found in re.findall(r"\w is in (\w.*?)\.", read.words))
    return 0.25 + 0.5 * len(one & other) / len(one | other)


BY_HAND = {
    "worth": lambda read: read.worth(read.names),
    "newcomer": lambda read: read.worth(read.names) - read.worth(read.names[:3]),
    "new-score": lambda read: read.numbers[0] - read.numbers[1] + read.numbers[2],
    "upper": lambda read: sum(read.means(max)),
    "guarantee": lambda read: 3 * min(read.means(min)) / sum(read.means(max)),
    "evaluations": lambda read: read.numbers[0] * read.numbers[1] * (read.numbers[3] + 1),
    "time-ratio": lambda read: (
        math.exp(read.numbers[0] / read.numbers[2]) / math.exp(read.numbers[1] / read.numbers[2])
    ),
    "rows": lambda read: len(list(product(*(range(int(size)) for size in read.numbers)))),
    "teams-tried": lambda read: len(list(combinations(range(int(read.numbers[0])), int(read.numbers[1])))),
} | {
    function.__name__.replace("_", "-"): function
    for function in (
        *(quality, candidates, greedy_score, utility, best_response, anarchy),
        *(lazy, stop, earnings, free_again, chance, clubs),
    )
}


def typed(value):
    return value if isinstance(value, str) else f"{value:.2f}"


@pytest.mark.parametrize("name", PRACTICE)
def test_a_drawn_exercise_is_marked_as_by_hand(name):
    drawn = [PRACTICE[name].question(name, f"student {seed}", 0) for seed in range(SEEDS)]
    for asked in drawn:
        by_hand = BY_HAND[name](Read(asked.question))
        assert asked.answer == pytest.approx(by_hand) and asked.reply(typed(by_hand)).right, asked.question
        # The solution states the answer, and each sum in it is right.
        numbers = re.findall(r"−?\d[\d,:]*(?:\.\d+)?", asked.solution)
        assert (
            asked.answer in asked.solution
            if asked.choices
            else any(asked.reply(one).right for one in numbers)
        )
        for left, right in re.findall(r"((?:exp|[-−+×/(). \d])+) = (−?\d[\d,]*(?:\.\d+)?)", asked.solution):
            code = re.sub(r"^[. ]+", "", left).replace("×", "*").replace("−", "-")
            if re.search(r"[-+*/]", code) and "," not in asked.solution.partition(left)[0][-1:]:
                result = readings(right)
                assert any(
                    eval(code, {"exp": math.exp}) == pytest.approx(one, abs=0.006) for one in result
                ), left
        assert len(asked.mistakes) >= 2
        for wrong, words in asked.mistakes:
            reply = asked.reply(typed(wrong))
            assert not reply.right and reply.words == words, asked.question
    assert len({asked.question for asked in drawn}) > SEEDS / 2 and len({asked.answer for asked in drawn}) > 2


def test_a_seed_draws_the_same_exercise_in_every_release():
    """A file that was handed in is marked by drawing its exercises again."""
    asked = UNITS["faster"].question("evaluations", "a", 0)
    assert asked.question.startswith("Each of 350 workers can reach 6 of the 70 tasks")
    assert asked.question != UNITS["faster"].question("evaluations", "a", 1).question
