"""LabVIEW, catman, MATLAB and HDF5 files, each made here, sound and damaged."""

import struct

import h5py
import numpy as np
import pytest
from nptdms import ChannelObject, TdmsWriter
from scipy.io import savemat

from daq.errors import InputError
from daq.files import limits
from daq.files.readers import read_table
from daq.files.table import Hints

TIME = np.arange(200) / 50
FX, SPEED = np.sin(TIME).round(4), 1 + TIME.round(2)


def lvm(path, mark="\t", decimal=".", stamped=True, segments=1):
    lines = [
        "LabVIEW Measurement\t",
        f"Separator\t{'Tab' if mark == chr(9) else 'Comma'}",
        "Decimal_Separator\t.",
        "***End_of_Header***\t",
    ]
    for part in np.array_split(np.arange(200), segments):
        lines += [
            "\t",
            "Channels\t2\t",
            "Y_Unit_Label\tN\tm/s",
            "X0\t0.0\t0.0",
            "Delta_X\t0.02\t0.02",
            "***End_of_Header***\t",
        ]
        lines += [
            "X_Value\tFx\tSpeed\tComment",
            *(
                f"{TIME[n] if stamped else ''}\t{FX[n]}\t{SPEED[n]}" + "\tok" * (n == 3)
                for n in part.tolist()
            ),
        ]
    path.write_bytes("\r\n".join([*lines, ""]).replace(".", decimal).replace("\t", mark).encode())


def catman(path, precision=0, fx=FX):
    def text(words, size="<h"):
        return struct.pack(size, len(words)) + words.encode("cp1252")

    head, body = text("a comment") + text(" ") * 32 + struct.pack("<hi3ii", 3, 0, 0, 0, 0, 0), b""
    for name, unit, values, form in (
        ("Time 1", "s", TIME, 0),
        ("Fx", "N", fx, precision),
        ("Speed", "m/s", SPEED, 0),
    ):
        extended = struct.pack("<2d", 0, 20.0) + bytes(124) + bytes([form]) + bytes(7)
        head += struct.pack("<hi", 0, len(values)) + text(name) + text(unit) + text("°") + bytes(12)
        head += (
            struct.pack("<i", 148) + extended + bytes([0, 0, 2]) + bytes(18) + text("") + text("sensor", "<i")
        )
        scaled = (
            struct.pack("<2d", -1, 1) + np.round((values + 1) / 2 * 32767).clip(0).astype("<u2").tobytes()
        )
        body += scaled if form == 2 else values.astype("<f4" if form else "<f8").tobytes()
    path.write_bytes(struct.pack("<hi", 5012, 6 + len(head)) + head + body)


def mat(path, **variables):
    savemat(path, variables, appendmat=False)


def hdf5(path, kind="groups"):
    with h5py.File(path, "w", userblock_size=512 * (kind == "matlab")) as file:
        if kind == "groups":
            file.create_dataset("run/t", data=1000 * TIME).attrs["units"] = "ms"
            file.create_dataset("run/loads/Fx", data=FX).attrs["units"] = np.bytes_("N")
            file["run/Speed"], file["run/loop"], file["far"] = (
                SPEED,
                h5py.SoftLink("/run"),
                h5py.ExternalLink("none.h5", "/"),
            )
        elif kind == "records":
            file["log"] = np.rec.fromarrays([TIME, FX, SPEED], names="time,Fx,Speed")
        elif kind == "matrix":
            file.create_dataset("samples", data=np.column_stack([FX, SPEED])).attrs.update(
                {"columns": ["Fx", "Speed"], "fs": 50}
            )
        else:
            for name, values in (("time", TIME), ("Fx", FX), ("Speed", SPEED)):
                file.create_dataset(name, data=values[None]).attrs["MATLAB_class"] = np.bytes_("double")
            file.create_dataset("note", data=np.array([[104], [105]], "u2")).attrs["MATLAB_class"] = (
                np.bytes_("char")
            )


def tdms(path, clock):
    stamps = np.datetime64("2026-12-21") + (TIME * 1e6).round().astype("timedelta64[us]") if clock else TIME
    with TdmsWriter(path) as writer:
        writer.write_segment(
            [ChannelObject("g", *each) for each in (("Time", stamps), ("Fx", FX), ("Speed", SPEED))]
        )


MAKERS = {
    "lvm": lvm,
    "lvm with decimal commas and no X": lambda path: lvm(path, decimal=",", stamped=False),
    "lvm with commas in segments": lambda path: lvm(path, ",", stamped=False, segments=3),
    "catman": catman,
    "catman in 4 bytes": lambda path: catman(path, 1),
    "catman in 2 bytes": lambda path: catman(path, 2),
    "mat vectors": lambda path: mat(path, Fx=FX, t=TIME, Speed=SPEED[:, None], note="hello", mass=82.5),
    "mat struct with a rate": lambda path: mat(path, run={"Fx": FX, "Speed": SPEED}, fs=50),
    "mat matrix with names": lambda path: mat(
        path, data=np.column_stack([TIME, FX, SPEED]), names=np.array(["Time", "Fx", "Speed"], object)
    ),
    **{
        f"hdf5 {kind}": lambda path, kind=kind: hdf5(path, kind)
        for kind in ("groups", "records", "matrix", "matlab")
    },
    "tdms with a time channel": lambda path: tdms(path, False),
    "tdms with time stamps": lambda path: tdms(path, True),
}


@pytest.mark.parametrize("name", MAKERS)
def test_the_format_is_told_from_the_content(tmp_path, name):
    MAKERS[name](tmp_path / "run.txt")
    table = read_table(tmp_path / "run.txt", Hints())
    assert (sorted(each.name for each in table.columns), table.warnings) == (["Fx", "Speed"], [])
    fx, speed = table.find("fx"), table.find("speed")
    assert fx.time is speed.time
    assert np.array([fx.time, fx.values, speed.values]) == pytest.approx(
        np.array([TIME, FX, SPEED]), abs=4e-5
    )
    assert fx.unit == ("N" if name.startswith(("lvm", "catman", "hdf5 groups")) else None)


@pytest.mark.parametrize("name", MAKERS)
def test_a_file_that_is_cut_off_is_refused_or_read_as_far_as_it_goes(tmp_path, name):
    MAKERS[name](path := tmp_path / "run")
    whole = path.read_bytes()
    for size in np.linspace(9, len(whole) - 30, 25).astype(int):
        path.write_bytes(whole[:size])
        try:
            values = read_table(path, Hints()).find("fx").values
        except InputError as error:
            assert str(error).startswith(str(path))
        else:
            assert values == pytest.approx(FX[: len(values)], abs=4e-5)


def test_catmans_overflow_is_no_value(tmp_path):
    catman(tmp_path / "run.bin", fx=np.where(TIME == 1, -1e6, FX))
    table = read_table(tmp_path / "run.bin", Hints())
    assert (np.isnan(table.find("fx").values[50]), table.find("fx").overloads.tolist()) == (True, [1])
    assert "1 samples of 'Fx' are overflows" in table.warnings[0]


def test_a_small_file_that_declares_a_vast_array_is_refused(tmp_path):
    with h5py.File(tmp_path / "run.h5", "w") as file:
        file.create_dataset("fx", (limits.VALUES * 100,), float, chunks=(1000,))
    with pytest.raises(InputError, match="more than 500,000,000 values"):
        read_table(tmp_path / "run.h5", Hints())
