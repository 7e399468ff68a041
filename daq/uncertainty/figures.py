"""What a result still lacks, which the campaign's other runs may give."""

from daq.results.result import Result


def lacking_slopes(result: Result) -> list[tuple[str, str]]:
    """Each load and motion whose slope its budget waits for."""
    return [
        (load, term.id.removeprefix("slope."))
        for load, coefficient in result.known_coefficients().items()
        if coefficient.budget
        for term in coefficient.budget.missing
        if term.id.startswith("slope.")
    ]


def has_known_motion(result: Result) -> bool:
    return result.budget_inputs is not None and result.budget_inputs.motion.known
