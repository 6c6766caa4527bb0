"""Shows what a command writes to standard error."""

from __future__ import annotations

import re
import sys

PROGRESS = re.compile(r"\s*[<>]?[\d.]+% ")


class NoteDisplay:
    """On a terminal and in a notebook, the next line takes the place of a line of progress."""

    def __init__(self, quiet: bool) -> None:
        # A program without a console has no sys.stderr.
        self._quiet = quiet or sys.stderr is None
        self._drawn = 0

    def show(self, line: str) -> None:
        if self._quiet:
            return
        self.erase()
        if PROGRESS.match(line) and ("ipykernel" in sys.modules or sys.stderr.isatty()):
            self._drawn = len(line)
        print(line, end="" if self._drawn else "\n", file=sys.stderr, flush=True)

    def erase(self) -> None:
        if self._drawn:
            print("\r" + " " * self._drawn + "\r", end="", file=sys.stderr, flush=True)
        self._drawn = 0
