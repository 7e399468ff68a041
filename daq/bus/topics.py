"""The topics, as `PREFIX/v1/KIND`, and the message that each carries."""

from dataclasses import dataclass

from daq.bus.messages import Live, Notice, PhaseChange, Published, Rig, Runs, RunVerdict, Samples, Status
from daq.results.log import AMENDMENTS
from daq.strict_json import convert, decode, loads

VERSION = "v1"


@dataclass(frozen=True)
class Delivery:
    message: type[Published]
    certain: bool  # QoS 1, and kept while the broker is away; the others are dropped oldest first
    retained: bool = False


KINDS = {
    "status": Delivery(Status, certain=False),
    "samples": Delivery(Samples, certain=False),
    "live": Delivery(Live, certain=False),
    "phase": Delivery(PhaseChange, certain=True),
    "verdict": Delivery(RunVerdict, certain=True),
    "runs": Delivery(Runs, certain=True, retained=True),
    "rig": Delivery(Rig, certain=True, retained=True),
    "notice": Delivery(Notice, certain=True),
}
KIND_OF = {delivery.message: kind for kind, delivery in KINDS.items()}


def topic(prefix: str, kind: str) -> str:
    return f"{prefix}/{VERSION}/{kind}"


def message_of(kind: str, payload: bytes) -> Published | None:
    """None where the payload is no message of that kind."""
    try:
        return _runs(payload) if kind == "runs" else decode(payload, KINDS[kind].message)
    except (ValueError, KeyError, TypeError, RecursionError):
        return None


def _runs(payload: bytes) -> Runs:
    try:
        return decode(payload, Runs)
    except ValueError:  # a later release may list events that this one does not know
        fields = loads(payload)
        known = [entry for entry in fields["history"] if entry["event"] in AMENDMENTS]
        return convert(fields | {"history": known}, Runs)
