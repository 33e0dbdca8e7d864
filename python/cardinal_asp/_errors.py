"""Exceptions and warnings, each with its place in the input if it has one."""


class _Located(Exception):
    def __init__(
        self,
        message: str,
        cause: str | None = None,
        file: str | None = None,
        line: int | None = None,
        column: int | None = None,
        hint: str | None = None,
    ) -> None:
        super().__init__(message.removeprefix("error: ").removeprefix("warning: "))
        self.cause = message if cause is None else cause
        self.file = file
        self.line = line
        self.column = column
        self.hint = hint


class Error(_Located):
    """The base of the package's exceptions.

    `cause` says what is wrong. `file`, `line`, `column` and `hint` are None where there is none.
    """


class InputError(Error):
    """A program or a goal is unreadable, wrong, or beyond a limit."""


class PropagatorError(Error):
    """A propagator lacks a method, or broke its contract."""


class TimeLimitError(Error):
    """The time limit passed before there was an answer."""


class ProgramWarning(_Located, UserWarning):
    """Something is suspect in a program. It has the attributes of an `Error`."""
