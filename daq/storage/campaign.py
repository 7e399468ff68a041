"""The campaign folder. Nothing in it but the spool is ever deleted or rewritten."""

import os
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from pathlib import Path

from msgspec.structs import fields

from daq.errors import InputError
from daq.results.findings import Verdict
from daq.results.log import AMENDMENTS, Entry, StoredAmendment
from daq.results.result import RecordedResult, Result
from daq.strict_json import Document, convert, decode, dumps, loads
from daq.versions import FORMAT, check_format

_WORST_FIRST = ("rejected", "flagged", "accepted")


class _ResultFile(Document):
    format: int
    verdict: Verdict | None = None  # the worst of the runs'
    runs: list[RecordedResult]


def wall_time(at: datetime | None = None) -> str:
    return (at or datetime.now(UTC)).isoformat(timespec="milliseconds")


def numbered(folder: Path, suffix: str = "") -> list[Path]:
    """The files that are named by a number, in its order."""
    found = [path for path in folder.glob(f"*{suffix}") if path.stem.isascii() and path.stem.isdigit()]
    return sorted(found, key=lambda path: int(path.stem))


def recorded(results: Iterable[Result], number: int, began: str | None, stop: float) -> list[RecordedResult]:
    """With what they gain in a campaign. `stop` is on the sample clock, which started at `began`."""
    stopped = wall_time(datetime.fromisoformat(began) + timedelta(seconds=stop)) if began else None
    return [
        RecordedResult(**each.replace(file=f"runs/{number:04}.tdms").fields(), run=number, stopped_at=stopped)
        for each in results
    ]


class Campaign:
    def __init__(self, folder: Path) -> None:
        self.folder, self.runs, self.spool = folder, folder / "runs", folder / "spool"
        self._logging = threading.Lock()
        self._numbering = threading.Lock()
        self._issued: int | None = None

    @contextmanager
    def owned(self) -> Iterator["Campaign"]:
        """Make the folder, and keep other daemons out of it."""
        from filelock import FileLock, Timeout

        lock = FileLock(self.folder / "daemon.lock")
        try:
            for folder in (self.runs, self.spool):
                folder.mkdir(parents=True, exist_ok=True)
            lock.acquire(timeout=2)  # a note or an override may hold it for a moment
        except Timeout:
            raise InputError(f"{self.folder}: another daemon is recording into this campaign.") from None
        except OSError as error:
            raise InputError(
                f"{self.folder}: the campaign folder cannot be used: {error.strerror}."
            ) from None
        try:
            self._issued = self._last_number()
            yield self
        finally:
            lock.release()

    def check(self) -> None:
        if not self.runs.is_dir():
            raise InputError(f"{self.folder}: this is no campaign folder; it has no runs/ in it.")

    def is_served(self) -> bool:
        from filelock import FileLock, Timeout

        self.check()
        try:
            with FileLock(self.folder / "daemon.lock", timeout=0):
                return False
        except Timeout:
            return True
        except OSError:  # a folder that cannot be written has no daemon of ours
            return False

    def latest_files(self) -> list[Path]:
        """The newest first. They hold the setup and the plan that were last in use."""
        files = [*numbered(self.runs, ".tdms")[-3:], *numbered(self.spool, ".tdms")[-1:]]
        return sorted(files, key=lambda each: each.stat().st_mtime, reverse=True)

    def new_number(self) -> int:
        """The folder is looked at only once, since the disk may be stalled when a run starts."""
        with self._numbering:
            self._issued = (self._last_number() if self._issued is None else self._issued) + 1
            return self._issued

    def _last_number(self) -> int:
        return max((int(path.stem) for path in numbered(self.runs)), default=0)

    def recording(self, number: int) -> Path:
        return self.runs / f"{number:04}.tdms"

    def save(self, number: int, results: list[RecordedResult]) -> None:
        """The result appears whole or not at all."""
        verdict = min((each.verdict for each in results), key=_WORST_FIRST.index, default=None)
        path = self.recording(number).with_suffix(".json")
        draft = path.with_suffix(".json.part")
        with draft.open("w", encoding="utf-8") as file:
            file.write(dumps(_ResultFile(format=FORMAT, verdict=verdict, runs=results), indent=True))
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)

    def log(self, entry: Entry) -> None:
        line = dumps({"format": FORMAT, "at": entry.at} | entry.to_json()).encode() + b"\n"
        with self._logging, (self.folder / "log.jsonl").open("a+b") as file:
            file.seek(max(file.tell() - 1, 0))
            if file.read(1) not in (b"", b"\n"):  # a crash must not spoil the next entry too
                line = b"\n" + line
            file.write(line)
            file.flush()
            os.fsync(file.fileno())

    def amendments(self) -> tuple[list[StoredAmendment], list[str]]:
        """The log's notes, overrides and new judgements, and what kept any from being read."""
        path, entries, torn, incomplete = self.folder / "log.jsonl", [], [], []
        try:
            lines = path.read_bytes().splitlines() if path.exists() else []
        except OSError as error:
            raise InputError(f"{path}: cannot be read: {error.strerror}.") from None
        names = [f'"{event}"'.encode() for event in AMENDMENTS]
        for number, line in enumerate(lines, 1):
            if not any(name in line for name in names):
                continue
            try:
                fields = loads(line)
                check_format(path, fields["format"])
                kind = AMENDMENTS.get(fields["event"])
            except (ValueError, KeyError, TypeError):
                torn.append(f"{path}, line {number}: the entry is damaged, and is passed over.")
                continue
            try:
                if kind:
                    entries.append(convert(fields, kind))
            except ValueError:
                incomplete.append(
                    f"{self.folder}: the log's {fields['event']} of {fields.get('at')} is damaged."
                )
        return entries, torn + incomplete

    def results(self) -> tuple[list[RecordedResult], list[str]]:
        """Every stored result in order, and what kept any from being read."""
        self.check()
        results, problems = [], []
        for path in numbered(self.runs, ".json"):
            file, run = str(path.with_suffix(".tdms")), int(path.stem)
            try:
                results += [each.replace(file=file, run=run) for each in _stored(path)]
            except InputError as error:
                problems.append(str(error))
        return results, problems

    def unjudged(self) -> list[Path]:
        return [path for path in numbered(self.runs, ".tdms") if not path.with_suffix(".json").exists()]


def _stored(path: Path) -> list[RecordedResult]:
    try:
        text = path.read_bytes()
        stored = decode(text, _ResultFile)
    except OSError as error:
        cause = error.strerror or repr(error)
    except ValueError as error:
        cause = _flaw(path, text) or str(error)
    else:
        check_format(path, stored.format)
        return stored.runs
    raise InputError(f"{path}: the result is damaged ({cause}). `pmm check` can judge the .tdms again.")


def _flaw(path: Path, text: bytes) -> str | None:
    """The commonest kinds of damage in plain words. A newer format is refused as such."""
    try:
        stored = loads(text)
        check_format(path, stored["format"])
        for result in map(dict, stored["runs"]):
            if lacking := {each.name for each in fields(Result) if each.required} - result.keys():
                return f"it has no {min(lacking)}"
            if result["verdict"] not in _WORST_FIRST:
                return f"its verdict is {result['verdict']!r}"
    except (ValueError, KeyError, TypeError) as error:
        return repr(error)
    return None
