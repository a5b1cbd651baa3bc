"""What was read, and where every subject went."""

from sapengine.datasets.table import Source
from sapengine.record import Record


class Input(Record):
    """One file or table that a run read. `look` is set only for a file that is one look's."""

    data: str
    look: str | None
    source: Source


class Accounting(Record):
    """One arm of the data, for one hypothesis. `arm` is None for subjects who have none.

    Of those `in_population`, `missing` have no outcome or covariate, and `analysed` entered the test.
    """

    arm: str | None
    in_data: int
    in_population: int
    missing: int
    analysed: int
