"""`pmm schema`."""

from enum import StrEnum
from typing import Annotated

from typer import Argument

from daq.strict_json import dumps


class Subject(StrEnum):
    result = "result"
    setup = "setup"


def schema(subject: Annotated[Subject, Argument(metavar="result|setup")]) -> None:
    """Print the JSON Schema of a result or of a setup."""
    from daq.api.schema import result_schema, setup_schema

    print(dumps(result_schema() if subject == Subject.result else setup_schema(), indent=True))
