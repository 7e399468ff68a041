"""The actions on the stream that is running: zero, choose, start, stop, and the run so far."""

from collections.abc import Callable

from daq.bus import commands
from daq.daemon.bookkeeping import Bookkeeper
from daq.engine.engine import Engine
from daq.plan import choose
from daq.review.detail import traces
from daq.strict_json import Json

LiveAction = commands.Zero | commands.Choose | commands.Start | commands.Stop | commands.History


def act(action: LiveAction, engine: Engine, books: Bookkeeper, log: Callable[[str, Json], None]) -> Json:
    """It runs in the engine's thread, between two blocks."""
    if isinstance(action, commands.History):
        books.send_samples()
        return {"traces": traces(engine.recent()), "phases": list(books.phases), "verdict": books.verdict}
    details: Json = {}
    if isinstance(action, commands.Zero):
        zero = engine.zero()
        details, message = {"time": zero.time, "values": zero.values}, "The zero is taken for the next run."
    elif isinstance(action, commands.Choose):
        engine.choose(choose(engine.next_intent.plan, action.condition) if action.condition else None)
        message = f"The next run is held against {action.condition or 'its nearest condition'}."
    else:
        starting, number = isinstance(action, commands.Start), books.number
        books.handle(engine.mark("start" if starting else "stop"))
        details = {"run": books.number if starting else number}
        message = f"Run {details['run']} is {'started' if starting else 'stopped'} by hand."
    log(commands.name_of(action), action.model_dump() | details)
    return {"message": message, **details}
