"""Where a model comes from: a campaign, a table of points, a stored fit, or a setup's derivatives."""

import tomllib
from dataclasses import asdict, dataclass, replace
from pathlib import Path

import numpy as np

from daq.config.condition import Condition, Plan
from daq.config.derivatives import read_fit
from daq.config.setup import Setup, load_setup, value
from daq.errors import InputError
from daq.files import cells
from daq.manoeuvring import points
from daq.manoeuvring.fitting import fit
from daq.manoeuvring.points import Points
from daq.measure.coefficients import density
from daq.review.reviewer import CampaignReviewer
from daq.storage.campaign import Campaign
from daq.strict_json import Json

STANDING = ("accepted", "flagged")


@dataclass(frozen=True)
class Fitted:
    fit: Json
    points: Points | None = None
    setup: Setup | None = None
    problems: tuple[str, ...] = ()

    @property
    def plan(self) -> Plan:
        return tuple(Condition(**each) for each in self.fit.get("plan", ()))


def _particulars(setup: Setup) -> Json:
    return {"length": value(setup.model.length), "draft": value(setup.model.draft), "density": density(setup)}


def fitted(source: Path, model: str, setup: Setup | None, verdicts: tuple[str, ...] = STANDING) -> Fitted:
    plan: Plan = ()
    problems: list[str] = []
    if source.is_dir():
        Campaign(source).check()
        desk = CampaignReviewer.of_folder(source)
        found = points.of_results(desk.ledger.results, str(source), verdicts)
        setup, plan, problems = setup or desk.setup, desk.plan, desk.problems
    else:
        found = replace(points.of_table(source), particulars=_particulars(setup) if setup else {})
    figures: Json = fit(found, model, str(source)) | {"plan": [asdict(each) for each in plan]}
    figures["particulars"]["scale"] = setup.model.scale if setup else None
    return Fitted(figures, found, setup, tuple(problems))


def any_model(source: Path, model: str, setup: Setup | None) -> Fitted:
    """What a stored fit leaves out is filled in, so that derivatives from a paper can be typed in."""
    if source.suffix.lower() == ".toml":
        setup = load_setup(source)
        if not setup.derivatives:
            raise InputError(f"{source}: the setup has no [derivatives] table.")
        given: Json = {"derivatives": {name: {"value": each} for name, each in setup.derivatives.items()}}
        if isinstance(file := tomllib.loads(cells.read_text(source))["derivatives"], str):
            given = read_fit(source.parent / file)  # with its range and its covariance
    elif source.is_file() and cells.decoded(cells.read_bytes(source, 100)).lstrip("\ufeff \r\n\t").startswith(
        "{"
    ):
        given = read_fit(source)
    else:
        return fitted(source, model, setup)
    derivatives = {name: {"u": None} | each for name, each in given["derivatives"].items()}
    matrix = np.diag([(each["u"] or 0.0) ** 2 for each in derivatives.values()])
    known = {key: each for key, each in given.get("particulars", {}).items() if each}
    particulars = (_particulars(setup) if setup else {}) | known
    plain = {
        "model": "given",
        "range": None,
        "undetermined": {},
        "covariance": {"names": list(derivatives), "matrix": matrix},
    }
    return Fitted(plain | given | {"derivatives": derivatives, "particulars": particulars}, None, setup)
