"""A viewer on a real broker, hearing what a later or a faulty daemon may send."""

import asyncio
import json
from pathlib import Path

import pytest

from daq.bus import commands, loop
from daq.bus.address import Address
from daq.bus.messages import LinkState, PhaseChange, RecorderStatus, Status
from daq.bus.subscriber import Subscriber
from daq.errors import InputError
from daq.review.reviewer import CampaignReviewer
from daq.storage.campaign import wall_time
from daq.strict_json import dumps
from tests.support.processes import wait_for

CONNECTED = LinkState(connected=True, problem=None)


def viewing(processes, scene):
    """`scene` is given the subscriber, what it has heard, and a plain client that plays the daemon."""
    port, heard = processes.mosquitto().port, []
    daemon, viewer = processes.listen(port), Subscriber(lambda: Address("127.0.0.1", port), heard.append)

    async def watch(_):
        task = asyncio.create_task(viewer.run())
        try:
            await asyncio.to_thread(wait_for, lambda: CONNECTED in heard)
            await scene(viewer, heard, daemon)
        finally:
            await loop.cancel(task)

    loop.run(watch)


def test_what_is_damaged_is_passed_over_and_what_is_new_is_left_out(processes):
    runs = CampaignReviewer.of_folder(Path(__file__).parents[1] / "stored/format-1/campaign").runs()
    later = runs.to_json()
    later["history"].append({"event": "correct", "at": wall_time()})
    rest = PhaseChange(time=2.0, phase="rest")

    async def scene(_, heard, daemon):
        daemon.client.on_message = None  # it would parse what it sends
        for kind in ("status", "samples", "live", "phase", "verdict", "runs", "rig", "notice"):
            for damaged in (b"", b"\xff", b"[1]", b"{}", b'{"time": "soon", "history": 1}', b"[" * 5000):
                daemon.client.publish(f"pmm/v1/{kind}", damaged, 1)
        daemon.client.publish("pmm/v1/runs", json.dumps(later), 1)
        daemon.client.publish("pmm/v1/phase", json.dumps(rest.to_json() | {"later": 1}), 1)
        await asyncio.to_thread(wait_for, lambda: rest in heard)
        assert heard == [CONNECTED, runs.normalised(), rest]

    viewing(processes, scene)


def test_a_reply_that_cannot_be_read_is_said_to_be_so(processes):
    idle = {"source": None, "channels": {}, "chosen": None, "devices": {}, "disk_free": None}
    status = Status(
        at=wall_time(), state="running", campaign="c", began=wall_time(), stream=1,
        recorder=RecorderStatus(run=None, problem=None), **idle,
    )  # fmt: skip

    async def scene(viewer, heard, daemon):
        daemon.client.publish("pmm/v1/status", dumps(status), 1)
        await asyncio.to_thread(wait_for, lambda: status in heard)
        asking = asyncio.create_task(viewer.ask(commands.Zero()))
        [asked] = await asyncio.to_thread(wait_for, lambda: daemon.of("command"))
        reply = {"id": asked["id"], "ok": True, "message": "Done.", "time": 1.0}
        daemon.client.publish(f"pmm/v1/reply/{asked['client']}", json.dumps(reply), 1)
        with pytest.raises(InputError, match=r"has acted, but its answer cannot be read.*values"):
            await asking

    viewing(processes, scene)
