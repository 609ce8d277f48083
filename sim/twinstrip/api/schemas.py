"""JSON Schemas of the two kinds of file, for editors. The package ships them ready made."""

from typing import Any

from pydantic.json_schema import models_json_schema

from twinstrip import lazy
from twinstrip.files.builtin import Noun
from twinstrip.kinds.scenarios import ScenarioFile
from twinstrip.kinds.table import EXCITATION_TABLES, MODEL_FILES
from twinstrip.studies.search import DesignTable, FitTable


def json_schema(noun: Noun) -> dict[str, Any]:
    kinds = list(map(lazy.load, (MODEL_FILES if noun == "model" else EXCITATION_TABLES).values()))
    extras = [] if noun == "model" else [ScenarioFile, DesignTable, FitTable]
    definitions = models_json_schema([(table, "validation") for table in kinds + extras])[1][
        "$defs"
    ]
    choice = {"anyOf": [{"$ref": f"#/$defs/{kind.__name__}"} for kind in kinds]}
    top = choice
    if noun == "scenario":
        top = definitions.pop("ScenarioFile")
        top["properties"]["excitation"] = choice
        top["properties"]["design"] = {"$ref": "#/$defs/DesignTable"}
        top["properties"]["fit"] = {"$ref": "#/$defs/FitTable"}
    heading = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    return heading | _for_toml(top | {"$defs": definitions}) | {"title": f"twinstrip {noun}"}


def _for_toml(node: Any) -> Any:
    """Without nulls, which TOML lacks, and without defaults in SI where text is written."""
    if isinstance(node, list):
        return [_for_toml(item) for item in node if item != {"type": "null"}]
    if not isinstance(node, dict):
        return node
    node = {key: _for_toml(value) for key, value in node.items()}
    if len(node.get("anyOf", ())) == 1:
        node |= node.pop("anyOf")[0]
    if isinstance(node.get("title"), str):
        del node["title"]
    if "default" in node and (
        node["default"] in (None, [], {}) or "pattern" in node or "$ref" in node
    ):
        del node["default"]
    return node
