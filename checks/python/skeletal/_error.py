"""The package's one exception."""


class Error(ValueError):
    """Bad input, or an expression that could not be evaluated. It has the command's message."""

    __module__ = "skeletal"
