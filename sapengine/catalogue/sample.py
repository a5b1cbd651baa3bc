"""The plain arrays that a test analyses."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from sapengine.methods.two_by_two import Table


@dataclass(frozen=True, eq=False)
class Sample:
    """One entry for each analysed subject, or for each row of counts. Nothing in it is missing."""

    arm: NDArray[np.intp]  # 0 for A, 1 for B; higher codes only where a test fits all the arms
    value: NDArray[np.float64]  # events (1 or 0 for a subject), a measurement, or a time
    total: NDArray[np.float64] | None = None  # counts alone: the subjects in each row
    event: NDArray[np.bool_] | None = None  # times alone: false where censored
    stratum: NDArray[np.intp] | None = None  # one code for each combination of the strata
    covariates: Mapping[str, NDArray[np.float64]] = field(default_factory=dict)
    factors: Mapping[str, NDArray[np.intp]] = field(default_factory=dict)

    @property
    def in_a(self) -> NDArray[np.bool_]:
        return self.arm < 1

    @property
    def follow_up(self) -> tuple[NDArray[np.float64], NDArray[np.bool_], NDArray[np.bool_]]:
        """Time, event and arm, as the survival methods take them."""
        assert self.event is not None
        return self.value, self.event, self.in_a

    def values_of(self, arm: int) -> NDArray[np.float64]:
        values: NDArray[np.float64] = self.value[self.arm == arm]
        return values

    def table(self) -> Table:
        """The 2×2 table, pooled over any strata."""
        return self._tables(self.arm * 0)[0]

    def strata(self) -> list[Table]:
        return self._tables(self.arm * 0 if self.stratum is None else self.stratum)

    def _tables(self, stratum: NDArray[np.intp]) -> list[Table]:
        import numpy as np

        from sapengine.methods.two_by_two import Table

        cell, cells = 2 * stratum + self.arm, 2 * int(stratum.max()) + 2
        events, subjects = (np.bincount(cell, w, cells).astype(int).reshape(-1, 2) for w in (self.value, self.total))
        return [
            Table(x, n_a, y, n_b)
            for (x, y), (n_a, n_b) in zip(events.tolist(), subjects.tolist(), strict=True)
            if n_a + n_b
        ]
