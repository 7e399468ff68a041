"""Recovering a run that a crash left unfinished."""

import os
from itertools import count
from pathlib import Path

from daq.engine.offline import judge
from daq.errors import InputError
from daq.files import cells
from daq.results.log import RecoveredEntry
from daq.results.result import RecordedResult
from daq.storage.campaign import Campaign, recorded, wall_time
from daq.storage.recording import read_head
from daq.storage.segments import whole_segments
from daq.storage.streams import open_stream


def recover(campaign: Campaign) -> list[str]:
    """Judge every recording that has no result. Gives what the engineer should be told."""
    told = []
    for path in campaign.unjudged():
        number = int(path.stem)
        try:
            kept = _mend(campaign, path)
            results = judge_stored(campaign, number)
            campaign.log(RecoveredEntry(at=wall_time(), run=number, damaged=kept.name if kept else None))
        except (InputError, OSError) as error:
            told.append(f"Run {number} was left unfinished, and cannot be recovered: {error}")
            continue
        verdicts = " and ".join(each.verdict for each in results) or "holds no run"
        original = f" The damaged original is {kept}." if kept else ""
        told.append(f"Run {number} was left unfinished. It is recovered: {verdicts}.{original}")
    return told


def _mend(campaign: Campaign, path: Path) -> Path | None:
    """A torn file is put aside, and its whole segments take its place, for any program to read."""
    read_head(path)  # a newer format is left alone
    data = cells.read_bytes(path)
    whole = whole_segments(data)
    if len(whole) == len(data):
        return None
    folder, draft = campaign.folder / "damaged", path.with_suffix(".tdms.part")
    folder.mkdir(exist_ok=True)
    kept, copies = folder / path.name, count(1)
    while kept.exists():
        kept = folder / f"{path.stem}-{next(copies)}.tdms"
    for target, content in ((kept, data), (draft, whole)):
        with target.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
    draft.replace(path)
    return kept


def judge_stored(campaign: Campaign, number: int) -> list[RecordedResult]:
    path = campaign.recording(number)
    about, stream = read_head(path).about, open_stream(path)
    end = max(float(block.time[-1]) for block in stream.blocks)
    results = recorded(judge(stream), number, about.began, end)
    campaign.save(number, results)
    return results
