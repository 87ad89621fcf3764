"""The kinds of objects that hold a graph, as the lines of a file of links."""

import re
import reprlib
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np

from ._words import as_number, is_list, word


class Cells:
    """Spells values for a file. Each that is no number gets a word of its own."""

    def __init__(self) -> None:
        self._words: dict[object, str] = {}
        self.values: dict[str, Hashable] = {}

    def __call__(self, value: Any) -> str:
        if as_number(value) is not None:
            return word("links", value)
        key = value if isinstance(value, Hashable) else str(value)
        if key not in self._words:
            text = plain(value)
            while text in self.values or text.lower() in ("", "sites", "source", "target"):
                text += "_"
            self._words[key], self.values[text] = text, key
        return self._words[key]


def plain(text: object) -> str:
    """Without the signs that have a meaning in a file."""
    return re.sub(r"[^\w.+-]", "_", str(text))


def _matrix_in(table: Any) -> Any:
    """The array if it is a matrix, else None. A list of links is neither symmetric nor triangular
    with a diagonal of 0, and has at most 7 columns."""
    try:
        array = np.asarray(table, dtype=None if isinstance(table, np.ndarray) else complex)
    except (TypeError, ValueError):
        return None
    if array.ndim != 2 or not 1 < len(array) == array.shape[1] or array.dtype.kind not in "biufc":
        return None
    shaped = np.array_equal(array, array.T) or not (np.triu(array).any() and np.tril(array).any())
    if shaped and not array.diagonal().any() or len(array) > (4 if array is table else 7):
        return np.real_if_close(array)
    return None


class GraphText:
    """A graph as the `lines` of a file. Objects that know them also give `nodes` and a `format`."""

    def __init__(self, graph: Any, first_site: int, links_format: str | None) -> None:
        self.cells = Cells()
        self.nodes: list[Hashable] = []
        self.format = links_format
        self._first = first_site
        if hasattr(graph, "_nodes_nbrs") and hasattr(graph, "_graph"):  # G.edges of networkx
            graph = graph._graph
        if is_list(graph) and not hasattr(graph, "__len__") and not hasattr(graph, "tocoo"):
            graph = list(graph)
        if hasattr(graph, "nodes") and hasattr(graph, "is_directed"):
            self.format = links_format or ("both-directions" if graph.is_directed() else "list")
            self._read_edges(graph.nodes, graph.edges(data=True))
        elif hasattr(graph, "tocoo"):
            self._read_matrix(graph, range(first_site, first_site + graph.shape[0]))
        elif hasattr(graph, "itertuples"):
            self._read_frame(graph)
        elif hasattr(graph, "items"):
            self._read_mapping(dict(graph.items()))
        elif names := getattr(getattr(graph, "dtype", None), "names", None):
            self._read_rows(graph.tolist(), names)
        elif is_list(graph):
            self._read_table(graph)
        else:
            raise ValueError(f"{reprlib.repr(graph)} is no lattice; give a list of links, an "
                             "adjacency matrix or a networkx graph")

    def _line(self, link: Any) -> str:
        """`a b coupling sign ...`, of which the last may be a dictionary as networkx writes it."""
        fields = list(link) if is_list(link) else []
        attributes = fields.pop() if fields and isinstance(fields[-1], Mapping) else {}
        if len(fields) < (1 if self.format == "neighbours" else 2):
            raise ValueError(f"the link {reprlib.repr(link)} is not (a, b), (a, b, coupling) or "
                             "(a, b, coupling, sign); give a list of those")
        entries = ", ".join(f"'{plain(key)}': {self.cells(value)}"
                            for key, value in attributes.items())
        return " ".join(map(self.cells, fields)) + (f" {{{entries}}}" if entries else "")

    def _read_edges(self, nodes: Iterable[Any], edges: Iterable[Any]) -> None:
        self.nodes = list(nodes)
        numbers = range(self._first, self._first + len(self.nodes))
        if set(self.nodes) == set(numbers):
            self.nodes = list(numbers)
        site = dict(zip(self.nodes, numbers))
        self.lines = [self._line((site[a], site[b], *rest)) for a, b, *rest in edges]

    def _read_rows(self, rows: Iterable[Any], names: Iterable[object] = ()) -> None:
        """Without names of columns, the first two of a row may be labels."""
        rows = list(rows)
        self.lines = [self._line(row) for row in rows]
        if names:
            self.lines.insert(0, " ".join(map(plain, names)))
        elif not any(as_number(site) is not None for row in rows for site in list(row)[:2]):
            self._read_edges(dict.fromkeys(site for row in rows for site in list(row)[:2]), rows)
        if self.lines and not (names or self.format or self.lines[0].endswith("}")):
            self.lines[0] += " {}"  # so that the reader takes it for no header

    def _read_table(self, table: Any, nodes: Iterable[Any] = ()) -> None:
        # A ring of two sites, as a list of links, looks like the matrix of a dimer.
        ring = isinstance(table, list | tuple) and len(table) == 2 and isinstance(table[0], tuple)
        matrix = None if ring or self.format not in (None, "matrix") else _matrix_in(table)
        if matrix is None and self.format == "matrix":
            matrix = np.asarray(table)
        if matrix is None:
            self._read_rows(np.asarray(table) if hasattr(table, "ndim") else table)
        else:
            self._read_matrix(matrix, list(nodes) or range(self._first, self._first + len(matrix)))

    def _read_frame(self, frame: Any) -> None:
        """A matrix whose rows and columns have the same labels, or a link in each row."""
        columns, index = ([str(label) for label in axis] for axis in (frame.columns, frame.index))
        numbered = columns == [str(k) for k in range(len(columns))]
        if sorted(columns) == sorted(index) and not (numbered and columns == index):
            self._read_matrix(frame.to_numpy()[:, list(map(columns.index, index))], frame.index)
        elif numbered:
            self._read_table(frame.to_numpy())
        elif _matrix_in(frame) is not None:
            self._read_table(frame, frame.columns)
        else:
            self._read_rows(frame.itertuples(index=False), columns)

    def _read_mapping(self, mapping: Mapping[Any, Any]) -> None:
        """Each node's neighbours, with or without couplings; or each link's coupling."""
        def link(a: object, b: object, value: object) -> tuple[object, ...]:
            return (a, b) if value is None else (a, b, value)

        near = {node: dict(others) if isinstance(others, Mapping) else dict.fromkeys(others)
                for node, others in mapping.items()
                if is_list(others) or isinstance(others, Mapping)}
        if len(near) == len(mapping) and any(near.values()) and all(
                other in near for others in near.values() for other in others):
            self.format = "both-directions"
            self._read_edges(near, (link(a, b, near[a][b]) for a in near for b in mapping[a]))
        elif all(isinstance(key, tuple) and len(key) == 2 for key in mapping):
            self._read_rows(link(a, b, value) for (a, b), value in mapping.items())
        else:
            raise ValueError(f"{reprlib.repr(mapping)} is no lattice; give the neighbours of every "
                             "node as {a: [b, c]}, or couplings as {(a, b): J}")

    def _read_matrix(self, matrix: Any, nodes: Iterable[Any]) -> None:
        if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
            raise ValueError(f"the matrix has the shape {matrix.shape}; give a square one")
        self.format = "both-directions"
        if hasattr(matrix, "tocoo"):
            sparse = matrix.tocsr().tocoo()  # adds up repeated entries
            rows, columns, values = sparse.row, sparse.col, sparse.data
        else:
            rows, columns = np.nonzero(matrix)
            values = np.asarray(matrix)[rows, columns]
        nodes = list(nodes)
        if len(set(nodes)) < len(nodes):
            raise ValueError(f"the labels {reprlib.repr(nodes)} repeat; give each site its own")
        links = sorted(zip(rows.tolist(), columns.tolist(), (1 * values).tolist()))
        self._read_edges(nodes, ((nodes[a], nodes[b], J) for a, b, J in links if J != 0))
