"""Describes the types of an archive in the shape that Sen gives them."""

from __future__ import annotations

from typing import Any, Iterable

from ._types import Definition, Spec, name_of
from ._units import describe_unit

_CATEGORIES = {"static": "staticRW", "static_no_config": "staticRO", "writable": "dynamicRW", None: "dynamicRO"}


class TypeRegistry:
    """The recorded classes and all that they use. Of two versions of a type it has the first."""

    def __init__(self, definitions: Iterable[Definition]) -> None:
        self._definitions: dict[str, Definition] = {}
        for definition in definitions:
            for name in definition.specs:
                self._definitions.setdefault(name, definition)

    def __len__(self) -> int:
        return len(self._definitions)

    def __contains__(self, name: object) -> bool:
        return name in self._definitions

    @property
    def classNames(self) -> list[str]:
        """The names of all types, not only those of classes."""
        return list(self._definitions)

    def getTypeSpec(self, name: str) -> dict[str, Any] | None:
        return self._describe(name) if name in self else None

    def getAllTypeSpecs(self) -> dict[str, dict[str, Any]]:
        return {name: self._describe(name) for name in self._definitions}

    def _describe(self, name: str) -> dict[str, Any]:
        spec = self._definitions[name].specs[name]
        kind, value = _data_of(spec)
        data = {"type": f"sen.kernel.{kind}TypeSpec", "value": value}
        return {**_named(spec), "name": name.rpartition(".")[2], "qualifiedName": name, "data": data}


def _data_of(spec: Spec) -> tuple[str, Spec]:
    kind = spec["kind"]
    if kind == "enum":
        enums = [{**_named(each), "key": each["key"]} for each in spec["enumerators"]]
        return "Enum", {"enums": enums, "storageType": _storage(spec)}
    if kind == "quantity":
        element = {"type": int(spec["storage"].startswith("f")), "value": _storage(spec)}
        bounds = {"minValue": spec.get("min"), "maxValue": spec.get("max")}
        return "Quantity", {"elementType": element, "unit": describe_unit(spec.get("unit")), **bounds}
    if kind in ("sequence", "array"):
        size = {"maxSize": spec.get("length", spec.get("max")), "fixedSize": kind == "array"}
        return "Sequence", {"elementType": name_of(spec["element"]), **size}
    if kind == "struct":
        return "Struct", {"fields": [_field(each) for each in spec["fields"]], "parent": spec.get("parent", "")}
    if kind == "variant":
        return "Variant", {"fields": [{**_field(each), "key": at} for at, each in enumerate(spec["alternatives"])]}
    if kind == "alias":
        return "Alias", {"aliasedType": name_of(spec["target"])}
    if kind == "optional":
        return "Optional", {"type": name_of(spec["element"])}
    properties = spec.get("properties", [])
    statics = [each for each in properties if each.get("access") == "static"]
    return "Class", {
        "properties": [_property(each) for each in properties],
        "methods": [_method(each) for each in spec.get("methods", [])],
        "events": [_callable(each, "multicast") for each in spec.get("events", [])],
        "constructor": _method({"name": "constructor", "args": statics}),
        "parents": ([spec["parent"]] if "parent" in spec else []) + spec.get("interfaces", []),
        "isInterface": kind == "interface",
    }


def _named(spec: Spec) -> Spec:
    return {"name": spec["name"], "description": spec.get("doc", "")}


def _field(spec: Spec) -> Spec:
    return {**_named(spec), "type": name_of(spec["type"])}


def _storage(spec: Spec) -> str:
    return {"u": "uint", "i": "int", "f": "float"}[spec["storage"][0]] + f"{spec['storage'][1:]}Type"


def _transport(spec: Spec, default: str) -> str:
    return {"confirmed": "confirmed", "bestEffort": "unicast"}.get(spec.get("transport", ""), default)


def _property(spec: Spec) -> Spec:
    return {
        **_field(spec),
        "category": _CATEGORIES[spec.get("access")],
        "transportMode": _transport(spec, "multicast"),
        "tags": spec.get("tags", []),
        "checkedSet": spec.get("checked", False),
    }


def _callable(spec: Spec, transport: str) -> Spec:
    args = [_field(each) for each in spec.get("args", [])]
    return {**_named(spec), "args": args, "transportMode": _transport(spec, transport)}


def _method(spec: Spec) -> Spec:
    return {
        **_callable(spec, "confirmed"),
        "constness": "constant" if spec.get("const") else "nonConstant",
        "deferred": spec.get("deferred", False),
        "returnType": name_of(spec.get("returns", "void")),
        "localOnly": spec.get("local", False),
        "propertyRelation": "nonPropertyRelated",
    }
