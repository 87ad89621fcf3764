/// @file
/// What the columns of a list of links mean, and the link of one row.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "meron/lattice/graph.hpp"
#include "meron/support/text_table.hpp"

namespace meron::detail {

inline constexpr std::string_view link_line = "a b [coupling [sign [crossing_x ...]]]";

struct LinkColumn {
  enum class Holds : std::uint8_t { a, b, coupling, sign, crossing, type, nothing, unknown };

  Holds holds = Holds::unknown;
  std::size_t axis = 0;  ///< Of a crossing.

  [[nodiscard]] bool is_site() const { return holds == Holds::a || holds == Holds::b; }
  friend bool operator==(const LinkColumn&, const LinkColumn&) = default;
};

using LinkColumns = std::vector<LinkColumn>;

/// Those of `link_line`.
inline LinkColumns columns_by_position() {
  using enum LinkColumn::Holds;
  LinkColumns columns{{a}, {b}, {coupling}, {sign}};
  for (std::size_t axis = 0; axis < max_axes; ++axis) columns.push_back({crossing, axis});
  return columns;
}

/// A site is `a` unless its name makes it the far end. A crossing without an axis has `next_axis`.
inline LinkColumn column_named(std::string_view written, std::size_t next_axis = 0) {
  using enum LinkColumn::Holds;
  const std::string name = plain_name(written);
  if (is_one_of(name, {"to", "target", "dst", "dest", "destination", "end"})) return {b};
  if (is_one_of(name, {"a", "b", "i", "k", "u", "v", "i1", "i2", "s1", "s2", "from", "source",
                       "src", "start", "row", "col", "column", "first", "second"})) {
    return {a};
  }
  for (const std::string_view stem : {"site", "node", "vertex", "neighbour", "neighbor"}) {
    if (name.starts_with(stem) && name.size() <= stem.size() + 1) return {a};
  }
  if (is_one_of(name, {"coupling", "couplings", "weight", "weights", "w", "j", "jij", "t", "tij",
                       "hopping", "exchange", "strength", "value"})) {
    return {coupling};
  }
  if (is_one_of(name, {"sign", "eta", "η"})) return {sign};
  if (is_one_of(name, {"type", "linktype", "bondtype", "edgetype"})) return {type};
  if (name.starts_with("crossing")) {
    const std::size_t axis = std::string_view("xyz").find(name.back());
    return {crossing, axis != std::string_view::npos ? axis : next_axis};
  }
  if (is_one_of(name, {"index", "idx", "id", "n", "no", "nr", "number", "bond", "link", "edge",
                       "bondid", "linkid", "edgeid", "label", "name", "note", "comment"})) {
    return {nothing};
  }
  return {unknown};
}

/// Settles which two columns are the sites where the names alone do not.
inline void find_site_columns(LinkColumns& columns, const std::vector<std::string_view>& names) {
  using enum LinkColumn::Holds;
  const auto sites = [&] { return std::ranges::count_if(columns, &LinkColumn::is_site); };
  for (const auto& [i, j] : {std::pair{"i", "j"}, std::pair{"I", "J"}}) {  // else j is a coupling
    const auto partner = std::ranges::find(names, j);
    if (sites() != 1 || partner == names.end() || std::ranges::count(names, i) == 0) continue;
    columns[static_cast<std::size_t>(partner - names.begin())] = {a};
  }
  for (LinkColumn& column : columns) {
    if (column.holds == unknown && sites() < 2) column = {a};
  }
  if (sites() < 2 && std::none_of(columns.begin() + 2, columns.end(),
                                  [](LinkColumn column) { return column.is_site(); })) {
    columns[0] = columns[1] = {a};
  }
  if (sites() != 2) return;
  const auto first = std::ranges::find_if(columns, &LinkColumn::is_site);
  const auto second = std::ranges::find_if(first + 1, columns.end(), &LinkColumn::is_site);
  second->holds = first->holds == a ? b : a;
}

/// `rows` have a field for each name.
/// @throws InputError unless the names give two sites and each other field at most once.
inline LinkColumns columns_by_name(const TableHeader& header, Rows rows,
                                   std::vector<std::string>& warnings) {
  using enum LinkColumn::Holds;
  const auto refuse_names = [&](const auto&... why) {
    refuse(header.place, ": ", why...,
           "; name the columns a, b, coupling, sign, crossing_x, type or note, or start a comment "
           "with #");
  };
  if (header.names.size() < 2 || header.names.size() > 64) {
    refuse_names("the line has ", header.names.size(), " names");
  }
  LinkColumns columns;
  std::size_t crossings = 0;
  for (const std::string_view name : header.names) {
    columns.push_back(column_named(name, crossings));
    crossings += columns.back().holds == crossing ? 1U : 0U;
  }
  find_site_columns(columns, header.names);
  if (std::ranges::count_if(columns, &LinkColumn::is_site) != 2) {
    refuse_names("the names do not tell which two columns are the sites");
  }
  for (std::size_t k = 0; k < columns.size(); ++k) {
    const std::string what = concat(excerpt(header.names[k]), ", the name of column ", k + 1, ",");
    if (columns[k].holds == unknown && holds_only_words(rows, k)) columns[k] = {nothing};
    if (columns[k].holds == unknown && k < 2) {
      warnings.push_back(concat(header.place, ": ", what,
                                " is unknown, and the column was left out; name it coupling, sign "
                                "or type to use it, or index to confirm"));
      columns[k] = {nothing};
    }
    if (columns[k].holds == unknown || columns[k].axis >= max_axes)
      refuse_names(what, " is unknown");
    if (columns[k].holds != nothing && std::ranges::count(columns, columns[k]) > 1) {
      refuse_names(what, " means the same as another");
    }
  }
  return columns;
}

/// How a file numbers its sites.
struct SiteNumbering {
  int first = 0;
  std::size_t sites = 0;  ///< 0 if the file does not say.

  [[nodiscard]] Site site(const TextRow& row, std::string_view field) const {
    const auto count = static_cast<int>(sites == 0 ? max_lattice_size : sites);
    return static_cast<Site>(row.whole_number(field, "site", first, first + count - 1) - first);
  }
};

inline double coupling_in(const TextRow& row, std::string_view field) {
  const double coupling = row.number(field, "coupling");
  if (coupling < 0) {
    refuse(row.place(), ": coupling = ", coupling,
           " is negative; give 0 or above, and a hopping sign in the next column of a list");
  }
  return coupling;
}

inline void set_field(Link& link, LinkColumn column, const TextRow& row, std::string_view field,
                      SiteNumbering numbering) {
  using enum LinkColumn::Holds;
  if (column.is_site()) (column.holds == a ? link.a : link.b) = numbering.site(row, field);
  if (column.holds == coupling) link.coupling = coupling_in(row, field);
  if (column.holds == type) link.type = row.whole_number(field, "type", 0, max_link_types - 1);
  if (column.holds == crossing) {
    link.crossing.at(column.axis) =
        static_cast<std::int8_t>(row.whole_number(field, "crossing", -1, 1));
  }
  if (column.holds != sign) return;
  const double value = row.number(field, "sign");
  if (std::abs(value) != 1) {
    refuse(row.place(), ": sign = ", value,
           " is not allowed; give 1 or -1 (and write no decimal comma in the coupling)");
  }
  link.sign = static_cast<int>(value);
}

inline void require_two_sites(const Link& link, const TextRow& row, SiteNumbering numbering) {
  if (link.a != link.b) return;
  const Site site = link.a + static_cast<Site>(numbering.first);
  refuse(row.place(), ": link ", site, " - ", site, " joins a site to itself; remove it");
}

/// What a key of a dictionary holds; never a site.
inline LinkColumn column_of_key(std::string_view key) {
  const LinkColumn column = column_named(key);
  return column.is_site() ? LinkColumn{} : column;
}

inline Link link_in(const TextRow& row, const LinkColumns& columns, SiteNumbering numbering) {
  const std::size_t count = row.fields.size();
  const std::size_t least = columns.front().is_site() ? 2 : 3;
  if (count < least || count > columns.size()) {
    refuse(row.place(), ": the line that starts with ", excerpt(row.fields[0]), " has ", count,
           count == 1 ? " field" : " fields", "; write '", link_line,
           "' or 'sites N', or choose another links-format");
  }
  Link link;
  for (std::size_t k = 0; k < count; ++k)
    set_field(link, columns[k], row, row.fields[k], numbering);
  require_two_sites(link, row, numbering);
  if (row.dictionary.empty()) return link;

  LinkColumns given(columns.begin(), columns.begin() + static_cast<std::ptrdiff_t>(count));
  for (const auto& [key, value] : entries_of(row)) {
    const LinkColumn column = column_of_key(key);
    if (column.holds >= LinkColumn::Holds::nothing) continue;
    if (std::ranges::count(given, column) != 0) {
      refuse(row.place(), ": ", excerpt(key), " means the same as an earlier entry; remove one");
    }
    given.push_back(column);
    set_field(link, column, row, value, numbering);
  }
  return link;
}

}  // namespace meron::detail
