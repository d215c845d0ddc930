"""One launch of the program: its output, its end, and stopping it early."""

from __future__ import annotations

import ctypes
import os
import re
import selectors
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import suppress

from .errors import error_for, warn
from .progress import Bar

_PROGRESS = re.compile(r"binodal: progress: (\d+) (\d+) ([\d.e+-]+)")
# Open MPI's own remarks stand between lines of dashes.
_MESSAGE = re.compile(r"^binodal: (warning|error): (.*?)\n(?=binodal: |-{20}|\w+: error: |\Z)",
                      re.M | re.S)


def _stop_with_parent() -> Callable[[], object] | None:
    """Has Linux stop the launch at a checkpoint if Python is killed, as by a kernel's restart."""
    if sys.platform != "linux":
        return None
    prctl = ctypes.CDLL(None).prctl
    set_parent_death_signal, number = 1, ctypes.c_ulong(signal.SIGUSR1)
    return lambda: prctl(set_parent_death_signal, number)


class Process:
    """It has a session of its own, so a terminal's Ctrl-C reaches only Python. On that signal
    mpiexec would kill its ranks within two seconds, whereas SIGUSR1 lets them finish a checkpoint.
    """

    def __init__(self, command: Sequence[str], bar: Bar | None = None, echo: bool = False,
                 on_output: Callable[[], None] = lambda: None) -> None:
        self.output: list[str] = []  # its lines for people
        self._command = command
        self._bar = bar
        self._echo = echo
        self._on_output = on_output
        self._unread = {"output": b"", "messages": b""}
        self._warnings: list[str] = []
        self._errors: list[str] = []
        self._remarks = ""  # the end of all that came as messages

    def run(self) -> None:
        """Raises the program's error. After any exception, none of its processes is left."""
        environment = {**os.environ, "BINODAL_PROGRESS": "1"} if self._bar else None
        with selectors.DefaultSelector() as self._pipes, subprocess.Popen(
                self._command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                stderr=subprocess.PIPE, env=environment, start_new_session=True,
                preexec_fn=_stop_with_parent()) as self._child:
            assert self._child.stdout and self._child.stderr
            self._pipes.register(self._child.stdout, selectors.EVENT_READ, "output")
            self._pipes.register(self._child.stderr, selectors.EVENT_READ, "messages")
            try:
                while self._listen():
                    self._pass_on_warnings()
            except BaseException:
                self._stop()
                raise
        self._pass_on_warnings()
        if status := self._child.returncode:
            raise error_for(status, self._errors[0] if self._errors else self._obituary(status))

    def _obituary(self, status: int) -> str:
        end = f"with status {status}" if status > 0 else f"by a signal: {signal.strsignal(-status)}"
        return f"{os.path.basename(self._command[0])} has ended {end}\n{self._remarks}".strip()

    def _listen(self) -> bool:
        """For a moment. False once all that could write has ended."""
        if not self._pipes.get_map():
            with suppress(subprocess.TimeoutExpired):
                self._child.wait(0.1)
            return self._child.returncode is None
        ready = self._pipes.select(0.1)
        for key, _ in ready:
            chunk = os.read(key.fd, 1 << 16)
            self._unread[key.data] += chunk
            if not chunk:
                self._pipes.unregister(key.fd)
        self._take_output()
        # A message may have several lines, so it is whole only when no more are coming.
        if not self._pipes.get_map() or all(key.data != "messages" for key, _ in ready):
            self._take_messages()
        if self._bar:
            self._bar.draw()
        return True

    def _take_output(self) -> None:
        *lines, self._unread["output"] = self._unread["output"].split(b"\n")
        for line in (line.decode(errors="surrogateescape") for line in lines):
            if self._bar and (report := _PROGRESS.fullmatch(line)):
                self._bar.note(int(report[1]), int(report[2]), float(report[3]))
                continue
            self.output.append(line)
            printable = line.encode(errors="replace").decode()
            if self._bar:
                self._bar.remark = printable
            if self._echo:
                self._make_room()
                print(printable, flush=True)
        if lines:
            self._on_output()

    def _take_messages(self) -> None:
        whole, end, self._unread["messages"] = self._unread["messages"].rpartition(b"\n")
        text = (whole + end).decode(errors="replace")
        self._remarks = (self._remarks + text)[-4000:]
        for kind, message in _MESSAGE.findall(text):
            (self._warnings if kind == "warning" else self._errors).append(message)

    def _pass_on_warnings(self) -> None:
        while self._warnings:
            self._make_room()
            warn(self._warnings.pop(0))

    def _make_room(self) -> None:
        if self._bar:
            self._bar.clear()

    def _stop(self) -> None:
        """At a checkpoint, however long that takes; or at once, on a second interrupt."""
        self._bar, self._echo = None, False  # either may be what has failed
        try:
            asked = -1.0
            while self._listen():
                if time.monotonic() > asked + 2:  # mpiexec drops a signal that precedes its ranks
                    self._ask_to_stop()
                    asked = time.monotonic()
        except BaseException:
            self._kill()
            raise

    def _ask_to_stop(self) -> None:
        if self._child.poll() is None:
            self._child.send_signal(signal.SIGUSR1)
        else:  # a wrapper has died of it, and has not passed it on
            with suppress(ProcessLookupError):
                os.killpg(self._child.pid, signal.SIGUSR1)

    def _kill(self) -> None:
        """The launcher gets a moment to end its ranks on other machines."""
        try:
            self._child.terminate()
            with suppress(subprocess.TimeoutExpired):
                self._child.wait(3)
        finally:
            self._child.kill()
            # Ranks have process groups of their own, but stay in the launch's session.
            for pid in map(int, filter(str.isdigit, os.listdir("/proc"))):
                with suppress(OSError):
                    if os.getsid(pid) == self._child.pid:
                        os.kill(pid, signal.SIGKILL)
            give_up = time.monotonic() + 3
            while self._listen() and time.monotonic() < give_up:
                pass
