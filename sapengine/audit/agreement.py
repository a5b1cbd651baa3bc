"""Where stored results differ from recomputed ones. Only a number that is not a count may differ at all."""

import json
import math
from collections.abc import Iterator
from typing import Any

RELATIVE, ABSOLUTE = 1e-6, 1e-12
# Near a maximum a curve is flat, so its place is known less closely than its height.
_FLAT = {"rate": 1e-3, "integration_error": 1e-6}
# A later release may put the same thing in other words.
_WORDING = ("diagnostics", "notes")


def differences(stored: Any, found: Any, *, same_release: bool, path: tuple[str, ...] = ()) -> Iterator[str]:
    """A phrase for each. A later release may also have added fields."""
    if isinstance(stored, dict) and isinstance(found, dict):
        for key in (stored | found) if same_release else stored:
            if key not in stored or key not in found:
                yield f"{'.'.join((*path, key))} is only in the {'stored' if key in stored else 'recomputed'} results"
            elif same_release or key not in _WORDING or path == ("hypotheses",):
                yield from differences(stored[key], found[key], same_release=same_release, path=(*path, key))
    elif isinstance(stored, list) and isinstance(found, list) and len(stored) == len(found):
        for index, pair in enumerate(zip(stored, found, strict=True)):
            yield from differences(*pair, same_release=same_release, path=(*path, str(index)))
    elif not _agree(stored, found, path[-1] if path else ""):
        yield f"{'.'.join(path) or 'the whole'} is stored as {_shown(stored)}, and is recomputed as {_shown(found)}"


def _agree(stored: Any, found: Any, key: str) -> bool:
    if isinstance(stored, float) and isinstance(found, float):
        # A p-value may be far smaller than any absolute tolerance.
        least = 0 if key.endswith("p_value") else _FLAT.get(key, ABSOLUTE)
        return math.isclose(stored, found, rel_tol=RELATIVE, abs_tol=least)
    return type(stored) is type(found) and bool(stored == found)


def _shown(value: Any) -> str:
    if isinstance(value, list | dict):
        return f"{len(value)} item{'s' * (len(value) != 1)}"
    return json.dumps(value, ensure_ascii=False)
