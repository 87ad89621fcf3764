/// @file
/// Any bipartite graph from a list of links, in code or in a file.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "meron/lattice/lattice.hpp"
#include "meron/support/text_rows.hpp"

namespace meron {

/// The graph of `links`, such as `{{0, 1}, {1, 2, 0.5}}`. By default the highest site that a link
/// names is the last. A site in no link is isolated, and a link that is listed twice counts twice.
/// @throws InputError for a bad link or a cycle of odd length, which it names.
inline Lattice<> from_links(std::vector<Link> links, std::size_t sites = 0) {
  if (sites == 0) {
    for (const Link& link : links)
      sites = std::max(sites, std::size_t{std::max(link.a, link.b)} + 1);
  }
  return Lattice<>(GraphDescription{.sites = sites, .links = std::move(links)});
}

namespace detail {

/// Reads the format of read_links.
class LinkReader {
 public:
  static Lattice<> parse(std::string_view text, std::string_view name) {
    LinkReader reader;
    each_row(text, name, [&](const TextRow& row) { reader.read(row); });
    try {
      reader.check_conventions();
      return from_links(std::move(reader.links_), reader.sites_);
    } catch (const InputError& error) {
      refuse(name, ": ", error.what());
    }
  }

 private:
  static constexpr std::size_t first_crossing = 4;  // the column
  static constexpr const char* format = "a b [coupling [sign [crossing_x ...]]]";

  static int integer(const TextRow& row, std::size_t column, std::string_view what, double lowest,
                     double highest) {
    const double value = parse_number(row.fields[column], concat(row.place, ": ", what));
    if (value != std::floor(value) || value < lowest || value > highest) {
      refuse(row.place, ": ", what, " = ", excerpt(row.fields[column]),
             " is not allowed; give a whole number from ", lowest, " to ", highest);
    }
    return static_cast<int>(value);
  }

  static bool is_name(std::string_view field) {
    return !field.empty() && field.find_first_of("0123456789+-.") != 0;
  }

  /// Columns go by position, so a header in another order must not pass.
  static void check_header(const TextRow& row) {
    for (std::size_t column = 2; column < row.fields.size(); ++column) {
      const std::string name = lower_case(row.fields[column]);
      if (column == 2 && (name == "coupling" || name == "weight" || name == "j")) continue;
      if (column == 3 && name == "sign") continue;
      if (column >= first_crossing && name.starts_with("crossing")) continue;
      refuse(row.place, ": ", excerpt(row.fields[column]), " does not name column ", column + 1,
             " of '", format, "'; use that order, or start a comment with #");
    }
  }

  void read(const TextRow& row) {
    const std::size_t columns = row.fields.size();
    if (columns < 2 || columns > first_crossing + max_axes) {
      refuse(row.place, ": the line that starts with ", excerpt(row.fields[0]), " has ", columns,
             columns == 1 ? " field" : " fields", "; write '", format, "' or 'sites N'");
    }
    if (lower_case(row.fields[0]) == "sites") {
      if (sites_ != 0 || !links_.empty() || columns != 2) {
        refuse(row.place, ": write 'sites N' once, before the links");
      }
      sites_ = static_cast<std::size_t>(integer(row, 1, "sites", 1, max_lattice_size));
    } else if (links_.empty() && header_columns_ == 0 && std::ranges::all_of(row.fields, is_name)) {
      check_header(row);
      header_columns_ = columns;
    } else {
      if (header_columns_ != 0 && columns != header_columns_) {
        refuse(row.place, ": there are ", columns, " fields but ", header_columns_,
               " names of columns; give one for each, and write no decimal comma");
      }
      links_.push_back(link_of(row));
      has_couplings_ = has_couplings_ || columns > 2;
    }
  }

  [[nodiscard]] Link link_of(const TextRow& row) const {
    const auto last = static_cast<double>((sites_ == 0 ? max_lattice_size : sites_) - 1);
    Link link{.a = static_cast<Site>(integer(row, 0, "site", 0, last)),
              .b = static_cast<Site>(integer(row, 1, "site", 0, last))};
    if (link.a == link.b) {
      refuse(row.place, ": link ", link.a, " - ", link.b, " joins a site to itself; remove it");
    }
    const std::size_t columns = row.fields.size();
    if (columns > 2) link.coupling = parse_number(row.fields[2], row.place + ": coupling");
    if (link.coupling < 0) {
      refuse(row.place, ": coupling = ", link.coupling,
             " is negative; give 0 or above, and a hopping sign in the next column");
    }
    if (columns > 3) {
      const double sign = parse_number(row.fields[3], row.place + ": sign");
      if (std::abs(sign) != 1) {
        refuse(row.place, ": sign = ", sign,
               " is not allowed; give 1 or -1 (and write no decimal comma in the coupling)");
      }
      link.sign = static_cast<int>(sign);
    }
    for (std::size_t column = first_crossing; column < columns; ++column) {
      link.crossing[column - first_crossing] =
          static_cast<std::int8_t>(integer(row, column, "crossing", -1, 1));
    }
    return link;
  }

  /// Refuses two other conventions for such lists, which would silently give another lattice.
  void check_conventions() const {
    if (links_.empty()) {
      if (sites_ == 0) refuse("there are no links; write '", format, "' on each line");
      return;
    }
    if (sites_ == 0 &&
        std::ranges::none_of(links_, [](const Link& link) { return link.a == 0 || link.b == 0; })) {
      refuse(
          "no link names site 0; number the sites from 0, or start with 'sites N' if site 0 is "
          "isolated");
    }
    if (has_couplings_) return;
    std::vector<std::pair<Site, Site>> forwards;
    std::vector<std::pair<Site, Site>> backwards;
    for (const Link& link : links_) {
      forwards.emplace_back(link.a, link.b);
      backwards.emplace_back(link.b, link.a);
    }
    std::ranges::sort(forwards);
    std::ranges::sort(backwards);
    if (forwards == backwards) {
      refuse(
          "every link is listed in both directions and would count twice; list each once, or "
          "add the coupling 1 to each line if double links are meant");
    }
  }

  std::vector<Link> links_;
  std::size_t sites_ = 0;
  std::size_t header_columns_ = 0;
  bool has_couplings_ = false;
};

}  // namespace detail

/// The graph of a text file with one Link per line: `a b [coupling [sign [crossing_x ...]]]`.
///
/// Sites are numbered from 0. Blanks, commas or semicolons separate the fields, and # starts a
/// comment. Before the links may come a line `sites N` and a line with the names of the columns.
/// @throws InputError, which names the line, or the cycle of a graph that is not bipartite.
inline Lattice<> read_links(const std::string& path) {
  return detail::LinkReader::parse(detail::read_text_file(path), path);
}

}  // namespace meron
