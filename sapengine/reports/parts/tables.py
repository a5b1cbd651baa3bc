"""Tables that have no column that is empty throughout."""

from collections.abc import Collection, Mapping, Sequence

from sapengine.reports.document import Table, Text
from sapengine.reports.wording import Wording


def table_of(
    caption: Text,
    rows: Sequence[Mapping[str, Text] | str],
    words: Wording,
    *,
    header: Mapping[str, Text] | None = None,
    left: Collection[str] = (),
    notes: Sequence[Text] = (),
    emphasised: Collection[int] = (),
    key: str | None = None,
) -> Table:
    """Each row has its cells by column, or is a heading. A column that `header` lacks has the phrase `column_KEY`.

    The first column and those in `left` are aligned left.
    """
    full = [row for row in rows if not isinstance(row, str)]
    columns = [column for column in full[0] if any(row.get(column) for row in full)]
    return Table(
        caption,
        [(header or {}).get(column) or words(f"column_{column}") for column in columns],
        [[row] if isinstance(row, str) else [row.get(column, "") for column in columns] for row in rows],
        align="".join("l" if column in left or column == columns[0] else "r" for column in columns),
        notes=[note for note in notes if note],
        emphasised=emphasised,
        key=key,
    )
