/// @file
/// A graph in one line, by which a user can tell whether it is the one that was meant.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "meron/lattice/graph.hpp"

namespace meron {
namespace detail {

inline std::size_t connected_pieces(const Graph& graph) {
  std::size_t pieces = 0;
  std::vector<bool> seen(graph.sites());
  std::vector<Site> pending;
  for (Site root = 0; root < graph.sites(); ++root) {
    if (seen[root]) continue;
    ++pieces;
    seen[root] = true;
    for (pending.push_back(root); !pending.empty();) {
      const Site site = pending.back();
      pending.pop_back();
      for (const Neighbour& neighbour : graph.neighbours(site)) {
        if (!seen[neighbour.site]) pending.push_back(neighbour.site);
        seen[neighbour.site] = true;
      }
    }
  }
  return pieces;
}

inline std::string counted_noun(std::size_t count, std::string_view noun) {
  return concat(count, " ", noun, count == 1 ? "" : "s");
}

/// ", degree 2" or ", degrees 1 to 3".
template <class Number>
std::string range_of(std::string_view noun, const std::vector<Number>& values) {
  if (values.empty()) return "";
  const auto [least, most] = std::ranges::minmax(values);
  if (least == most) return concat(", ", noun, " ", least);
  return concat(", ", noun, "s ", least, " to ", most);
}

}  // namespace detail

/// Such as "6 sites, 7 links, 1 piece, degrees 2 to 3, couplings 0.5 to 1". Signs and types follow
/// if any link has one, and "not bipartite" if that is so.
inline std::string summary_of(const Graph& graph) {
  std::vector<std::size_t> degrees(graph.sites());
  for (Site site = 0; site < graph.sites(); ++site) degrees[site] = graph.neighbours(site).size();
  std::vector<double> couplings;
  std::vector<int> types;
  std::size_t negative = 0;
  for (const Link& link : graph.links()) {
    couplings.push_back(link.coupling);
    types.push_back(link.type);
    negative += link.sign < 0 ? 1U : 0U;
  }
  std::string text =
      detail::concat(detail::counted_noun(graph.sites(), "site"), ", ",
                     detail::counted_noun(graph.links().size(), "link"), ", ",
                     detail::counted_noun(detail::connected_pieces(graph), "piece"),
                     detail::range_of("degree", degrees), detail::range_of("coupling", couplings));
  if (negative != 0) text += detail::concat(", ", negative, " with sign -1");
  if (!types.empty() && std::ranges::max(types) != 0) text += detail::range_of("type", types);
  return graph.bipartite() ? text : text + ", not bipartite";
}

}  // namespace meron
