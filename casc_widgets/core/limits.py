"""The sizes past which a scenario is refused, before the memory is taken."""

MAX_VALID_PAIRS = 30_000_000
MAX_COOPERATION_ROWS = 20_000_000
MAX_CAPACITY = 1_000
