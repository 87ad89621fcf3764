"""What tells points apart."""

import zlib
from collections.abc import Sequence
from typing import Any

from .selection import InputError, Point, find_program


def text_of(value: Any) -> str:
    if isinstance(value, list):
        return ("x" if all(isinstance(v, int) for v in value) else ",").join(map(text_of, value))
    return f"{value:.6g}" if isinstance(value, float) else str(value)


def flattened(name: str, value: Any) -> dict[str, Any]:
    """The entries of a model file, under names like model_file.bond.1.weight."""
    if isinstance(value, list) and any(isinstance(item, (dict, list)) for item in value):
        value = dict(enumerate(value, 1))
    if isinstance(value, dict):
        return {inner: entry for key, part in value.items()
                for inner, entry in flattened(f"{name}.{key}", part).items()}
    return {name: ",".join(map(text_of, value)) if isinstance(value, list) else value}


def physics(point: Point) -> dict[str, Any]:
    """The parameters that tell points apart, with the temperature in place of beta."""
    values = {name: value for name, value in point["parameters"].items()
              if name not in find_program()[1]["run_controls"]}
    if "model_file" in values:
        values |= flattened("model_file", values.pop("model_file"))
    if "beta" in values:
        values["temperature"] = 1 / values.pop("beta")
    return values


def varying(points: Sequence[Point]) -> list[str]:
    values = [physics(point) for point in points]
    names = dict.fromkeys(name for value in values for name in value)
    methods = [(text_of(value.get("method")), repr(sorted((value | {"method": ""}).items())))
               for value in values]
    compared = len(set(methods)) > len({others for _, others in methods})
    if not compared and all(name in find_program()[1]["automatic_methods"] for name, _ in methods):
        names.pop("method", None)
    return [name for name in names if len({text_of(value.get(name)) for value in values}) > 1]


def coordinate(point: Point, name: str) -> float:
    """A parameter as a number. The size counts by its first extent."""
    values = point["parameters"] | physics(point)
    value = values.get(name)
    if name == "size" and value:
        return float(value[0])
    if not isinstance(value, (int, float)):
        numbers = [key for key, v in values.items() if isinstance(v, (int, float)) or key == "size"]
        raise InputError(f"'{name}' is no numeric parameter; choose from {', '.join(numbers)}")
    return float(value)


def label_of(point: Point, names: Sequence[str]) -> str:
    def short(text: str) -> str:
        """The checksum keeps two long lists that start alike on separate curves."""
        return text if len(text) <= 40 else f"{text[:20]}...#{zlib.crc32(text.encode()):x}"

    def text(name: str) -> str:
        value = physics(point).get(name)
        return ",".join(map(str, value)) if name == "region" and isinstance(value, list) else (
            text_of(value))

    return ", ".join(f"{name} = {short(text(name))}" for name in names)
