"""The two ways in which a question gets no answer."""


class SpecError(ValueError):
    """Bad input. `line` and `column` are its place in the spec, from 1, and `help` says what to write instead."""

    def __init__(self, message: str, line: int | None = None, column: int | None = None, help: str | None = None):
        super().__init__(message, line, column, help)
        self.message = message
        self.line = line
        self.column = column
        self.help = help

    def __str__(self) -> str:
        place = "" if self.line is None else f"line {self.line}: "
        advice = "" if self.help is None else f"; {self.help}"
        return place + self.message + advice


class Undecided(Exception):
    """Neither the claim nor its opposite could be proved."""
