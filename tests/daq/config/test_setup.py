"""The setup file: what it accepts, and what it says about a mistake."""

import pytest

from daq.config.setup import load_setup
from daq.daemon.devices import live_source
from daq.errors import InputError

FORCE = '[channels.fx]\nrole = "force_x"\n'
DEVICE = '[devices.a]\ndriver = "simulator"\nrate = 50\nruns = [{ speed = 1 }]\n'


def setup_of(folder, text, encoding="utf-8"):
    (folder / "rig.toml").write_bytes(text.encode(encoding))
    return load_setup(folder / "rig.toml")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_setup_in_any_of_notepads_encodings(tmp_path, encoding):
    text = '[model]\r\nname = "Måløy"\r\ndraft = { value = 0.132, u95 = 0.001 }\r\n' + FORCE
    model = setup_of(tmp_path, text, encoding).model
    assert (model.name, model.draft.value, model.draft.u95) == ("Måløy", 0.132, 0.001)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[tank\n", r"not valid TOML.*line 1"),
        ("[tank]\nwidth = 3\n", "channels: is required"),
        ("[tank]\nwidht = 3\n" + FORCE, "tank: unknown key 'widht'. Did you mean 'width'"),
        ("[tnak]\n" + FORCE, "unknown key 'tnak'. Did you mean 'tank'"),
        ('[tank]\nwidth = "3"\n' + FORCE, "tank.width: should be a valid number, not '3'"),
        ("[tank]\ndepth = nan\n" + FORCE, "tank.depth: should be a finite number"),
        ("[model]\nlength = 3048\n" + FORCE, "model.length: should be above 0 and at most 50 m"),
        ('[channels.fx]\nrole = "drag"\n', "channels.fx.role: should be 'force_x'"),
        (FORCE + "gain = 0\n", "channels.fx: a gain of 0"),
        (FORCE + "range = [5, -5]\n", r"channels.fx: range should be \[lowest, highest\]"),
        (FORCE + "filter = { order = 2 }\n", "channels.fx.filter.cutoff: is required"),
        ('[channels.a]\nrole = "yaw"\n[channels.b]\nrole = "yaw"\n', "a and b both have the role 'yaw'"),
        ('[channels.a]\nrole = "crank_sin"\n', "crank_sin and crank_cos go together"),
        ('[balance]\nchannels = ["fx"]\nmatrix = [[1, 0]]\n' + FORCE, "balance: the matrix should have"),
        ('[balance]\nchannels = ["fy"]\nmatrix = [[1]]\n' + FORCE, "'fy' is no force channel"),
        (DEVICE + FORCE + 'device = "b"\n', "channels.fx.device: there is no device 'b'"),
        (FORCE, r"there is no \[devices.NAME\] table"),
        (DEVICE.replace("simulator", "simulater") + FORCE, "devices.a.driver: .*Did you mean 'simulator'"),
        (DEVICE + "sede = 1\n" + FORCE, "devices.a: unknown key 'sede'. Did you mean 'seed'"),
        (DEVICE.replace("rate = 50\n", "") + FORCE, "devices.a.rate: is required"),
        (DEVICE + DEVICE.replace(".a", ".b") + FORCE, "channels.fx.device: is required"),
        (DEVICE + FORCE + 'unit = "mm"\n', "is in mm, but channels.fx is a force_x"),
    ],
)  # fmt: skip
def test_a_mistake_names_the_file_the_key_and_the_cause(tmp_path, text, words):
    with pytest.raises(InputError, match=rf"rig\.toml: .*{words}"):
        live_source(setup_of(tmp_path, text), None, None)


def test_gauges_add_up_with_their_lever_arms_and_cross_talk(tmp_path):
    text = (
        '[balance]\nchannels = ["fore", "x"]\nmatrix = [[1, 0.1], [0, 1]]\n[channels]\n'
        'fore = { role = "force_y", x = 2 }\naft = { role = "force_y", x = -1 }\n'
        'x = { role = "force_x", y = 0.5 }'
    )
    assert setup_of(tmp_path, text).load_weights() == {
        "X": {"x": 1},
        "Y": {"aft": 1, "fore": 1, "x": 0.1},
        "N": {"aft": -1, "fore": 2, "x": pytest.approx(0.2 - 0.5)},
    }
