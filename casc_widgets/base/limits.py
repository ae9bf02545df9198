"""The sizes past which a scenario is refused, before the memory is taken."""

MAX_UPLOAD_BYTES = 100_000_000  # the files of one upload together
MAX_UNPACKED_BYTES = 500_000_000  # one file, or all that a zip or workbook unpacks to
MAX_ROWS = 2_000_000  # of workers, and again of tasks
MAX_COOPERATION_ROWS = 20_000_000
MAX_CELLS = 100_000_000  # in one text file
MAX_SHEET_CELLS = 10_000_000
MAX_NESTING = 100  # levels of XML or JSON
MAX_VALID_PAIRS = 30_000_000
MAX_CAPACITY = 1_000
MAX_POINTS_DRAWN = 20_000  # half workers, half tasks; past it a map shows a sample of what is in view
