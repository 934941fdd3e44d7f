"""Makes readers from the specs of an archive."""

from __future__ import annotations

import math
from typing import Any, Dict, Iterable, Union

from sen._decode import Reader, Types

Spec = Dict[str, Any]
#: The name of a type, or a spec that has none.
Ref = Union[str, Spec]

_MOST_FIXED_BYTES = 512
_SIZES = {"bool": 1, "Duration": 8, "TimeStamp": 8, "string": math.inf}


class Definition:
    """The types of one class or annotation. Names hold only within it."""

    def __init__(self, specs: Iterable[Spec]) -> None:
        self.specs = {spec["name"]: spec for spec in specs}
        self._types = Types()
        self._ids: dict[str, int] = {}

    def reader(self, ref: Ref) -> Reader:
        return self._types.reader(self._id_of(ref))

    def members(self, name: str, key: str) -> list[Spec]:
        """The fields, properties or events of a type, in the order of their numbers."""
        spec = self.specs[name]
        ancestors = [spec["parent"]] if "parent" in spec else []
        inherited = [member for other in ancestors + spec.get("interfaces", []) for member in self.members(other, key)]
        by_name: dict[str, Spec] = {}
        for member in inherited + spec.get(key, []):
            by_name.setdefault(member["name"], member)
        return list(by_name.values())

    def _spec_of(self, ref: Ref) -> Spec:
        spec = self.specs.get(ref, {"kind": "primitive", "storage": ref}) if isinstance(ref, str) else ref
        return self._spec_of(spec["target"]) if spec["kind"] == "alias" else spec

    def _id_of(self, ref: Ref) -> int:
        spec = self._spec_of(ref)
        key = spec.get("name") or repr(spec)
        if key not in self._ids:
            type_id = self._ids[key] = len(self._ids)
            described = self._types.by_id[type_id] = {**spec, "id": type_id}
            if "element" in spec:
                described["element"] = self._id_of(spec["element"])
            elif spec["kind"] == "enum":
                described["enumerators"] = [(each["name"], each["key"]) for each in spec["enumerators"]]
            elif spec["kind"] in ("struct", "variant"):
                fields = spec.get("alternatives") or self.members(key, "fields")
                described["fields"] = [(field["name"], self._id_of(field["type"])) for field in fields]
            # A type that contains itself meets one that has no size yet, and so gets none.
            if (size := max(1, self._measure(described))) <= _MOST_FIXED_BYTES:
                described["size"] = size
        return self._ids[key]

    def _measure(self, described: Spec) -> float:
        def size_of(type_id: int) -> float:
            size: float = self._types.by_id[type_id].get("size", math.inf)
            return size

        kind = described["kind"]
        if kind == "struct":
            return sum(size_of(field) for _, field in described["fields"])
        if kind == "variant":
            sizes = [size_of(field) for _, field in described["fields"]]
            return (2 if len(sizes) > 256 else 1) + max(sizes, default=0)
        if kind == "optional":
            return 1 + size_of(described["element"])
        if kind == "array":
            return int(described["length"]) * size_of(described["element"])
        if kind == "sequence":
            return math.inf
        return _SIZES.get(described["storage"]) or int(described["storage"][1:]) // 8


def name_of(ref: Ref) -> str:
    """The name of a type, as STL spells it."""
    if isinstance(ref, str):
        return ref
    bound = ref.get("length", ref.get("max"))
    return f"{ref['kind']}<{name_of(ref['element'])}{'' if bound is None else f', {bound}'}>"
