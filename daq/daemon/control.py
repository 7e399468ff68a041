"""The actions on the stream that is running: zero, choose, start, stop, and the run so far."""

from collections.abc import Callable

from daq.bus import commands
from daq.bus.messages import HistoryReply, MarkReply, Reply, ZeroReply
from daq.daemon.bookkeeping import Bookkeeper
from daq.engine.engine import Engine
from daq.plan import choose
from daq.results.log import ChooseEntry, Entry, StartEntry, StopEntry, ZeroEntry
from daq.review.detail import traces
from daq.storage.campaign import wall_time

LiveAction = commands.Zero | commands.Choose | commands.Start | commands.Stop | commands.History


def act(action: LiveAction, engine: Engine, books: Bookkeeper, log: Callable[[Entry], object]) -> Reply:
    """It runs in the engine's thread, between two blocks."""
    match action:
        case commands.History():
            books.send_samples()
            return HistoryReply(
                traces=traces(engine.recent()), phases=list(books.phases), verdict=books.verdict
            )
        case commands.Zero(name=name):
            zero = engine.zero()
            values = dict(zero.values)
            log(ZeroEntry(at=wall_time(), name=name, time=zero.time, values=values))
            return ZeroReply(message="The zero is taken for the next run.", time=zero.time, values=values)
        case commands.Choose(name=name, condition=condition):
            engine.choose(choose(engine.next_intent.plan, condition) if condition else None)
            log(ChooseEntry(at=wall_time(), name=name, condition=condition))
            return Reply(message=f"The next run is held against {condition or 'its nearest condition'}.")
        case commands.Start(name=name):
            books.handle(engine.mark("start"))
            log(StartEntry(at=wall_time(), name=name, run=books.number))
            return MarkReply(message=f"Run {books.number} is started by hand.", run=books.number)
        case commands.Stop(name=name):
            number = books.number
            books.handle(engine.mark("stop"))
            log(StopEntry(at=wall_time(), name=name, run=number))
            return MarkReply(message=f"Run {number} is stopped by hand.", run=number)
