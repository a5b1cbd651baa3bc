"""The character values of a SAS file, whose encoding is often not recorded."""

from collections.abc import Mapping, Sequence

from sapengine.datasets.readers.request import Request
from sapengine.datasets.table import clean
from sapengine.decoding import codec_name, narrow_encoding
from sapengine.diagnostics import refusal


def decoded(
    fields: Mapping[str, Sequence[bytes]], request: Request, recorded: str | None = None
) -> tuple[dict[str, list[str]], str]:
    """Each column's values as clean text, and the encoding: the plan's, the one `recorded`, or the one that fits."""
    named = request.options.encoding or recorded
    if named:
        encoding = codec_name(named, request.place)
    else:
        encoding = narrow_encoding(b" ".join(b" ".join(values) for values in fields.values()))
    texts = {}
    for name, values in fields.items():
        try:
            texts[name] = [clean(value.decode(encoding).partition("\0")[0]) for value in values]
        except UnicodeError:
            message = f"column {name} of {request.file} holds text that is not {encoding.upper()}"
            hint = "name the encoding of the SAS session that wrote it, with `encoding` in the data block"
            raise refusal("wrong-encoding", message, request.place, hint) from None
    return texts, encoding
