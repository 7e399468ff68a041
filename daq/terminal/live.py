"""The live view in a terminal: a line for each verdict and notice, under them one for the run."""

import contextlib
from collections.abc import Iterator
from functools import partial

from rich.live import Live
from rich.text import Text

from daq import wording
from daq.strict_json import Json
from daq.terminal import layout
from daq.terminal.background import BackgroundWriter
from daq.terminal.results import headline

_OUTLOOK = {"running": "", "enough": "enough data", "lost": "LOST"}


class TerminalView:
    def __init__(self, stderr: bool = False) -> None:
        self._console = layout.console(stderr)
        self._line = Live(
            Text(""), console=self._console, auto_refresh=False, transient=True, redirect_stdout=False
        )
        self._link: Json = {"connected": True}
        self._lost: object = None
        self._writer = BackgroundWriter(self._console.file)
        self.hurry = False  # at the end, a terminal that takes nothing is not waited for

    @contextlib.contextmanager
    def showing(self) -> Iterator["TerminalView"]:
        self._writer.start()
        if self._console.is_terminal:
            self._writer.do(self._line.start)
        try:
            yield self
        finally:
            self._writer.stop(self._line.stop, self.hurry)

    def say(self, text: str | Text) -> None:
        self._writer.do(partial(self._console.print, text, soft_wrap=True))

    def receive(self, kind: str, payload: Json) -> None:
        with contextlib.suppress(KeyError, TypeError, ValueError):  # anyone can publish on a topic
            if kind == "verdict" and not payload["provisional"]:
                for result in payload["runs"]:
                    self.say(headline(f"Run {payload['run']}", result))
                    if result["reason"]:
                        self.say(wording.printable(f"  {wording.reason(result)}"))
                    for note in result["notes"]:
                        self.say(Text(wording.printable(f"  {note}"), "dim"))
            elif kind == "notice":
                style = {"error": "red", "warning": "yellow"}.get(payload["level"], "")
                self.say(Text(wording.printable(payload["message"]), style))
            elif kind == "link" and payload["connected"] != self._link["connected"]:
                self._link = payload
                self.say(
                    "Connected." if payload["connected"] else f"No link ({payload['problem']}); trying again."
                )
            elif kind == "live":
                self._live(payload)

    def _live(self, live: Json) -> None:
        parts, run = [f"{live['time']:.0f} s", live["phase"]], live["run"]
        if run:
            parts += [wording.condition(run), wording.progress(run), _OUTLOOK[run["outlook"]]]
            if run["outlook"] == "lost" and self._lost != live["number"]:
                self._lost = live["number"]
                self.say(
                    Text(wording.printable(f"Run {live['number']} is lost. {wording.reason(run)}"), "red")
                )
        if self._line.is_started:
            line = Text(wording.printable("  ".join(filter(None, parts))), "dim")
            self._writer.do(partial(self._line.update, line, refresh=True), most=0)
