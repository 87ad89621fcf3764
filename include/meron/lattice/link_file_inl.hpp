/// @file
/// Chooses among the readings of a file of links.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "meron/lattice/link_file.hpp"
#include "meron/lattice/link_formats.hpp"
#include "meron/lattice/link_readings.hpp"

namespace meron {

namespace detail {

/// Chooses among the readings of a file of links.
class LinkReader {
 public:
  LinkReader(std::string_view text, std::string_view name, const LinkFileOptions& options)
      : text_(text), file_(text, name), format_(options.format), numbering_{options.first_site} {
    require_first_site(options.first_site);
  }

  LabelledLinkFile read() && {
    Lattice<> lattice = choose();
    return {{std::move(lattice), std::move(warnings_)}, std::move(labels_)};
  }

 private:
  [[nodiscard]] Rows rows() const { return file_.rows; }
  [[nodiscard]] Lattice<> merged(GraphDescription graph) const {
    return merged_lattice(std::move(graph), file_.name(), numbering_.first);
  }

  Lattice<> choose() {
    if (is_matrix_market(text_)) {
      numbering_.first = 1;
      return merged(graph_of_matrix_market(text_, rows(), file_.name()));
    }
    take_sites_line();
    const TableHeader header = take_header(file_.rows);
    if (rows().empty() && numbering_.sites == 0) {
      refuse(file_.name(), ": there are no links; write '", link_line,
             "' on each line, with numbers for the sites");
    }
    if (format_ == LinkFormat::automatic && !header.names.empty() &&
        std::ranges::equal(header.names, rows(), {}, {}, &TextRow::label)) {
      format_ = LinkFormat::matrix;  // whose rows and columns have the same labels
      labels_.assign(header.names.begin(), header.names.end());
    }
    if (format_ == LinkFormat::matrix) return merged(graph_of_matrix(rows(), numbering_.first));
    if (format_ == LinkFormat::neighbours) return merged(graph_of_neighbours(rows(), numbering_));
    named_ = !header.names.empty();
    columns_ = named_ ? columns_by_name(header, rows(), warnings_) : columns_by_position();
    if (named_) number_labelled_sites(header);
    return format_ == LinkFormat::automatic ? guess() : checked_list(list());
  }

  void take_sites_line() {
    const auto is_sites_line = [](const TextRow& row) {
      return lower_case(row.fields[0]) == "sites";
    };
    bool after_links = false;
    for (const TextRow& row : rows()) {
      if (!is_sites_line(row)) {
        after_links = after_links || number_in_file(row.fields[0]);
      } else if (numbering_.sites != 0 || after_links || row.fields.size() != 2) {
        refuse(row.place(), ": write 'sites N' once, before the links");
      } else {
        numbering_.sites = static_cast<std::size_t>(
            row.whole_number(row.fields[1], "sites", 1, static_cast<int>(max_lattice_size)));
      }
    }
    std::erase_if(file_.rows, is_sites_line);
  }

  /// Only if no site is a number, so that a misprint in one is still refused.
  void number_labelled_sites(const TableHeader& header) {
    std::vector<std::string_view*> cells;
    for (TextRow& row : file_.rows) {
      for (std::size_t k = 0; k < columns_.size(); ++k) {
        if (!columns_[k].is_site() || row.fields[k].empty()) continue;
        if (!number_in_file(row.fields[k])) {
          cells.push_back(&row.fields[k]);
        } else if (&row == file_.rows.data() || cells.empty()) {
          return;
        } else {
          refuse(row.place(), ": site = ", excerpt(row.fields[k]), " is a number, but ",
                 excerpt(*cells.front()),
                 " before it is none; give all sites numbers, or all labels");
        }
      }
    }
    for (std::string_view* cell : cells) {
      const std::string next = concat(labels_.size() + static_cast<std::size_t>(numbering_.first));
      const auto [entry, added] = numbers_.try_emplace(*cell, next);
      if (added) labels_.emplace_back(*cell);
      *cell = entry->second;
    }
    for (std::size_t k = 0; k < columns_.size() && !cells.empty(); ++k) {
      const std::string_view name = header.names[k];
      if (columns_[k].is_site() &&
          (numbers_.contains(name) || (name != "j" && !column_named(name).is_site()))) {
        refuse(header.place,
               ": the sites have labels, and this line may be a link or the names of ",
               "the columns; start with a line that names them, such as 'source target'");
      }
    }
  }

  [[nodiscard]] GraphDescription list() const {
    return graph_of_list(rows(), columns_, numbering_);
  }

  Lattice<> checked_list(GraphDescription graph) {
    warn_of_gaps();
    if (!rows().empty() && is_one_of(plain_name(rows().back().fields[0]), {"total", "sum"})) {
      warn("its last line was read as a link; remove it if it is a total");
    }
    warn_of_unknown_keys();
    if (format_ == LinkFormat::both_directions) return merged(std::move(graph));
    return listed_lattice(std::move(graph), file_.name(), numbering_.first);
  }

  /// The list if every line is a link, else the other reading.
  Lattice<> guess() {
    auto other = named_ ? std::nullopt : OtherReadings(file_, numbering_).first_that_fits();
    GraphDescription graph;
    try {
      graph = list();
      refuse_both_directions(graph.links);
    } catch (const InputError&) {
      if (!other) throw;
      other->beats_list = true;
    }
    if (other && other->beats_list) {
      warn("it is no plain list of links, and was read ", other->as, "; to confirm, ",
           other->choice);
      return other->lattice;
    }
    if (!other) {
      warn_of_repeats(graph.links);
      return checked_list(std::move(graph));
    }
    const std::string offer =
        concat("it can also be read ", other->as, ": for that, ", other->choice);
    warn("every line was read as a link '", link_line, "', but ", offer,
         "; to confirm the list, give links-format = list");
    try {
      return checked_list(std::move(graph));
    } catch (const InputError& error) {
      refuse(error.what(), "; ", offer);
    }
  }

  template <class... Parts>
  void warn(const Parts&... parts) {
    warnings_.push_back(concat(file_.name(), ": ", parts...));
  }

  static constexpr const char* once_or_twice =
      "give links-format = both-directions to count each once, or links-format = list if double "
      "links are meant";

  /// With couplings such a file may well mean double links, and gets a warning.
  void refuse_both_directions(const std::vector<Link>& links) const {
    if (widest(rows()) != 2 || !has_both_directions(links)) return;
    refuse(file_.name(), ": every link is listed in both directions and would count twice; ",
           once_or_twice);
  }

  void warn_of_repeats(const std::vector<Link>& links) {
    if (has_both_directions(links)) {
      warn("every link is listed in both directions and was counted twice; ", once_or_twice);
    } else if (const Link* link = numbering_.sites == 0 ? repeated_link(links) : nullptr) {
      const auto first = static_cast<Site>(numbering_.first);
      warn("link ", link->a + first, " - ", link->b + first,
           " is listed more than once and was counted each time; remove the repeats, or give "
           "links-format = list if they are meant");
    }
  }

  void warn_of_gaps() {
    const std::size_t width = widest(rows());
    for (const TextRow& row : rows()) {
      if (row.fields.size() == width || row.cells() < width) continue;
      warnings_.push_back(
          concat(row.place(), ": ", excerpt(row.text),
                 " has an empty cell, and was read as a line of ", row.fields.size(),
                 " fields with the defaults for the rest (coupling 1, sign 1); fill "
                 "in each empty cell, or remove its line"));
      return;
    }
  }

  void warn_of_unknown_keys() {
    for (const TextRow& row : rows()) {
      if (row.dictionary.empty()) continue;
      for (const auto& [key, value] : entries_of(row)) {
        if (column_of_key(key).holds != LinkColumn::Holds::unknown) continue;
        warnings_.push_back(concat(row.place(), ": the unknown key ", excerpt(key),
                                   " was left out; name it weight, sign or type to use it"));
        return;
      }
    }
  }

  std::string_view text_;
  TextRows file_;
  LinkFormat format_;
  SiteNumbering numbering_;
  LinkColumns columns_;
  bool named_ = false;
  std::vector<std::string> warnings_;
  std::vector<std::string> labels_;
  std::map<std::string_view, std::string> numbers_;  // by label; the rows' fields point into it
};

}  // namespace detail

MERON_INLINE LinkFile parse_link_file(std::string_view text, std::string_view name,
                                      const LinkFileOptions& options) {
  const LabelledLinkFile file = parse_labelled_link_file(text, name, options);
  return {file.lattice, file.warnings};
}

MERON_INLINE LabelledLinkFile parse_labelled_link_file(std::string_view text, std::string_view name,
                                                       const LinkFileOptions& options) {
  return detail::LinkReader(text, name, options).read();
}

MERON_INLINE LinkFile read_link_file(const std::string& path, const LinkFileOptions& options) {
  return parse_link_file(detail::read_text_file(path), path, options);
}

}  // namespace meron
