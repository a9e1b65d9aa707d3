"""The exceptions. Their messages are those of the command line."""


class Error(Exception):
    """What all errors of Coppice derive from."""

    __module__ = "coppice"


class CaseError(Error, ValueError):
    """The input is wrong or ambiguous. The message says where, what, and how to mend it."""

    __module__ = "coppice"


class SolutionError(Error, RuntimeError):
    """The solution failed, or memory ran out. The message says when, where and what to try."""

    __module__ = "coppice"


class OutputError(Error, OSError):
    """A file cannot be written, or another run is using its folder."""

    __module__ = "coppice"
