"""Reading goes on after a mistake, so that one pass finds them all; but not without end."""

from collections.abc import Iterable

from sapengine.diagnostics import Diagnostic, InputError, Place, error

MOST_ERRORS = 500


class AlreadyReported(Exception):
    """This value depends on one whose mistake has been reported. Saying more would only add noise."""


class Mistakes:
    """The errors and warnings of one plan. Adding an error past the limit raises them."""

    def __init__(self) -> None:
        self._found: dict[Diagnostic, None] = {}
        self.errors = 0

    def add(self, *diagnostics: Diagnostic) -> None:
        for diagnostic in diagnostics:
            if diagnostic.severity == "error" and diagnostic not in self._found:
                if self.errors == MOST_ERRORS:
                    message = f"reading stopped at the limit of {MOST_ERRORS} errors"
                    stop = error("limit", message, Place(diagnostic.file), "mend these, and check the plan again")
                    raise InputError(*self.in_order(), stop)
                self.errors += 1
            self._found[diagnostic] = None

    def extend(self, diagnostics: Iterable[Diagnostic]) -> None:
        for diagnostic in diagnostics:
            self.add(diagnostic)

    def in_order(self) -> list[Diagnostic]:
        return sorted(self._found, key=lambda found: (found.line or 0, found.column or 0, found.message))
