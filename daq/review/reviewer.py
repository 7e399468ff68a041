"""The actions on finished runs. The daemon has a desk, and so has a viewer while no daemon runs."""

from abc import ABC, abstractmethod
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from daq.bus import commands
from daq.config.condition import Plan
from daq.config.setup import Setup
from daq.engine.offline import Stream, judge
from daq.errors import InputError
from daq.plan import choose
from daq.review import cutting, detail, overview
from daq.review.queue import queue
from daq.storage.campaign import Campaign
from daq.storage.ledger import Ledger
from daq.storage.recording import read_head
from daq.storage.streams import open_stream
from daq.strict_json import Json
from daq.uncertainty.repeats import is_repeat

REPEATS = 8  # the most that are compared
HISTORY = 200  # amendments in the overview


class Reviewer(ABC):
    def __init__(self, ledger: Ledger, problems: list[str]) -> None:
        self.ledger, self.problems = ledger, problems
        self.plan: Plan = ()
        self.rig: Json = {}
        self.setup: Setup | None = None

    def use(self, setup: Setup, plan: Plan) -> None:
        self.setup, self.plan, self.rig = setup, plan, overview.rig(setup, plan)

    def runs(self) -> Json:
        results = self.ledger.results
        doubtful = frozenset(each["id"] for each in self.rig.get("plan", ()) if each["verdict"] == "rejected")
        return {
            "runs": [overview.summary(each) for each in results],
            "queue": queue(self.plan, results, doubtful),
            "history": self.ledger.history[-HISTORY:],
        }

    def handle(self, action: commands.Action) -> Json:
        match action:
            case commands.Fetch(run=run, live=live):
                parts = self.ledger.completed(self.ledger.parts(run))
                return {"run": run, **detail.detail(self._stream(run), parts, live)}
            case commands.Repeats(run=run, part=part):
                return {"repeats": self._repeats(self._part(run, part))}
            case commands.Note(run=run):
                if run:
                    self._check_run(run)
                self._amend(action)
                return {"message": f"The note is logged{f' with run {run}' if run else ''}."}
            case commands.Override(run=run, part=part, verdict=verdict):
                automatic = self._part(run, part or 1)["automatic_verdict"]
                self._amend(action)
                return {
                    "message": f"Run {run} is now {verdict}. Its automatic verdict, {automatic}, is kept."
                }
            case commands.Rejudge():
                return self._rejudge(action)
        raise InputError(f"No daemon is reading the devices, so there is no {commands.name_of(action)}.")

    @abstractmethod
    def _stream(self, run: int) -> Stream: ...

    @abstractmethod
    def _log(self, event: str, details: Json) -> Json:
        """Store an amendment, and give it back as it will be read."""

    def _check_run(self, run: int) -> None:
        self._part(run, 1)

    def _amend(self, action: commands.Command, **more: object) -> None:
        self.ledger.amend(self._log(commands.name_of(action), action.model_dump(mode="json") | more))

    def _part(self, run: int, part: int) -> Json:
        parts = self.ledger.parts(run)
        if not parts:
            raise InputError(f"There is no judged run {run}.")
        if part > len(parts):
            raise InputError(f"Run {run} has {len(parts)} condition{'s' * (len(parts) > 1)}, not {part}.")
        return parts[part - 1]

    def _rejudge(self, action: commands.Rejudge) -> Json:
        parts, window = self.ledger.parts(action.run), action.window
        self._part(action.run, action.part or 1)
        if len(parts) > 1 and not (action.part or window):
            raise InputError(f"Run {action.run} has {len(parts)} conditions. Give the part, or a window.")
        old = parts[action.part - 1] if action.part else _nearest(parts, window or parts[0]["at_speed"])
        stream = self._stream(action.run)
        intent = replace(stream.context.intent, window=window)
        if action.condition:
            known = {each.id: each for each in (*intent.plan, *self.plan)}
            chosen = choose(tuple(known.values()), action.condition)
            intent = replace(
                intent,
                chosen=chosen,
                window=window or (tuple(old["window"]) if len(parts) > 1 and old["window"] else None),
            )
        found = judge(
            replace(stream, name=f"Run {action.run}", context=replace(stream.context, intent=intent))
        )
        if not found:
            raise InputError(f"The recording of run {action.run} holds no run.")
        result = _nearest(found, window or old["at_speed"])
        self._amend(action, part=old["part"], verdict=result["verdict"], result=result)
        reason = f" {result['reason']['id']}: {result['reason']['message']}" if result["reason"] else ""
        ended = f" This ends the override by {old['override']['name']}." if old["override"] else ""
        message = f"Run {action.run} is judged again, and {result['verdict']}.{ended}{reason}"
        return {"message": message, "result": self._part(action.run, old["part"])}

    def _repeats(self, own: Json) -> list[Json]:
        alike = [each for each in self.ledger.results if is_repeat(each, own)]
        nearest = sorted(alike, key=lambda each: abs(each["run"] - own["run"]))[:REPEATS]
        return [
            overview.summary(each) | {"loads": detail.curves(self._stream(each["run"]), each)}
            for each in alike
            if any(each is other for other in nearest)
        ]


def _nearest(results: list[Json], span: tuple[float, float]) -> Json:
    middle = sum(span) / 2
    return min(results, key=lambda each: max(each["at_speed"][0] - middle, middle - each["at_speed"][1]))


class CampaignReviewer(Reviewer):
    """Whoever amends through it must own the campaign."""

    def __init__(self, campaign: Campaign) -> None:
        super().__init__(*Ledger.of(campaign))
        self._campaign = campaign

    @classmethod
    def of_folder(cls, folder: Path) -> "CampaignReviewer":
        """With the setup and the plan that were last recorded."""
        campaign = Campaign(folder)
        desk = cls(campaign)
        for path in campaign.latest_files():
            with suppress(InputError):
                context = read_head(path).context
                desk.use(context.setup, context.intent.plan)
                break
        return desk

    def handle(self, action: commands.Action) -> Json:
        if not isinstance(action, commands.Cut):
            return super().handle(action)
        condition = choose(self.plan, action.condition) if action.condition else None
        made = cutting.cut(self._campaign, action.start, action.end, condition, self.ledger.results)
        number, results = made.number, made.results
        self._log("cut", action.model_dump(mode="json") | {"run": number})
        self.ledger.add(results)
        verdicts = " and ".join(each["verdict"] for each in results) or "holds no run"
        message = f"Run {number} is cut from the spool: {verdicts}."
        for run in made.overlaps:
            if any(each["verdict"] != "rejected" for each in self.ledger.parts(run)):
                message += f" Run {run} has these samples too, and both count until one is overridden."
        return {"message": message, "run": number, "runs": results}

    def _check_run(self, run: int) -> None:
        if not self._campaign.recording(run).exists():  # a note may be about the run under way
            raise InputError(f"There is no run {run}.")

    def _stream(self, run: int) -> Stream:
        self._check_run(run)
        return open_stream(self._campaign.recording(run))

    def _log(self, event: str, details: Json) -> Json:
        try:
            return self._campaign.log(event, details)
        except OSError as error:
            raise InputError(f"The log cannot be written, so nothing was done: {error.strerror}.") from None
