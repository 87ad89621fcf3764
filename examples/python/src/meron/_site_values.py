"""A value for each site, as a list in their order or as the text of a file for the driver."""

import reprlib
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from typing import Any

import numpy as np

from ._doubts import warn
from ._graphs import plain
from ._words import as_number, is_list, word

Nodes = Sequence[Hashable] | None  # None if only the driver knows the lattice


def _text(name: str, rows: Iterable[Iterable[object]]) -> str:
    def cell(value: object) -> str:
        if not isinstance(value, str):
            return word(name, value)
        return '"' + value.replace('"', "'").replace("\n", " ") + '"'

    return "".join("\t".join(map(cell, row)) + "\n" for row in rows)


def _by_label(name: str, values: Iterable[tuple[Any, Any]], nodes: Nodes) -> object:
    pairs = list(values)
    if nodes is None:
        rows = [(*key, value) if isinstance(key, tuple) else (key, value) for key, value in pairs]
        is_cell = any(isinstance(key, tuple) for key, _ in pairs)
        return _text(name, [[*("xyz"[:len(rows[0]) - 1] if is_cell else ["site"]), "value"], *rows])
    by_node, known = dict(pairs), set(nodes)
    for node in [*(key for key in by_node if key not in known), *(known - by_node.keys())]:
        raise ValueError(f"{name} has {'a' if node in by_node else 'no'} value for "
                         f"{reprlib.repr(node)}; give one for each node of the lattice")
    if len(pairs) > len(nodes):
        raise ValueError(f"{name} has a label twice; give one value for each node of the lattice")
    return [by_node[node] for node in nodes]


def _of_series(name: str, series: Any, nodes: Nodes, from_file: bool) -> object:
    """An index that counts from 0 or 1 means the order, unless it is the nodes."""
    index = list(series.index)
    counts = any(index == list(range(first, first + len(index))) for first in (0, 1))
    if counts and (not index or set(index) != set(nodes or ())):
        return list(series)
    if nodes is None and (from_file or not any(isinstance(key, str) for key in index)) or (
            set(index) & set(nodes or ())):
        return _by_label(name, series.items(), nodes)
    warn([f"{name} has labels such as {reprlib.repr(index[0])} that name no site, and was taken in "
          "the order of the sites; give it their labels, or make it a list"])
    return list(series)


def _of_frame(name: str, frame: Any, nodes: Nodes, from_file: bool) -> object:
    """Columns without names make a grid. Named ones are read as a file's."""
    for column in frame.columns if frame.shape[1] > 1 else ():
        if column not in ("mu", "value") and nodes and set(frame[column]) == set(nodes):
            frame = frame.set_index(column)
            break
    if frame.shape[1] == 1:
        return _of_series(name, frame.iloc[:, 0], nodes, from_file)
    if None not in map(as_number, frame.columns):
        return _text(name, frame.to_numpy())
    for column in ("mu", "value"):
        if column in frame and (nodes or list(frame.index) != list(range(len(frame)))) and not (
                {"site", "x"} & set(frame.columns)):
            return _of_series(name, frame[column], nodes, from_file)
    return _text(name, [map(plain, frame.columns), *frame.itertuples(index=False)])


def site_values(name: str, value: Any, nodes: Nodes, from_file: bool) -> object:
    """The value of the option `name`. With `from_file` the links may have labels."""
    if hasattr(value, "itertuples"):
        return _of_frame(name, value, nodes, from_file)
    if hasattr(value, "items") and hasattr(value, "index"):
        return _of_series(name, value, nodes, from_file)
    if isinstance(value, Mapping):
        return _by_label(name, value.items(), nodes)
    if hasattr(value, "toarray") or isinstance(value, np.matrix):
        value = np.asarray(value.toarray() if hasattr(value, "toarray") else value)
    if not is_list(value):
        return value
    rows = list(value)
    if not any(map(is_list, rows)):
        if isinstance(value, Set) and len(rows) > 1:
            warn([f"{name} is a set, which has no order, and was sorted; give a list"])
            return value
        return rows
    if nodes and len(rows) == len(nodes) and all(
            isinstance(row, tuple | list) and len(row) == 2 for row in rows):
        return _by_label(name, rows, nodes)  # as G.nodes(data="mu") gives them
    while any(is_list(item) for row in rows if is_list(row) for item in row):
        rows = [line for row in rows for line in row]
    if not all(map(is_list, rows)):
        raise ValueError(f"{name} = {reprlib.repr(value)} mixes lists and numbers; give a grid")
    return _text(name, rows)
