"""The two ways in which spindleshop fails."""


class InputError(ValueError):
    """Bad input. The message is one line that gives the place, the value and the remedy."""


class DefectError(RuntimeError):
    """A solver contradicted the validator or a proven bound, so its result must not be used."""
