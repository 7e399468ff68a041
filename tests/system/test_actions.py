"""The engineer's actions through a running daemon, from the command line and a plain MQTT client."""

import json
from datetime import UTC, datetime, timedelta

import pytest

from tests.support.actions import done
from tests.support.helpers import STATIC, log_of, pmm, simulated_setup
from tests.support.processes import wait_for


@pytest.mark.parametrize("broker", ["embedded", "mosquitto"])
def test_actions_go_through_a_running_daemon(processes, tmp_path, campaign, broker):
    folder, setup = tmp_path / "c", simulated_setup(tmp_path, STATIC | {"rest": 1500}, pace=20)
    port = processes.mosquitto().port if broker == "mosquitto" else None
    place = ["--broker", f"mqtt://127.0.0.1:{port}"] if port else []
    serve = processes.pmm(
        "serve", "--setup", setup, "--plan", campaign.parent / "plan.csv", "--campaign", folder, *place
    )
    client, place = (
        processes.listen(port) if port else processes.listen_to_campaign(folder),
        place or ["--campaign", folder],
    )
    wait_for(lambda: any(each["time"] > 5 for each in client.of("live")))
    zero = done("zero", *place)["values"]
    assert wait_for(lambda: client.of("live")[-1]["channels"]["fx"]["zero"]) == zero["fx"]
    done("choose", "sway", *place)
    wait_for(lambda: client.of("status")[-1]["chosen"] == "sway")
    assert done("start", *place)["run"] == 1
    done("note", "By hand", "--run", 1, "--name", "B", *place)
    done("stop", *place)
    done("override", 1, "flagged", "--name", "B", "--reason", "Only a trial", *place)
    refused = pmm("stop", *place)
    assert (refused.status, refused.err) == (2, "No run is under way.\n")
    [run] = wait_for(lambda: [each for each in client.of("runs")[-1]["runs"] if each["override"]])
    assert (run["condition"], run["verdict"], run["automatic_verdict"]) == ("sway", "flagged", "rejected")
    assert done("runs", folder)["runs"][0]["remarks"][0]["text"] == "By hand"
    wanted = ["zero", "choose", "run_started", "start", "note", "verdict", "stop", "override"]
    assert [entry["event"] for entry in log_of(folder)][1:] == wanted

    def send(key, topic="command", seconds=30, **fields):
        expires = (datetime.now(UTC) + timedelta(seconds=seconds)).isoformat()
        message = {"id": key, "client": "lab", "expires": expires, "action": "note", "text": "Once"} | fields
        count = len(client.of("reply/lab"))
        client.client.publish(f"pmm/v1/{topic}", json.dumps(message), 1)
        return wait_for(lambda: client.of("reply/lab")[count:])[0]

    for rubbish in ("[1]", "{}", json.dumps({"client": "a/#", "text": "x" * 20_000})):
        client.client.publish("pmm/v1/command", rubbish, 1)
    assert send("a") == send("a") == {"id": "a", "ok": True, "message": "The note is logged."}
    assert "expired" in send("b", seconds=-1)["message"]
    assert "belongs on the topic command" in send("c", "request")["message"]
    assert "unknown key 'file'" in send("d", file="setup.toml")["message"]
    assert "no action 'erase'" in send("e", action="erase")["message"]
    assert [entry["event"] for entry in log_of(folder)][1:] == [*wanted, "note"]
    assert (serve.poll(), "Traceback" in serve.output()) == (None, False)
