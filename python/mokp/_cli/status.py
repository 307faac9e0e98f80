"""How the command line reports."""

import enum
import sys


class Exit(enum.IntEnum):
    DONE = 0
    BAD_INPUT = 2
    LIMIT = 3
    INTERRUPTED = 130


def tell(message: str) -> None:
    """One line on standard error, which leaves standard output to the data."""
    print("mokp:", " ".join(message.splitlines()), file=sys.stderr)
