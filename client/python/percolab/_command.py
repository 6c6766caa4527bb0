"""Finds the programs, runs one, and turns its failure into an exception."""

from __future__ import annotations

import os
import selectors
import shutil
import signal
import subprocess
import tempfile
import time
from collections.abc import Mapping, Sequence

import pandas as pd

from ._flags import Value, flag_words
from ._notes import NoteDisplay

BAD_USAGE = 2
SECONDS_TO_STOP = 60


class Error(Exception):
    """A command failed. If threshold() stopped early, `partial` has its best values so far."""

    partial: pd.DataFrame | None = None


def find_program(name: str) -> str:
    folder = os.environ.get("PERCOLAB_BIN_DIR")
    found = shutil.which(name, path=os.path.expanduser(folder) if folder else None)
    if found:
        return found
    where = f"in PERCOLAB_BIN_DIR, which is {folder}" if folder else "on the PATH"
    raise Error(
        f"the program '{name}' is not {where}. This package needs the percolab programs, which pip "
        "does not install: build them with deploy/quickstart, or take the Debian package or the "
        "tarball. Then add their bin folder to PATH, or name it: "
        'os.environ["PERCOLAB_BIN_DIR"] = "/path/to/bin"'
    )


class Command:
    """A running command, such as "percolab results". Leaving its `with` block ends it."""

    def __init__(
        self, name: str, flags: Mapping[str, Value], jobs: Sequence[str] = (), format: str = ""
    ) -> None:
        self._program, verb = name.split()
        words = flag_words({key: value for key, value in flags.items() if key != "quiet"})
        words += [f"--format={format}"] if format else []
        words = [find_program(self._program), verb, *words, *(["--", *jobs] if jobs else [])]
        self.notes: list[str] = []
        self.output = ""
        self.display = NoteDisplay(quiet=bool(flags.get("quiet")))
        self._complaint: list[str] = []
        self._unread = b""
        self._output_file = tempfile.TemporaryFile()
        try:
            self._process = subprocess.Popen(
                words, stdin=subprocess.DEVNULL, stdout=self._output_file, stderr=subprocess.PIPE
            )
        except OSError as error:
            self._output_file.close()
            raise Error(f"cannot start {words[0]}: {error.strerror}") from None

    def __enter__(self) -> Command:
        return self

    def __exit__(self, *exception: object) -> None:
        # SIGTERM pauses a job as Ctrl-C does. Ctrl-C may have reached the command too, and a second
        # SIGINT would end it before the pause.
        with self._output_file, self._process:
            try:
                self._process.terminate()
                self.follow(SECONDS_TO_STOP)
            finally:
                self._process.kill()
                self.display.erase()
                self._output_file.seek(0)
                self.output = os.fsdecode(self._output_file.read())

    def follow(self, seconds: float | None = None) -> bool:
        """Shows the notes for at most this long. Returns whether the command has ended."""
        assert self._process.stderr is not None
        end = None if seconds is None else time.monotonic() + seconds
        with selectors.PollSelector() as selector:
            selector.register(self._process.stderr, selectors.EVENT_READ)
            while selector.select(None if end is None else end - time.monotonic()):
                chunk = os.read(self._process.stderr.fileno(), 65536)
                *lines, self._unread = (self._unread + chunk).split(b"\n")
                for line in lines:
                    self._take(line.decode(errors="replace"))
                if not chunk:
                    self._process.wait()
                    return True
        return False

    def _take(self, line: str) -> None:
        prefix = self._program + ": "
        if self._complaint or line.startswith(prefix):
            self._complaint.append(line.removeprefix(prefix))
        else:
            self.notes.append(line)
            self.display.show(line)

    @property
    def complaint(self) -> str:
        """The message with which the command failed, if any."""
        return "\n".join(self._complaint)

    def check(self) -> None:
        """Raises what the command's exit status calls for."""
        status = self._process.returncode
        if status == BAD_USAGE and self.complaint:
            raise ValueError(self.complaint)
        if status != 0:
            how = signal.strsignal(-status) if status < 0 else f"exit status {status}"
            last_words = [f"{self._program} failed ({how})", *self.notes[-1:]]
            raise Error(self.complaint or ": ".join(last_words))


def call(
    name: str, flags: Mapping[str, Value], jobs: Sequence[str] = (), format: str = ""
) -> Command:
    """Runs a command to its successful end."""
    with Command(name, flags, jobs, format) as command:
        command.follow()
    command.check()
    return command
