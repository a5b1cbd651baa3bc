"""A graph as a Markov chain, in which removing a hypothesis is state reduction (Grassmann, Taksar and Heyman 1985).

Level that is passed to no one goes to the state LOST. A row then sums to 1, so it may be kept in whole numbers up to a
factor, and nothing is ever subtracted, so the leading term c·εᵏ of each share decides every limit.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import gcd, lcm

from sapengine.methods.graphical.share import Share

LOST = ""

# Dense graphs with unrelated shares lead to numbers of many thousand digits. A chain that need not be exact cuts them
# short; without subtraction, the relative error of a weight stays far below ROUNDING.
_LONG_BITS, _KEPT_BITS = 1024, 320
ROUNDING = Fraction(1, 2**200)

# For each target, the power of ε and the coefficient. The lowest power in a row is 0.
Row = dict[str, tuple[int, int]]


@dataclass(frozen=True)
class Chain:
    """`start` holds the weights. Unless `exact`, very long numbers may be cut short, and `rounded` says if any was."""

    start: Row
    rows: Mapping[str, Row]
    exact: bool
    rounded: bool = False

    @classmethod
    def of(cls, start: Mapping[str, Share], rows: Mapping[str, Mapping[str, Share]], *, exact: bool) -> Chain:
        return cls(_row(start), {name: _row(shares) for name, shares in rows.items()}, exact)

    @cached_property
    def weights(self) -> dict[str, Fraction]:
        return self.weights_of(self.rows)

    def weights_of(self, names: Iterable[str]) -> dict[str, Fraction]:
        total = _total(self.start)
        return {name: Fraction(self.start[name][1] if self.holds(name) else 0, total) for name in names}

    def holds(self, name: str) -> bool:
        """Whether a node has any weight, in the limit."""
        return name in self.start and self.start[name][0] == 0

    def shares(self, source: str) -> dict[str, Share]:
        """The leading term of each share that leaves a node."""
        row = self.rows[source]
        total = _total(row)
        return {name: Share(Fraction(size, total), power) for name, (power, size) in row.items() if name != LOST}

    def remove(self, node: str) -> Chain:
        onward = self.rows[node]
        total, rounded = _total(onward), self.rounded
        rows = {}
        for name, row in (*self.rows.items(), (LOST, self.start)):
            if name == node:
                continue
            if node in row:
                row = _bypass(row, node, onward, total, itself=name or None)
                shortest = 0 if self.exact else min(size for _, size in row.values()).bit_length()
                if shortest > _LONG_BITS:
                    row = {target: (power, size >> shortest - _KEPT_BITS) for target, (power, size) in row.items()}
                    rounded = True
            rows[name] = row
        return Chain(rows.pop(LOST), rows, self.exact, rounded)

    def keep(self, node: str) -> Chain:
        """Forget the edges that leave a node which will never be removed. It still receives weight."""
        return Chain(
            self.start, {name: row for name, row in self.rows.items() if name != node}, self.exact, self.rounded
        )

    def without(self, nodes: Iterable[str]) -> Chain:
        chain = self
        for node in nodes:
            chain = chain.remove(node)
        return chain

    def largest_weights(self) -> dict[str, Fraction]:
        """Each node's weight when all the others are gone. Halving shares most of the removals."""
        names = list(self.rows)
        if len(names) <= 1:
            return self.weights
        first, second = names[: len(names) // 2], names[len(names) // 2 :]
        return self.without(second).largest_weights() | self.without(first).largest_weights()


def _row(shares: Mapping[str, Share]) -> Row:
    terms = {name: share.leading for name, share in shares.items() if share}
    whole = lcm(*(size.denominator for size, _ in terms.values()))
    return {name: (power, size.numerator * (whole // size.denominator)) for name, (size, power) in terms.items()}


def _total(row: Row) -> int:
    return sum(size for power, size in row.values() if power == 0)


def _bypass(row: Row, node: str, onward: Row, total: int, itself: str | None) -> Row:
    """Send a row's share for `node` straight to where `node` sends it, leaving out what would come back."""
    through_power, through = row[node]
    merged = {target: (power, size * total) for target, (power, size) in row.items() if target != node}
    for target, (power, size) in onward.items():
        if target == itself:
            continue
        power += through_power
        direct = merged.get(target)
        if direct is None or power < direct[0]:
            merged[target] = power, through * size
        elif power == direct[0]:
            merged[target] = power, direct[1] + through * size
    if not merged:
        return {LOST: (0, 1)}
    lowest = min(power for power, _ in merged.values())
    common = gcd(*(size for _, size in merged.values()))
    return {target: (power - lowest, size // common) for target, (power, size) in merged.items()}
