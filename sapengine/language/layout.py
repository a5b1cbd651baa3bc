"""The one layout of a plan, from its syntax tree."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sapengine.language import syntax
from sapengine.language.page import Page
from sapengine.language.syntax import Node
from sapengine.progress import track

WIDTH = 100

# Keys are padded to a width that is fixed for each kind of block, so that no setting ever moves its neighbours.
KEY_WIDTHS = {
    "study": 8, "data": 9, "population": 5, "endpoint": 7, "hypothesis": 11, "monitoring": 11, "graph": 11, "family": 9,
}  # fmt: skip

# Keys whose values are words of the language, not names that the author chose.
WORD_KEYS = {
    "alternative", "assume", "efficacy", "estimate", "futility", "median_limits", "missing", "role", "sensitivity",
    "spending_time", "test",
}  # fmt: skip
# Elsewhere `name = value` weighs a hypothesis, except in these calls.
_CALLS_WITH_OPTIONS = ("parametric", "time_to_event")


class _Part(NamedTuple):
    """A node in a value. `is_word`: a bare name there is a word of the language. `is_option`: so is a pair's key."""

    node: Node
    is_word: bool = False
    is_option: bool = False


def lay_out(tree: syntax.Tree) -> str:
    assert tree.header
    text = tree.header.span.source.text
    page = Page(text, tree.comments)
    page.begin_line(tree.header.span.start, 0)
    page.write(f"sap {tree.header.version}")
    for block in track(tree.blocks, "Formatting the plan", len(tree.blocks)):
        _block(page, block)
    page.comments_between_lines(len(text), 0, gap=True)
    return page.text()


def _lower(name: syntax.Name) -> str:
    return name.span.text.lower() if name.span.text.isascii() else name.span.text


def _block(page: Page, block: syntax.Block) -> None:
    kind = _lower(block.heading.kind)
    page.begin_line(block.span.start, 0, gap=True)
    page.write(f"{kind} {block.heading.name.span.text} {{")
    gap: bool | None = False
    for entry in block.entries:
        assert not isinstance(entry, syntax.Broken)
        page.begin_line(entry.span.start, 1, gap)
        gap = None
        if isinstance(entry, syntax.Edge):
            key = f"{entry.source.span.text} -> {entry.target.span.text}"
        else:
            key = _lower(entry.key).ljust(KEY_WIDTHS.get(kind, 0))
        page.write(f"{key} = ")
        _write(page, _Part(entry.value, key.strip() in WORD_KEYS), 1)
    if block.entries or page.has_comment_before(block.span.end):
        page.closing_line(block.span.end, 0, gap)
    page.write("}")


def _items(node: syntax.List | syntax.Call, is_word: bool) -> list[_Part]:
    if isinstance(node, syntax.List):
        return [_Part(item, is_word) for item in node.items]
    name = _lower(node.name)
    is_word &= name != "reported"  # It takes the name of a data block.
    return [_Part(item, is_word, is_word or name in _CALLS_WITH_OPTIONS) for item in node.items]


def _brackets(node: syntax.List | syntax.Call) -> tuple[str, str]:
    return (f"{_lower(node.name)}(", ")") if isinstance(node, syntax.Call) else ("[", "]")


def _pieces(part: _Part) -> Iterator[str | _Part]:
    """What a node is made of, on one line."""
    match node := part.node:
        case syntax.Name():
            yield _lower(node) if part.is_word else node.span.text
        case syntax.Truth() | syntax.Eps():
            yield node.span.text.lower()
        case syntax.List() | syntax.Call():
            opening, closing = _brackets(node)
            yield opening
            for index, item in enumerate(_items(node, part.is_word)):
                yield from (", ", item) if index else (item,)
            yield closing
        case syntax.Pair():
            yield from (_Part(node.key, part.is_option), " = ", _Part(node.value, part.is_word))
        case syntax.Group():
            yield from ("(", _Part(node.inner), ")")
        case syntax.Unary():
            yield from ("not " if node.operator == "not" else node.operator, _Part(node.operand))
        case syntax.Binary():
            yield from (_Part(node.left), f" {node.operator} ", _Part(node.right, node.operator in ("is", "is not")))
        case syntax.Chain():
            yield _Part(node.operands[0])
            for left, operator, right in zip(node.operands, node.operators, node.operands[1:], strict=False):
                ratio = (
                    operator == "/"
                    and isinstance(left, syntax.Number | syntax.Unary)
                    and isinstance(right, syntax.Number)
                )
                yield from (operator if ratio else f" {operator} ", _Part(right))
        case _:
            yield node.span.text


def _on_one_line(part: _Part, room: int) -> str | None:
    written: list[str] = []
    waiting = [_pieces(part)]
    while waiting:
        piece = next(waiting[-1], None)
        if piece is None:
            waiting.pop()
        elif isinstance(piece, _Part):
            waiting.append(_pieces(piece))
        elif (room := room - len(piece)) < 0 or "\n" in piece:
            return None
        else:
            written.append(piece)
    return "".join(written)


def _is_logic(node: Node) -> bool:
    return isinstance(node, syntax.Chain) and node.operators[0] in ("and", "or")


def _write(page: Page, part: _Part, depth: int, hanging: bool = True) -> None:
    """On one line if it fits and holds no comment. `hanging` indents the further lines of a condition."""
    node = part.node
    page.comments_in_line(node.span.start, depth + 1)
    commented = page.has_comment_before(node.span.end)
    if not commented and (line := _on_one_line(part, WIDTH - page.column)) is not None:
        page.write(line)
    elif isinstance(node, syntax.Chain) and _is_logic(node):
        _write(page, _Part(node.operands[0]), depth + hanging)
        for operator, operand in zip(node.operators, node.operands[1:], strict=True):
            page.write(f" {operator}")
            page.begin_line(operand.span.start, depth + hanging, gap=False)
            _write(page, _Part(operand), depth + hanging)
    elif isinstance(node, syntax.Group) and (commented or _is_logic(node.inner)):
        _one_a_line(page, node, ("(", ")"), [_Part(node.inner)], depth)
    elif isinstance(node, syntax.List | syntax.Call) and (commented or node.items) and not _holds_only_a_list(node):
        _one_a_line(page, node, _brackets(node), _items(node, part.is_word), depth)
    else:
        for piece in _pieces(part):
            if isinstance(piece, str):
                page.write(piece)
            else:
                _write(page, piece, depth)


def _holds_only_a_list(node: syntax.List | syntax.Call) -> bool:
    """As in cumulative([…]), with no comment around the list, which can then wrap for both."""
    if not (isinstance(node, syntax.Call) and len(node.items) == 1 and isinstance(node.items[0], syntax.List)):
        return False
    text, inner = node.span.source.text, node.items[0].span
    return not {"#", "/"} & set(text[node.span.start : inner.start] + text[inner.end : node.span.end])


def _one_a_line(page: Page, node: Node, brackets: tuple[str, str], parts: Sequence[_Part], depth: int) -> None:
    listed = isinstance(node, syntax.List) or len(parts) > 1
    page.write(brackets[0])
    for index, part in enumerate(parts):
        page.begin_line(part.node.span.start, depth + 1, gap=None if index else False)
        _write(page, part, depth + 1, hanging=listed)
        page.write("," * listed)
    page.closing_line(node.span.end, depth, gap=None if parts else False)
    page.write(brackets[1])
