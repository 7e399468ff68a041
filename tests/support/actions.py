"""Acting on a campaign from the command line."""

from tests.support.helpers import pmm


def done(*arguments):
    answer = pmm(*arguments, "--json")
    assert answer.status == 0, answer.err
    return answer.json
