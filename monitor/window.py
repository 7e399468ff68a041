"""The dashboard's window: it lays the parts out, and brings them up to date ten times a second."""

import logging
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PyQt6.QtCore import QSettings, QTimer
from PyQt6.QtGui import QCloseEvent, QResizeEvent
from PyQt6.QtWidgets import QApplication, QMainWindow, QSplitter, QVBoxLayout, QWidget

from daq.errors import InputError
from daq.results.findings import Finding
from daq.wording import printable
from monitor import menus, opening
from monitor.actions import Actions
from monitor.banner import Banner
from monitor.footer import Footer
from monitor.headline import headline, outlook
from monitor.labels import Veil
from monitor.link import Place
from monitor.menus import Key
from monitor.review import Review
from monitor.session import Session
from monitor.side import Side
from monitor.theme import DARK, LIGHT, THEMES
from monitor.transport import Transport
from monitor.views.tabs import Views

FRAME = 100  # ms
TABLES_EVERY = 0.25  # s
_LIVE_ONLY = ("Zero", "Choose the next condition…", "Start a run by hand", "Stop the run by hand")


class Dashboard(QMainWindow):
    def __init__(self, place: Place, settings: QSettings | None = None) -> None:
        """Without `settings`, the layout is neither restored nor remembered."""
        super().__init__()
        self.session, self._settings = Session(place), settings
        self.theme = THEMES.get(str(settings.value("theme")) if settings else "", LIGHT)
        QApplication.setPalette(self.theme.palette())
        self.banner, self.side, self.footer, self.transport = Banner(), Side(), Footer(), Transport()
        self.views = Views(self.session, self.theme)
        self.acts = Actions(self, self.session, lambda: self.views.traces.dragged())
        self.keys = menus.install(self, self._menus(), self._guarded)
        self._lay_out()
        self.veils = [Veil(self.views), Veil(self.side.details)]
        self.side.runs.picked.connect(lambda key: self.session.open_run(*key))
        self.side.log.picked.connect(self._show_logged_run)
        self.side.findings.picked.connect(self._show_logged_run)
        self.side.plan.picked.connect(self._choose)
        self.side.criteria.picked.connect(self._show_finding)
        self.transport.moved.connect(self._moved)
        self._review: Review | None = None
        self._pointing: Finding | None = None
        self._trouble, self._last, self._tables_due = "", time.monotonic(), 0.0
        self.resize(1366, 768)
        self._restore()
        self.timer = QTimer(self)
        self.timer.timeout.connect(self.refresh)
        self.timer.start(FRAME)

    def _lay_out(self) -> None:
        left, self._middle, centre = QWidget(), QSplitter(), QWidget()
        for holder, parts, margin in (
            (left, (self.views, self.transport), 0),
            (centre, (self.banner, self._middle, self.footer), 6),
        ):
            layout = QVBoxLayout(holder)
            layout.setContentsMargins(margin, 0, margin, margin)
            for part in parts:
                layout.addWidget(part, stretch=1 if part in (self.views, self._middle) else 0)
        self._middle.addWidget(left)
        self._middle.addWidget(self.side)
        self._middle.setSizes([760, 590])
        self._middle.setStretchFactor(0, 3)
        self._middle.setStretchFactor(1, 2)
        self.setCentralWidget(centre)
        if own := self.layout():  # a table or a label must never make the window grow
            own.setSizeConstraint(QVBoxLayout.SizeConstraint.SetNoConstraint)

    def _menus(self) -> dict[str, list[Key]]:
        acts, session, transport = self.acts, self.session, self.transport
        return {
            "&File": [
                Key("Open a campaign…", "Ctrl+Shift+O", lambda: self._open(opening.ask_campaign(self))),
                Key("Open files…", "Ctrl+O", lambda: self._open(opening.ask_files(self))),
                Key("Save a picture…", "Ctrl+S", self._save_picture),
                Key("Quit", "Ctrl+Q", self.close),
            ],
            "&Run": [
                Key(_LIVE_ONLY[0], "Z", acts.zero, "Zero"),
                Key(_LIVE_ONLY[1], "C", acts.choose, "Choose"),
                # With Ctrl, since a stray key must not end a run.
                Key(_LIVE_ONLY[2], "Ctrl+B", acts.start, "Start"),
                Key(_LIVE_ONLY[3], "Ctrl+E", acts.stop, "Stop"),
                Key("Add a note…", "N", acts.note, "Note"),
                Key("Override the verdict…", "O", acts.override, "Override"),
                Key("Judge again…", "J", acts.rejudge, "Judge again"),
            ],
            "Re&view": [
                Key("Back to live", "Esc", session.go_live, "Back to live"),
                Key("Earlier run", "Down", partial(session.step_run, -1)),
                Key("Later run", "Up", partial(session.step_run, 1)),
                Key("Play or pause", "Space", transport.toggle),
                Key("Step back", "Left", partial(transport.step, -1)),
                Key("Step forward", "Right", partial(transport.step, 1)),
                Key("Slower", "-", partial(transport.change_pace, -1)),
                Key("Faster", "+", partial(transport.change_pace, 1)),
            ],
            "&Show": [
                *(
                    Key(view.title, str(at + 1), partial(self.views.setCurrentIndex, at))
                    for at, view in enumerate(self.views.all)
                ),
                Key("Light or dark", "D", self._change_theme),
                Key("Full screen", "F11", self._change_full_screen),
            ],
        }

    def refresh(self) -> None:
        try:
            self._refresh(time.monotonic())
        except Exception as error:  # anyone can publish on a topic, and PyQt would abort the process
            if repr(error) != self._trouble:
                self._trouble = repr(error)
                logging.getLogger(__name__).exception("the dashboard could not show a message")

    def _refresh(self, now: float) -> None:
        session = self.session
        changed = session.update(now)
        self.transport.advance(now - self._last)
        self._last, state, review = now, session.state, session.review
        if review is not self._review:
            self._review, self.views.traces.pointed = review, None
            self.transport.attach(review)
            self.hurry()
        self.banner.show_words(headline(state, review, now), outlook(state, now))
        self.footer.show_state(state, session.link.place, now)
        stale = state.stale(now)
        for title in _LIVE_ONLY:
            self.keys[title].setEnabled(not stale and not state.finished)
        self.keys["Back to live"].setEnabled(review is not None and not session.link.place.files)
        for veil in self.veils:
            veil.cover(stale and bool(state.status) and review is None)
        scene = session.scene()
        if self._pointing and review:
            self.views.point_at(self._pointing, scene)
            self._pointing = None
        self.views.draw(scene, now, changed)
        if now >= self._tables_due:
            self._tables_due = now + TABLES_EVERY
            self.side.show_tables(state, scene, self.theme, (review.number, review.part) if review else None)
            self.setWindowTitle(f"{printable(self._name())} – pmm-daq")

    def _name(self) -> str:
        place, review, status = self.session.link.place, self.session.review, self.session.state.status
        if place.files:
            return place.files.names[review.number - 1 if review else 0]
        campaign = place.campaign.resolve().name if place.campaign else place.broker
        if status and status.campaign:
            campaign = status.campaign
        source = f", {status.source}" if status and status.source else ""
        return f"{campaign or 'No campaign'}{source}"

    def hurry(self) -> None:
        self._tables_due = 0.0
        self.views.hurry()

    def _moved(self) -> None:
        self.session.need_snapshots()
        self.views.hurry()

    def _show_logged_run(self, key: tuple[int, int] | None) -> None:
        if key:
            self.session.open_run(*key)

    def _choose(self, condition: str) -> None:
        if self.keys[_LIVE_ONLY[1]].isEnabled():
            self.acts.choose(condition)

    def _show_finding(self, finding: Finding | None) -> None:
        """In a finished run, this opens it for review."""
        scene, target = self.session.scene(), self.session.target()
        if not finding:
            return
        if scene.reviewing or self.session.state.moving or not target or target.run != scene.number:
            self.views.point_at(finding, scene)
        else:
            self.session.open_run(target.run, target.part, partial(setattr, self, "_pointing", finding))

    def _guarded(self, do: Callable[[], object]) -> None:
        try:
            do()
        except InputError as error:
            self.session.tell("warning", str(error))

    def _open(self, place: Place | None) -> None:
        if place:
            self.session.move_to(place)

    def _save_picture(self) -> None:
        if path := opening.save_picture(self, self.session.link.place.campaign or Path()):
            self.session.tell("info", f"The picture is saved as {path}.")

    def _change_full_screen(self) -> None:
        if self.isFullScreen():
            self.showNormal()
        else:
            self.showFullScreen()

    def _change_theme(self) -> None:
        self.theme = DARK if self.theme is LIGHT else LIGHT
        QApplication.setPalette(self.theme.palette())
        self.views.dress(self.theme)
        self.hurry()

    def _restore(self) -> None:
        if (settings := self._settings) and settings.contains("geometry"):
            try:
                self.restoreGeometry(settings.value("geometry"))
                for name, splitter in (("middle", self._middle), ("side", self.side)):
                    splitter.restoreState(settings.value(name))
                for name, tabs in (
                    ("view", self.views),
                    ("lists", self.side.lists),
                    ("details", self.side.details),
                ):
                    tabs.setCurrentIndex(int(settings.value(name)))
                self.acts.name = str(settings.value("name") or "")
            except (TypeError, ValueError):
                settings.clear()

    def closeEvent(self, event: QCloseEvent | None) -> None:
        self.timer.stop()
        self.session.link.close()
        remembered = {
            "geometry": self.saveGeometry(), "middle": self._middle.saveState(),
            "side": self.side.saveState(),
            "view": self.views.currentIndex(), "lists": self.side.lists.currentIndex(),
            "details": self.side.details.currentIndex(),
            "theme": self.theme.name, "name": self.acts.name,
        }  # fmt: skip
        if self._settings:
            for name, value in remembered.items():
                self._settings.setValue(name, value)
            self._settings.sync()

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        self.banner.scale(min(max(min(self.width() / 1366, self.height() / 768), 0.7), 2.5))
        self.views.hurry()
