"""The account of what an import read and what it left out."""

from collections import Counter
from dataclasses import dataclass, field


@dataclass
class Tally:
    """Of one file, or of the users or tasks found in all files."""

    name: str
    noun: str = "rows"
    rows: int = 0
    left_out: Counter[str] = field(default_factory=Counter)
    examples: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    @property
    def kept(self) -> int:
        return self.rows - self.left_out.total()

    def leave_out(self, count: int, reason: str, example: str = "") -> None:
        if count:
            self.left_out[reason] += count
            self.examples.setdefault(reason, example)

    def __str__(self) -> str:
        lines = [f"{self.name}: kept {self.kept:,} of {self.rows:,} {self.noun}"]
        for reason, count in self.left_out.most_common():
            example = f" (first at {self.examples[reason]})" if self.examples[reason] else ""
            lines.append(f"  left out {count:,} {reason}{example}")
        return "\n".join(lines + [f"  {note}" for note in self.notes])
