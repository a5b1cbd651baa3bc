"""The lines that the formatter writes, into which the author's comments fall as their places go by."""

from collections import deque
from collections.abc import Iterable

from sapengine.language.syntax import Span

INDENT = "  "


class Page:
    def __init__(self, text: str, comments: Iterable[Span]) -> None:
        self._text, self._comments = text, deque(comments)
        self._pieces: list[str] = []
        self._commented_out = False  # The line ends in a # comment.
        self.column = 0

    def text(self) -> str:
        return "".join(self._pieces).lstrip("\n") + "\n"

    def write(self, text: str) -> None:
        self._pieces.append(text)
        self.column = len(text) - text.rfind("\n") - 1 if "\n" in text else self.column + len(text)

    def has_comment_before(self, position: int) -> bool:
        return bool(self._comments) and self._comments[0].start < position

    def comments_in_line(self, position: int, depth: int) -> None:
        """Write the comments that stand before `position` in the middle of a value."""
        while self.has_comment_before(position):
            self.write("" if self._pieces[-1].endswith(" ") else " ")
            self._write_comment()
            if self._commented_out:
                self._new_line(depth)
            else:
                self.write(" ")

    def begin_line(self, position: int, depth: int, gap: bool | None = None) -> None:
        """Begin the line for what stood at `position`, after the comments before it.

        A paragraph break is kept where the author had one, except that `gap` may settle the first.
        """
        gap = self.comments_between_lines(position, depth, gap)
        self._new_line(depth, self._line_ends_before(position) > 1 if gap is None else gap)

    def closing_line(self, position: int, depth: int, gap: bool | None = None) -> None:
        """Begin the line for the closing bracket at `position`; comments before it stay with the contents."""
        self.comments_between_lines(position, depth + 1, gap)
        self._new_line(depth)

    def comments_between_lines(self, position: int, depth: int, gap: bool | None) -> bool | None:
        """Each stays at the end of a line, or on its own. Returns `gap`, unless a comment has used it."""
        while self.has_comment_before(position):
            line_ends = self._line_ends_before(self._comments[0].start)
            if line_ends or self._commented_out or not self._pieces:
                self._new_line(depth, line_ends > 1 if gap is None else gap)
                gap = None
            else:
                self.write("  ")
            self._write_comment()
        return gap

    def _write_comment(self) -> None:
        comment = self._comments.popleft().text.rstrip()
        self.write(comment)
        self._commented_out = comment.startswith("#")

    def _new_line(self, depth: int, gap: bool = False) -> None:
        self.write("\n" * (1 + gap) + INDENT * depth)
        self._commented_out = False

    def _line_ends_before(self, position: int) -> int:
        start = position
        while start and (self._text[start - 1].isspace() or self._text[start - 1] in ";\u200b\ufeff"):
            start -= 1
        return self._text.count("\n", start, position)
