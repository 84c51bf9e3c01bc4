"""The errors and warnings of the whole project. Each message is one line that names the cause."""


class InputError(ValueError):
    """The input is wrong, or asks for something that cannot be computed."""


class LimitError(InputError):
    """The job is beyond a stated limit of size."""


class RadcorrWarning(UserWarning):
    """The result stands, but needs care."""
