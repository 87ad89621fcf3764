/// @file
/// The ways in which rows of numbers spell a graph. Each throws InputError if the rows do not fit.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include "meron/lattice/lattice.hpp"
#include "meron/lattice/link_columns.hpp"

namespace meron::detail {

/// What tells two links apart, besides their couplings.
using LinkKey = std::tuple<Site, Site, std::array<std::int8_t, max_axes>, int, int>;

inline LinkKey forwards(const Link& link) {
  return {link.a, link.b, link.crossing, link.sign, link.type};
}

inline LinkKey backwards(Link link) {
  std::swap(link.a, link.b);
  for (auto& crossing : link.crossing) crossing = static_cast<std::int8_t>(-crossing);
  return forwards(link);
}

inline std::vector<LinkKey> sorted_keys(const std::vector<Link>& links,
                                        LinkKey (*key)(const Link&)) {
  std::vector<LinkKey> keys;
  keys.reserve(links.size());
  for (const Link& link : links) keys.push_back(key(link));
  std::sort(keys.begin(), keys.end());
  return keys;
}

inline bool has_both_directions(const std::vector<Link>& links) {
  const auto rising =
      std::ranges::count_if(links, [](const Link& link) { return link.a < link.b; });
  return rising != 0 && 2 * static_cast<std::size_t>(rising) == links.size() &&
         sorted_keys(links, forwards) ==
             sorted_keys(links, [](const Link& link) { return backwards(link); });
}

/// A link that is listed more than once, in either direction, or null.
inline const Link* repeated_link(const std::vector<Link>& links) {
  const auto undirected = [](const Link& link) {
    return link.a < link.b ? forwards(link) : backwards(link);
  };
  const std::vector<LinkKey> keys = sorted_keys(links, undirected);
  const auto twice = std::adjacent_find(keys.begin(), keys.end());
  if (twice == keys.end()) return nullptr;
  return &*std::ranges::find(links, *twice, undirected);
}

/// Makes one link of a → b and b → a. A link that has only one direction stays.
inline std::vector<Link> merge_directions(const std::vector<Link>& links, std::string_view file,
                                          int first_site) {
  std::vector<Link> merged;
  std::map<LinkKey, std::vector<double>> unanswered;
  for (const Link& link : links) {
    std::vector<double>& couplings = unanswered[backwards(link)];
    if (couplings.empty()) {
      unanswered[forwards(link)].push_back(link.coupling);
      merged.push_back(link);
      continue;
    }
    const auto same = std::find(couplings.rbegin(), couplings.rend(), link.coupling);
    if (same == couplings.rend()) {
      const auto first = static_cast<Site>(first_site);
      refuse(file, ": link ", link.a + first, " - ", link.b + first, " has the coupling ",
             link.coupling, " in one direction and ", couplings.back(),
             " in the other; make them equal");
    }
    *same = couplings.back();
    couplings.pop_back();
  }
  return merged;
}

/// If `graph.sites` is 0, the links tell it, and one of them must name the first site.
inline Lattice<> listed_lattice(GraphDescription graph, std::string_view file, int first_site) {
  const auto at_first_site = [](const Link& link) { return link.a == 0 || link.b == 0; };
  if (graph.sites == 0 && std::ranges::none_of(graph.links, at_first_site)) {
    refuse(file, ": no link names site ", first_site, "; number the sites from ", first_site,
           first_site == 0 ? ", give first-site = 1" : "",
           ", or start with 'sites N' if that site is isolated");
  }
  if (graph.sites == 0) graph.sites = sites_named_by(graph.links);
  try {
    return Lattice<>(std::move(graph));
  } catch (const InputError& error) {
    refuse(file, first_site == 0 ? "" : ", with its sites counted from 0", ": ", error.what());
  }
}

inline Lattice<> merged_lattice(GraphDescription graph, std::string_view file, int first_site) {
  graph.links = merge_directions(graph.links, file, first_site);
  return listed_lattice(std::move(graph), file, first_site);
}

/// One link per row.
inline GraphDescription graph_of_list(Rows rows, const LinkColumns& columns,
                                      SiteNumbering numbering) {
  GraphDescription graph{.sites = numbering.sites};
  for (const TextRow& row : rows) graph.links.push_back(link_in(row, columns, numbering));
  return graph;
}

/// Adds an element of a matrix of couplings, unless it is 0.
inline void add_element(GraphDescription& graph, std::size_t i, std::size_t j, const TextRow& row,
                        std::string_view field, int first_site) {
  const Link link{static_cast<Site>(i), static_cast<Site>(j), coupling_in(row, field)};
  if (link.coupling == 0) return;
  require_two_sites(link, row, {.first = first_site});
  graph.links.push_back(link);
}

/// A square matrix of couplings, with both directions of each link.
inline GraphDescription graph_of_matrix(Rows rows, int first_site) {
  GraphDescription graph{.sites = rows.size()};
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const TextRow& row = rows[i];
    if (row.fields.size() != rows.size()) {
      refuse(row.place(), ": there are ", row.fields.size(), " fields in a matrix of ", rows.size(),
             " rows; make it square");
    }
    for (std::size_t j = 0; j < rows.size(); ++j) {
      add_element(graph, i, j, row, row.fields[j], first_site);
    }
  }
  return graph;
}

/// A row per site with its neighbours, after the site itself if the first row starts with the first
/// site. The number before the first site's, -1 or 0, stands for no neighbour.
inline GraphDescription graph_of_neighbours(Rows rows, SiteNumbering numbering) {
  if (numbering.sites == 0) numbering.sites = std::min(rows.size(), max_lattice_size);
  const bool names_site = counts_from(numbering.first, rows.first(rows.empty() ? 0 : 1));
  std::set<Site> listed;
  GraphDescription graph{.sites = numbering.sites};
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const TextRow& row = rows[i];
    const Site site = names_site ? numbering.site(row, row.fields[0]) : static_cast<Site>(i);
    if (!listed.insert(site).second) {
      refuse(row.place(), ": site ", excerpt(row.fields[0]),
             " has an earlier line; list all its neighbours there");
    }
    for (std::size_t k = names_site ? 1 : 0; k < row.fields.size(); ++k) {
      if (number_in_file(row.fields[k]) == numbering.first - 1) continue;
      graph.links.push_back({site, numbering.site(row, row.fields[k])});
      require_two_sites(graph.links.back(), row, numbering);
    }
  }
  return graph;
}

inline bool is_matrix_market(std::string_view text) {
  return lower_case(trimmed(text.substr(0, 64), " \t\n\"%").substr(0, 12)) == "matrixmarket" &&
         trimmed(text, " \t\n\"").starts_with('%');
}

/// The `rows` of a Matrix Market file whose text is `text`. Its sites are numbered from 1.
inline GraphDescription graph_of_matrix_market(std::string_view text, Rows rows,
                                               std::string_view file) {
  text = trimmed(text, " \t\n");
  const std::string banner = lower_case(text.substr(0, text.find('\n')));
  const auto says = [&](std::string_view word) { return banner.find(word) != std::string::npos; };
  const bool sparse = says("coordinate");
  if (says("complex") || says("skew") || rows.empty() ||
      rows[0].fields.size() != (sparse ? 3U : 2U) || rows[0].fields[0] != rows[0].fields[1]) {
    refuse(file, ": ", excerpt(banner),
           " is not followed by a real, square and symmetric matrix; write the couplings as one");
  }
  constexpr auto most = static_cast<int>(max_lattice_size);
  const TextRow& sizes = rows[0];
  const auto sites =
      static_cast<std::size_t>(sizes.whole_number(sizes.fields[0], "sites", 1, most));
  const bool triangle = !says("general");
  std::size_t entries = triangle ? sites * (sites + 1) / 2 : sites * sites;
  if (sparse) {
    entries = static_cast<std::size_t>(sizes.whole_number(sizes.fields[2], "entries", 0, 2 * most));
  }
  rows = rows.subspan(1);
  const std::size_t width = (sparse ? 2U : 0U) + (sparse && says("pattern") ? 0U : 1U);
  if (rows.size() != entries || !all_have_width(width, rows)) {
    refuse(sizes.place(), " announces ", entries, " entries of ", width, " fields, but ",
           rows.size(), " lines of up to ", widest(rows), " follow; write the file again");
  }

  GraphDescription graph{.sites = sites};
  const SiteNumbering numbering{.first = 1, .sites = sites};
  std::size_t i = 0;  // a dense matrix runs down each column
  std::size_t j = 0;
  for (const TextRow& row : rows) {
    if (sparse) {
      i = numbering.site(row, row.fields[0]);
      j = numbering.site(row, row.fields[1]);
    }
    add_element(graph, i, j, row, width == 2 ? "1" : row.fields.back(), numbering.first);
    if (++i < sites) continue;
    ++j;
    i = triangle ? j : 0;
  }
  return graph;
}

}  // namespace meron::detail
