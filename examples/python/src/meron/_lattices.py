"""Graphs as the lines of a file of links, which the driver reads and checks."""

import re
import reprlib
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np

from . import _core
from ._words import as_number, is_list, whole_number, word


def _plain(text: object) -> str:
    """Without the signs that have a meaning in a file of links."""
    return re.sub(r"[^\w.+-]", "_", str(text))


def _field(value: object) -> str:
    return _plain(value) if as_number(value) is None else word("links", value)


def _line(link: object) -> str:
    """`a b coupling sign ...`, of which the last may be a dictionary as networkx writes it."""
    fields = list(link) if is_list(link) else []
    attributes = fields.pop() if fields and isinstance(fields[-1], Mapping) else {}
    if len(fields) < 2 or None in map(as_number, fields):
        raise ValueError(f"the link {reprlib.repr(link)} is not (a, b), (a, b, coupling) or "
                         "(a, b, coupling, sign); give numbers, or a networkx graph for other "
                         "labels")
    entries = ", ".join(f"'{_plain(key)}': {_field(value)}" for key, value in attributes.items())
    return " ".join(map(_field, fields)) + (f" {{{entries}}}" if entries else "")


def _is_matrix(graph: Any) -> bool:
    """Small square arrays may also be lists of links, but those are not symmetric."""
    if hasattr(graph, "tocoo"):
        return True
    if not isinstance(graph, np.ndarray) or graph.ndim != 2 or len(graph) != graph.shape[1]:
        return False
    return len(graph) > 4 or np.array_equal(graph, graph.T) and not graph.diagonal().any()


class Lattice:
    """A graph, for `run(..., lattice=graph)`, which also takes what this takes.

    `graph` is one of:
    - a list or array of links `(a, b)`, `(a, b, coupling)` or `(a, b, coupling, sign, crossing_x,
      ...)`, with sites from 0. A link may end in a dictionary such as `{"type": 1}`. A link that is
      listed twice counts twice. `sites` is needed only if the first or the last are isolated.
    - a square array of couplings, dense or sparse.
    - a networkx graph. Edges may have `weight`, `sign`, `type` and `crossing_x`, ... In a directed
      one, a → b and b → a are the same link.

    Only one layer of bosons or spins runs on a graph that is not bipartite.

    Attributes:
        sites: their number.
        nodes: the label of each site. Nodes 0 to N - 1 keep their numbers, and others are
            numbered in the graph's order.
    """

    def __init__(self, graph: Any, sites: int | None = None) -> None:
        nodes: list[Hashable] = []
        self._format = "list"
        if hasattr(graph, "nodes") and hasattr(graph, "is_directed"):
            nodes, lines = self._read_networkx(graph)
        elif _is_matrix(graph):
            nodes, lines = self._read_matrix(graph)
        elif hasattr(graph, "itertuples"):  # pandas: the names say what the columns are
            names = [] if None not in map(as_number, graph) else [" ".join(map(_plain, graph))]
            lines = names + [" ".join(map(_field, row)) for row in graph.itertuples(index=False)]
        elif is_list(graph):
            lines = [_line(link) for link in graph]
        else:
            raise ValueError(f"{reprlib.repr(graph)} is no lattice; give a list of links, an "
                             "adjacency matrix or a networkx graph")
        if nodes and sites not in (None, len(nodes)):
            raise ValueError(f"sites = {sites}, but the graph has {len(nodes)}; leave it out")
        if nodes or sites is not None:
            lines.insert(0, f"sites {len(nodes) or whole_number('sites', sites, 1, 2**24)}")
        self._lines = lines
        try:
            self.sites, summary = _core.summarize_links(
                {"link-list": [line.encode() for line in lines],
                 "links-format": [self._format.encode()]})
        except ValueError as error:
            raise ValueError(self._explained(str(error), nodes)) from None
        self._summary = summary.removeprefix("link-list: ")
        self.nodes: tuple[Hashable, ...] = tuple(nodes or range(self.sites))

    def _read_networkx(self, graph: Any) -> tuple[list[Hashable], list[str]]:
        nodes = list(graph.nodes)
        if set(nodes) == set(range(len(nodes))):
            nodes.sort()
        site = {node: number for number, node in enumerate(nodes)}
        if graph.is_directed():
            self._format = "both-directions"
        return nodes, [_line((site[a], site[b], data)) for a, b, data in graph.edges(data=True)]

    def _read_matrix(self, matrix: Any) -> tuple[list[Hashable], list[str]]:
        if matrix.shape[0] != matrix.shape[1]:
            raise ValueError(f"the matrix has the shape {matrix.shape}; give a square one")
        self._format = "both-directions"
        if hasattr(matrix, "tocoo"):
            sparse = matrix.tocsr().tocoo()  # adds up repeated entries
            rows, columns, values = sparse.row, sparse.col, sparse.data
        else:
            rows, columns = np.nonzero(matrix)
            values = np.asarray(matrix)[rows, columns]
        links = sorted(zip(rows.tolist(), columns.tolist(), (1 * values).tolist()))
        return list(range(matrix.shape[0])), [_line(link) for link in links if link[2] != 0]

    def _explained(self, message: str, nodes: list[Hashable]) -> str:
        """The user has seen neither the lines nor the numbers of labelled sites."""
        message = re.sub(r"^link-list, line (\d+)",
                         lambda match: f"the link '{self._lines[int(match[1]) - 1]}'", message)
        if nodes != list(range(len(nodes))):
            message += " (site k is list(graph.nodes)[k])"
        return message.removeprefix("link-list: ")

    def _options(self) -> dict[str, object]:
        return {"link-list": self._lines, "links-format": self._format}

    def _in_site_order(self, name: str, values: Mapping[Hashable, object]) -> Iterable[object]:
        for node in values.keys() ^ set(self.nodes):
            raise ValueError(f"{name} has {'a' if node in values else 'no'} value for "
                             f"{reprlib.repr(node)}; give one for each node of the lattice")
        return [values[node] for node in self.nodes]

    def __repr__(self) -> str:
        return f"<meron.Lattice: {self._summary}>"
