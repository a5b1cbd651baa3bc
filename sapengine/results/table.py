"""A result as one row for each hypothesis, for a notebook or for pandas."""

from abc import abstractmethod
from typing import TYPE_CHECKING

from sapengine.results.common import Result

if TYPE_CHECKING:
    import pandas


class Tabular(Result):
    @abstractmethod
    def _rows(self) -> dict[str, dict[str, object]]: ...

    def to_frame(self) -> "pandas.DataFrame":
        """One row for each hypothesis."""
        import pandas

        return pandas.DataFrame.from_dict(self._rows(), orient="index").rename_axis("hypothesis")

    def _repr_html_(self) -> str:
        return str(self.to_frame().to_html(escape=True, na_rep=""))
