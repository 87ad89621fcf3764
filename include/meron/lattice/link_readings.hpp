/// @file
/// What else than a plain list of links a table without names of columns may be.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "meron/lattice/link_formats.hpp"

namespace meron::detail {

/// Each reading needs a coincidence that a plain list hardly ever shows.
class OtherReadings {
 public:
  struct Reading {
    std::string as;
    std::string choice;  ///< How the user asks for it.
    Lattice<> lattice;
    bool beats_list = false;  ///< As a list, a symmetric matrix has a link twice and one of 0.
  };

  OtherReadings(const TextRows& file, SiteNumbering numbering)
      : file_(&file), numbering_(numbering) {}

  [[nodiscard]] std::optional<Reading> first_that_fits() const {
    for (const auto reading : {&OtherReadings::with_commented_names, &OtherReadings::as_matrix,
                               &OtherReadings::as_neighbours, &OtherReadings::with_counts,
                               &OtherReadings::with_numbered_columns, &OtherReadings::with_index}) {
      try {
        if (auto found = (this->*reading)()) return found;
      } catch (const InputError&) {
        continue;  // the rows do not fit this one
      }
    }
    return std::nullopt;
  }

 private:
  [[nodiscard]] Rows rows() const { return file_->rows; }
  [[nodiscard]] Lattice<> built(GraphDescription graph) const {
    return listed_lattice(std::move(graph), file_->name(), numbering_.first);
  }
  [[nodiscard]] Lattice<> merged(GraphDescription graph) const {
    return merged_lattice(std::move(graph), file_->name(), numbering_.first);
  }

  /// A line `sites N` shows that the file was written for this library.
  [[nodiscard]] bool may_be_foreign() const { return numbering_.sites == 0 && rows().size() > 1; }

  /// A line that ends in a dictionary is a link, as networkx writes it.
  [[nodiscard]] bool may_have_extras() const {
    return may_be_foreign() && rows()[0].dictionary.empty();
  }

  [[nodiscard]] std::optional<Reading> with_commented_names() const {
    const TableHeader header{names_in(file_->last_comment(), widest(rows()))};
    const auto unknown = [](std::string_view name) { return column_named(name) == LinkColumn{}; };
    if (header.names.size() != widest(rows()) || std::ranges::any_of(header.names, unknown))
      return {};
    std::vector<std::string> none;
    const LinkColumns columns = columns_by_name(header, {}, none);
    const auto alike = [](LinkColumn one, LinkColumn other) {
      return one == other || (one.is_site() && other.is_site());
    };
    if (std::ranges::mismatch(columns, columns_, alike).in1 == columns.end()) return {};
    return Reading{concat("with the comment ", excerpt(file_->last_comment()), " as its header"),
                   "remove the # before it", built(graph_of_list(rows(), columns, numbering_))};
  }

  [[nodiscard]] std::optional<Reading> as_matrix() const {
    if (!may_be_foreign()) return {};
    GraphDescription graph = graph_of_matrix(rows(), numbering_.first);
    if (!has_both_directions(graph.links)) return {};
    return Reading{"as an adjacency matrix", "give links-format = matrix", merged(std::move(graph)),
                   true};
  }

  [[nodiscard]] std::optional<Reading> as_neighbours() const {
    if (!may_be_foreign()) return {};
    GraphDescription graph = graph_of_neighbours(rows(), numbering_);
    const bool mutual = has_both_directions(graph.links);
    const bool forward_only = widest(rows()) > 2 && all_have_width(widest(rows()), rows()) &&
                              counts_from(numbering_.first, rows()) && !repeated_link(graph.links);
    if (!mutual && !forward_only) return {};
    return Reading{"as a table of each site's neighbours", "give links-format = neighbours",
                   merged(std::move(graph))};
  }

  [[nodiscard]] std::optional<Reading> with_counts() const {
    if (!may_have_extras() || rows()[0].fields.size() > 2) return {};
    const TextRow& line = rows()[0];
    const auto first = number_in_file(line.fields.front());
    const auto last = number_in_file(line.fields.back());
    const auto links = static_cast<double>(rows().size() - 1);
    if (line.fields.size() == 2 && first != links && last != links) return {};
    const Lattice<> lattice = built(graph_of_list(rows().subspan(1), columns_, numbering_));
    const auto sites = static_cast<double>(lattice.sites());
    const bool fits = line.fields.size() == 1
                          ? first == sites || first == links
                          : (first == sites && last == links) || (first == links && last == sites);
    if (!fits) return {};
    return Reading{concat("with line ", line.line, ", ", excerpt(line.text),
                          ", as the count of its sites or links"),
                   concat("write 'sites ", lattice.sites(), "' in its place"), lattice};
  }

  [[nodiscard]] std::optional<Reading> with_numbered_columns() const {
    if (!may_have_extras() || !counts_from(0, rows()[0].fields)) return {};
    const TextRow& line = rows()[0];
    const Rows rest = rows().subspan(1);
    const std::size_t width = line.fields.size();
    if (!all_have_width(width, rest)) return {};
    GraphDescription graph = graph_of_list(rest, columns_, numbering_);
    const bool repeats = std::ranges::any_of(
        graph.links, [](const Link& link) { return link.a + link.b == 1; });  // 0 - 1
    if (width == 2 && has_both_directions(graph_of_list(rows(), columns_, {}).links)) return {};
    const bool stands_out =
        width > 2 && line.text.find(',') != std::string_view::npos &&
        std::ranges::none_of(rest, [](const TextRow& row) { return row.fields[2] == "2"; });
    if (!repeats && !stands_out && numbering_.first == 0) return {};
    return Reading{concat("with line ", line.line, ", ", excerpt(line.text),
                          ", as the header that pandas writes"),
                   "put # before that line", built(std::move(graph))};
  }

  [[nodiscard]] std::optional<Reading> with_index() const {
    if (!may_have_extras() || !(counts_from(0, rows()) || counts_from(1, rows()))) return {};
    LinkColumns columns = columns_;
    columns.insert(columns.begin(), {LinkColumn::Holds::nothing});
    GraphDescription graph = graph_of_list(rows(), columns, numbering_);
    if (repeated_link(graph.links) != nullptr) return {};
    const Lattice<> lattice = built(std::move(graph));
    for (Site site = 0; site < lattice.sites(); ++site) {
      if (lattice.neighbours(site).empty()) return {};
    }
    return Reading{"with its first column as an index",
                   "name the columns on a first line, as in 'index a b'", lattice};
  }

  const TextRows* file_;
  SiteNumbering numbering_;
  LinkColumns columns_ = columns_by_position();
};

}  // namespace meron::detail
