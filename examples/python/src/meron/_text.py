"""Results for people."""

import json
import math
import shutil
from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

from . import _core

Item = TypeVar("Item")

MOST_ROWS = 40


def estimate_text(mean: float, error: float) -> str:
    """1.1277(2), as the driver prints it."""
    if not (math.isfinite(mean) and math.isfinite(error)):
        return _core.estimate_text(None, None)
    return _core.estimate_text(mean, error)


def points_text(points: Sequence[Mapping[str, Any]]) -> str:
    """As the driver prints them, but for the middle of a long scan and the rows of tables."""
    text = _core.points_text(json.dumps([{**point, "tables": {}} for point in points]),
                             shutil.get_terminal_size((100, 24)).columns)
    blocks = ["\n".join(line or "..." for line in ends(block.splitlines()))
              for block in text.split("\n\n")]
    if tables := dict.fromkeys(name for point in points for name in point.get("tables", ())):
        blocks.append(f"tables: {', '.join(tables)}")
    return "\n\n".join("..." if block is None else block for block in ends(blocks))


def parameter_line(point: Mapping[str, Any]) -> str:
    return points_text([{**point, "observables": {}}]).partition("\n")[0]


def ends(items: Sequence[Item]) -> list[Item | None]:
    """All of a few items, or the first and last of many with None between them."""
    if len(items) <= MOST_ROWS:
        return list(items)
    return [*items[:MOST_ROWS // 4], None, *items[-MOST_ROWS // 4:]]


def aligned(rows: Sequence[Sequence[str]]) -> str:
    """Left-aligned columns, two spaces apart."""
    widths = [max(len(row[k]) for row in rows if k < len(row)) for k in range(max(map(len, rows)))]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
