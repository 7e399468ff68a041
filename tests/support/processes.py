"""Real processes and a real MQTT client for the tests. Every server binds to loopback."""

import contextlib
import json
import os
import shutil
import socket
import subprocess
import sys
import time

import pytest
from paho.mqtt import client as paho

PMM = [sys.executable, "-m", "daq"]


def wait_for(condition, what="the condition", seconds=60):
    """The limit only keeps a broken test from hanging; no test measures time with it."""
    end = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < end, f"gave up waiting for {what}"
        time.sleep(0.02)
    return found


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Listener:
    """A plain paho client, as a lab's own program would be."""

    def __init__(self, port, username=None, password=None):
        self.messages, self.refused, subscribed = [], [], []
        self.client = paho.Client(paho.CallbackAPIVersion.VERSION2)
        self.client.username_pw_set(username, password)
        self.client.on_connect = lambda c, _, __, code, ___: (
            self.refused.append(code) if code.is_failure else c.subscribe("#", 1)
        )
        self.client.on_disconnect = lambda *_: subscribed or self.refused.append("closed")
        self.client.on_subscribe = lambda *_: subscribed.append(True)
        self.client.on_message = lambda _, __, m: self.messages.append((m.topic, json.loads(m.payload)))
        self.client.reconnect_delay_set(0.1, 0.1)
        self.client.connect("127.0.0.1", port)
        self.client.loop_start()
        wait_for(lambda: subscribed or self.refused, "the subscription")

    def of(self, kind):
        return [payload for topic, payload in list(self.messages) if topic.endswith(f"/v1/{kind}")]

    def close(self):
        self.client.disconnect()
        self.client.loop_stop()
        self.client.__del__()  # paho closes its wake-up sockets nowhere else


class Processes(contextlib.ExitStack):
    def __init__(self, folder):
        super().__init__()
        self.folder = folder

    def start(self, *command, environment=None):
        """The process, with `output()` for all that it has printed."""
        log = self.folder / f"output-{time.monotonic_ns()}.txt"
        env = {key: value for key, value in (os.environ | (environment or {})).items() if value is not None}
        with log.open("wb") as file:
            process = subprocess.Popen(
                list(map(str, command)), stdout=file, stderr=file, env=env | {"PYTHONUTF8": "1"}
            )
        process.output = lambda: log.read_text(encoding="utf-8", errors="replace")
        self.callback(process.wait)
        self.callback(process.kill)
        return process

    def pmm(self, *arguments, environment=None):
        return self.start(*PMM, *arguments, environment=environment)

    def mosquitto(self, port=None, settings=None):
        program = shutil.which("mosquitto", path=os.environ["PATH"] + os.pathsep + "/usr/sbin")
        if program is None:
            pytest.skip("Mosquitto is not installed")
        port, config = port or free_port(), self.folder / "mosquitto.conf"
        config.write_text(settings or f"listener {port} 127.0.0.1\nallow_anonymous true\n")
        process = self.start(program, "-c", config)
        process.port = port
        wait_for(lambda: listening(port), "Mosquitto")
        return process

    def listen(self, *address):
        return self.enter_context(contextlib.closing(Listener(*address)))

    def listen_to_campaign(self, campaign):
        address = json.loads(
            wait_for(lambda: (campaign / "broker.json").exists() and campaign / "broker.json").read_text()
        )
        return self.listen(address["port"], address["username"], address["password"])
