"""Graphs, which the driver reads and checks as it does a file of links."""

import re
from collections.abc import Hashable
from typing import Any

from . import _core
from ._doubts import warn
from ._graphs import GraphText
from ._words import whole_number, word


class Lattice:
    """A graph, for `run(..., lattice=graph)`, which also takes what this takes.

    `graph` is one of:
    - a list, an array or a data frame of links `(a, b)`, `(a, b, coupling)` or `(a, b, coupling,
      sign, crossing_x, ...)`. A link may end in a dictionary such as `{"type": 1}`. The sites are
      labels, or numbers from `first_site`. `sites` allows isolated ones at the ends.
    - a square matrix of couplings: an array, dense or sparse, nested lists or a data frame.
    - a networkx graph, or its `edges`. They may have `weight`, `sign`, `type` and `crossing_x`, ...
      In a directed one, a → b and b → a are the same link.
    - a dictionary of each node's neighbours, or of each link's coupling.

    Only one layer of bosons or spins runs on a graph that is not bipartite.
    A list that has two readings warns, and `links_format` chooses as for a file. If it has every
    link in both directions, each counts once. Raises ValueError for what is no lattice.

    Attributes:
        sites: their number.
        nodes: the label of each site. Nodes that are numbered from `first_site` on keep their
            order, and others are numbered in the graph's order.
    """

    def __init__(self, graph: Any, sites: int | None = None, *, first_site: int = 0,
                 links_format: str | None = None) -> None:
        self._first = whole_number("first_site", first_site, 0, 1)
        chosen = None if links_format in (None, "auto") else word("links_format", links_format)
        text = GraphText(graph, self._first, chosen)
        nodes, self._lines, self._format = text.nodes, text.lines, text.format or "auto"
        if nodes and sites not in (None, len(nodes)):
            raise ValueError(f"sites = {sites}, but the graph has {len(nodes)}; leave it out")
        if nodes and text.format or sites is not None:  # a mere list names all its nodes
            self._lines.insert(0, f"sites {len(nodes) or whole_number('sites', sites, 1, 2**24)}")
        try:
            self.sites, _, labels, summary, _ = self._read_once()
        except ValueError as error:
            raise ValueError(self._explained(str(error), nodes)) from None
        self._site_words = labels or [str(self._first + k) for k in range(self.sites)]
        self._summary = summary.removeprefix("link-list: ")
        self.nodes: tuple[Hashable, ...] = tuple(
            nodes or [text.cells.values[label] for label in labels]
            or range(self._first, self._first + self.sites))

    def _read(self, links_format: str) -> tuple[int, int, list[str], str, list[str]]:
        return _core.summarize_links({"link-list": [line.encode() for line in self._lines],
                                      "links-format": [links_format.encode()],
                                      "first-site": [b"%d" % self._first]})

    def _read_once(self) -> tuple[int, int, list[str], str, list[str]]:
        """The reader doubts or refuses links in both directions, as np.argwhere lists them."""
        try:
            if not (found := self._read(self._format))[4] or self._format != "auto":
                return found
        except ValueError:
            if self._format != "auto":
                raise
        try:
            listed, merged = self._read("list"), self._read("both-directions")
        except ValueError:
            return self._read("auto")
        if listed[1] != 2 * merged[1]:
            return self._read("auto")
        # One pair alone is rather the periodic chain of two sites.
        self._format = "list" if merged[1] == 1 else "both-directions"
        warn([f"every link of the lattice is listed in both directions, and was counted "
              f"{'twice' if merged[1] == 1 else 'once'}; give links_format = 'both-directions' to "
              "count it once, or 'list' for double links"])
        return self._read(self._format)

    def _explained(self, message: str, nodes: list[Hashable]) -> str:
        """The user has seen neither the lines nor the numbers of labelled sites."""
        message = re.sub(r"^link-list, line (\d+)",
                         lambda match: f"the link '{self._lines[int(match[1]) - 1]}'", message)
        message = message.replace(" {}'", "'")
        if nodes != list(range(self._first, self._first + len(nodes))):
            message += " (site k is list(graph.nodes)[k], or the k-th label to appear)"
        if len(self._lines) == 2 and len(self._lines[0].split()) > 2:
            message += " (each row is a link; transpose it if each column is one)"
        return message.removeprefix("link-list: ")

    def _options(self) -> dict[str, object]:
        return {"link-list": self._lines, "links-format": self._format} | (
            {"first-site": self._first} if self._first else {})

    def __repr__(self) -> str:
        return f"<meron.Lattice: {self._summary}>"
