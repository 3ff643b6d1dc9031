"""The errors that Calque raises. Every message is fit to show to a user."""


class CalqueError(Exception):
    """A problem with the input or the base, with its remedy."""


class InputError(CalqueError):
    """A file or a text that cannot be used. Names the file, line and column where they are known."""

    problem: str
    file: str | None
    line: int | None
    column: int | None

    def __init__(
        self, problem: str, file: str | None = None, line: int | None = None, column: int | None = None
    ) -> None:
        super().__init__(problem, file, line, column)
        self.problem = problem
        self.file = file
        self.line = line
        self.column = column

    def __str__(self) -> str:
        place = [self.file, self.line and f"line {self.line}", self.column and f"column {self.column}"]
        where = ", ".join(str(part) for part in place if part)
        return f"{where}: {self.problem}" if where else self.problem


class StoreError(CalqueError):
    """A knowledge base that is missing, locked, damaged or cannot be written."""


class Cancelled(CalqueError):
    """The user stopped the work; nothing of it was stored."""
