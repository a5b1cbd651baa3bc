"""The JSON Schemas of the results. `python -m tests.schemas` writes them to docs/schemas."""

import json
from pathlib import Path

from sapengine.results.design import DesignResult
from sapengine.results.diff import DiffResult, History
from sapengine.results.qualification import QualificationResult
from sapengine.results.run import RunResult
from sapengine.results.verification import Verification

FOLDER = Path(__file__).parents[1] / "docs" / "schemas"
MODELS = {
    "run": RunResult,
    "design": DesignResult,
    "diff": DiffResult,
    "history": History,
    "verify": Verification,
    "qualify": QualificationResult,
}


def _open_to_additions(part):
    """A later release may add fields, and a reader's copy of the schema must still accept its results."""
    if not isinstance(part, dict):
        return list(map(_open_to_additions, part)) if isinstance(part, list) else part
    closed = ("additionalProperties", False)
    return {key: _open_to_additions(value) for key, value in part.items() if (key, value) != closed}


def schema(name):
    found = _open_to_additions(MODELS[name].model_json_schema(mode="serialization"))
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **found}


if __name__ == "__main__":
    for name in MODELS:
        text = json.dumps(schema(name), indent=1, ensure_ascii=False) + "\n"
        (FOLDER / f"{name}.json").write_text(text, encoding="utf-8")
