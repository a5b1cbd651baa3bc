"""A plan's text to its syntax tree, with every syntax error found on the way."""

from lark import UnexpectedToken

from sapengine.diagnostics import Diagnostic, InputError, error, refusal
from sapengine.language import grammar
from sapengine.language.grammar import Lexeme
from sapengine.language.mistakes import Mistakes
from sapengine.language.recovery import Recovery
from sapengine.language.source import Source
from sapengine.language.syntax import Header, Tree
from sapengine.language.tokens import significant, tokens
from sapengine.progress import track

VERSION = 1


def parse(source: Source) -> tuple[Tree, list[Diagnostic]]:
    """The tree, and the syntax errors."""
    mistakes = Mistakes()
    return parse_noting(source, mistakes), mistakes.in_order()


def parse_noting(source: Source, mistakes: Mistakes) -> Tree:
    """The tree is partial where there are errors. Raises `InputError` only where reading cannot go on."""
    lexemes, comments = tokens(source, mistakes)
    first = next((token for token in lexemes if token.type != "END"), None)
    if first is None:
        hint = f'a plan begins with "sap {VERSION}"; `sapengine init` writes one to start from'
        raise refusal("empty-plan", "the plan is empty", source.place(0, 0), hint)
    try:
        tree: Tree = grammar.derive("plan", track(significant(lexemes), "Reading the plan", len(lexemes)))
    except (UnexpectedToken, InputError):
        recovery = Recovery(lexemes, mistakes)
        header = recovery.header()
        _check_header(header, first, mistakes)
        tree = recovery.read(header)
    else:
        _check_header(tree.header, first, mistakes)
    tree.comments = tuple(comments)
    return tree


def _check_header(header: Header | None, first: Lexeme, mistakes: Mistakes) -> None:
    if header is None or header.word.value.casefold() != "sap":
        message = f'a plan begins with "sap {VERSION}", the version of the language'
        mistakes.add(error("language-version", message, first.span.place, f'make "sap {VERSION}" its first line'))
    elif header.version != VERSION:
        # Another version's rules are unknown here, so any further error would be a guess.
        message = f'this plan is written in "{header.span.brief}", and this release reads version {VERSION}'
        hint = "a newer language needs a newer sapengine; the plan's own version goes in its study block"
        raise refusal("language-version", message, header.span.place, hint)
