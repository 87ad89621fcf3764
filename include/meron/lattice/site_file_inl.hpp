/// @file
/// Chooses among the readings of a file with one value per site.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "meron/lattice/site_file.hpp"
#include "meron/support/text_table.hpp"

namespace meron {

namespace detail {

class SiteReader {
 public:
  SiteReader(std::string_view text, std::string_view name, Graph lattice, SiteFileOptions options)
      : file_(text, name), lattice_(std::move(lattice)), options_(std::move(options)) {
    require_first_site(options_.first_site);
  }

  SiteFile read() && {
    const TableHeader header = take_header(file_.rows);
    std::vector<double> values = header.names.empty() ? by_position() : by_name(header);
    return {std::move(values), std::move(warnings_)};
  }

 private:
  using Columns = std::vector<std::size_t>;

  [[nodiscard]] Rows rows() const { return file_.rows; }
  [[nodiscard]] std::size_t sites() const { return lattice_.sites(); }
  [[nodiscard]] const std::vector<int>& extents() const { return lattice_.geometry().extents; }
  [[nodiscard]] bool guesses() const { return options_.format == SiteFormat::automatic; }

  template <class... Parts>
  void warn(const Parts&... parts) {
    warnings_.push_back(concat(file_.name(), ": ", parts...));
  }

  std::vector<double> by_name(const TableHeader& header) {
    Columns site;
    Columns value;
    Columns unknown;
    for (std::size_t k = 0; k < header.names.size(); ++k) {
      const std::string name = plain_name(header.names[k]);
      if (is_one_of(name, {"mu", "μ", "µ", "mui", "sitemu", "chemicalpotential", "value"})) {
        value.push_back(k);
      } else if (is_one_of(name, {"site", "siteid", "siteindex", "i", "node", "vertex", "index",
                                  "idx", "id"})) {
        site.push_back(k);
      } else if (!holds_only_words(rows(), k)) {
        unknown.push_back(k);
      }
    }
    if (value.empty() && unknown.size() == 1) {
      std::swap(value, unknown);
      if (header.names[value[0]] != "x") {  // R's name for a vector
        warn("the column ", excerpt(header.names[value[0]]),
             " was taken for mu, which enters H as -mu n; name it mu to confirm");
      }
    }
    if (value.size() != 1 || site.size() > 1) {
      refuse(header.place, ": the names that start with ", excerpt(header.names[0]),
             " do not tell which columns to use; name one mu and at most one site, or start a "
             "comment with #");
    }
    if (const Columns places = labelled_sites(); !places.empty()) return placed(places, value[0]);
    if (!site.empty()) return by_site(site[0], value[0]);
    if (const Columns axes = coordinates_in(header); !axes.empty()) return by_cell(axes, value[0]);
    if (!unknown.empty()) {
      warn("the column ", excerpt(header.names[unknown[0]]),
           " was left out, and the rows taken in the order of the sites; name it site if it "
           "numbers them");
    }
    std::vector<double> values;
    for (const TextRow& row : rows()) values.push_back(row.number(row.fields[value[0]], "value"));
    return in_order(std::move(values));
  }

  /// The columns x, y, z, if there is one for each axis.
  [[nodiscard]] Columns coordinates_in(const TableHeader& header) const {
    Columns axes;
    for (const char* axis : {"x", "y", "z"}) {
      const auto name = std::ranges::find(header.names, axis, plain_name);
      if (name == header.names.end()) break;
      axes.push_back(static_cast<std::size_t>(name - header.names.begin()));
    }
    return axes.size() == extents().size() && header.names.size() > axes.size() ? axes : Columns{};
  }

  /// The site of each row, if the index or a column has the lattice's labels. Otherwise empty.
  [[nodiscard]] Columns labelled_sites() const {
    std::map<std::string_view, std::size_t> sites;
    for (const std::string& label : options_.labels) sites.emplace(label, sites.size());
    for (std::size_t k = 0; k <= widest(rows()); ++k) {
      const auto cell = [k](const TextRow& row) {
        if (k > row.fields.size()) return std::string_view{};
        return k == 0 ? row.label : row.fields[k - 1];
      };
      const auto is_known = [&](const TextRow& row) { return sites.contains(cell(row)); };
      if (std::ranges::none_of(rows(), is_known)) continue;
      Columns places;
      for (const TextRow& row : rows()) {
        if (!is_known(row)) {
          refuse(row.place(), ": ", excerpt(cell(row)),
                 " is no site's label; spell it as in the links");
        }
        places.push_back(sites.at(cell(row)));
      }
      return places;
    }
    return {};
  }

  std::vector<double> by_position() {
    if (const Columns places = labelled_sites(); !places.empty()) {
      const std::size_t width = rows()[0].label.empty() ? 2 : 1;
      if (all_have_width(width, rows())) return placed(places, width - 1);
      refuse(file_.name(), ": write a label and one value on each line");
    }
    if (options_.format == SiteFormat::pairs) {
      for (const TextRow& row : rows()) {
        if (row.fields.size() == 2) continue;
        refuse(row.place(), ": there are ", row.fields.size(), " fields; write 'site mu'");
      }
      if (!rows().empty()) return by_site(0, 1);
    }
    std::vector<double> values = numbers_of(rows(), file_.name());
    if (!guesses()) return in_order(std::move(values));
    if (values.size() == sites()) {
      warn_of_layout();
    } else if (rows().size() == sites() && looks_like_pairs()) {
      return by_site(0, 1);
    } else if (has_header_of_numbers(values.size())) {
      warn("line ", rows()[0].line, ", ", excerpt(rows()[0].text),
           ", was taken for a header, as one value per site follows; put # before it to confirm");
      file_.rows.erase(file_.rows.begin());
      return by_position();
    }
    return in_order(std::move(values));
  }

  /// The count of the values, or the numbers that pandas gives to columns.
  [[nodiscard]] bool has_header_of_numbers(std::size_t numbers) const {
    const auto& first = rows()[0].fields;
    return numbers == sites() + first.size() &&
           (counts_from(0, first) || (first.size() == 1 && first[0] == concat(sites())));
  }

  /// Two columns, of which the first could name different sites.
  [[nodiscard]] bool looks_like_pairs() const {
    if (!all_have_width(2, rows())) return false;
    std::vector<bool> seen(sites() + 1);
    for (const TextRow& row : rows()) {
      const double site = number_in_file(row.fields[0]).value_or(-1);
      if (site < 0 || site > static_cast<double>(sites()) || site != std::floor(site)) return false;
      if (seen[static_cast<std::size_t>(site)]) return false;
      seen[static_cast<std::size_t>(site)] = true;
    }
    return true;
  }

  void warn_of_layout() {
    const std::size_t width = widest(rows());
    if (rows().size() == 1 || width == 1 || !all_have_width(width, rows())) return;
    constexpr const char* confirm = "; to confirm the values, give site-mu-format = values";
    if (looks_like_pairs()) {
      return warn("all ", sites(),
                  " numbers were read as the values of the sites in order, but the lines can also "
                  "be pairs of a site and its value: for that, give site-mu-format = pairs",
                  confirm);
    }
    if (extents().empty() || is_length_of_a_line(width)) return;
    warn("its ", rows().size(), " rows of ", width,
         " values were read in order with x fastest, but ", "the lattice has the extent ",
         extents().front(),
         " along x; if the last axis runs fastest, give site-mu-format = transposed", confirm);
  }

  /// Whether so many sites in order fill a cell, a line, a plane and so on.
  [[nodiscard]] bool is_length_of_a_line(std::size_t width) const {
    const auto& positions = lattice_.geometry().positions;
    std::size_t length = 1;
    while (length < positions.size() && positions[length].cell == positions[0].cell) ++length;
    for (const int extent : extents()) {
      if (length == width) return true;
      length *= static_cast<std::size_t>(extent);
    }
    return length == width;
  }

  std::vector<double> in_order(std::vector<double> values) {
    if (values.size() != sites()) {
      refuse(file_.name(), ": site-mu has ", values.size(), " values but the lattice has ", sites(),
             " sites; give one for each, or name the columns on a first line, as in 'site mu' or "
             "'x y mu'");
    }
    if (const TextRow& row = rows()[0]; is_name(row.label) || is_name(row.fields[0])) {
      warn("the lattice has no label such as ",
           excerpt(is_name(row.label) ? row.label : row.fields[0]),
           ", and the rows were taken in the order of the sites; number them in a column site");
    }
    const auto falls = [](const TextRow& row, const TextRow& next) {
      return number_in(next.label) < number_in(row.label);
    };
    if (guesses() && std::ranges::adjacent_find(rows(), falls) != rows().end()) {
      warn(
          "the rows were taken in the order of the file, but its index is not sorted; name the "
          "first column site if it numbers the sites");
    }
    if (options_.format != SiteFormat::transposed) return values;
    require_plain_grid("site-mu-format = transposed");
    std::vector<double> turned;
    for (const auto& position : lattice_.geometry().positions) {
      std::size_t cell = position.cell;
      std::size_t entry = 0;
      for (const int signed_extent : extents()) {
        const auto extent = static_cast<std::size_t>(signed_extent);
        entry = (entry * extent) + (cell % extent);
        cell /= extent;
      }
      turned.push_back(values[entry]);
    }
    return turned;
  }

  void require_plain_grid(std::string_view what) const {
    std::size_t cells = 1;
    for (const int extent : extents()) cells *= static_cast<std::size_t>(extent);
    const Geometry& geometry = lattice_.geometry();
    if (cells == sites() && geometry.positions.size() == cells && geometry.basis.size() <= 1)
      return;
    refuse(file_.name(), ": ", what,
           " needs a grid with one site in each cell; write lines 'site mu' under that header");
  }

  /// If every site has a row, a column without a 0 is numbered from 1.
  [[nodiscard]] int first_in(std::size_t column) const {
    if (rows().size() != sites()) return options_.first_site;
    const auto is_zero = [&](const TextRow& row) {
      return number_in_file(row.fields[column]) == 0;
    };
    return std::ranges::any_of(rows(), is_zero) ? 0 : 1;
  }

  std::vector<double> by_site(std::size_t column, std::size_t value) {
    const int first = first_in(column);
    std::vector<std::size_t> places;
    for (const TextRow& row : rows()) {
      const int last = first + static_cast<int>(sites()) - 1;
      places.push_back(static_cast<std::size_t>(
          row.whole_number(row.fields[column], "site", first, last) - first));
    }
    return placed(places, value);
  }

  std::vector<double> by_cell(const Columns& axes, std::size_t value) {
    require_plain_grid("a table of coordinates");
    std::vector<std::size_t> cells(rows().size());
    for (std::size_t axis = axes.size(); axis-- > 0;) {
      const int first = first_in(axes[axis]);
      const int extent = extents()[axis];
      for (std::size_t k = 0; k < cells.size(); ++k) {
        const TextRow& row = rows()[k];
        const int x =
            row.whole_number(row.fields[axes[axis]], std::string_view("xyz").substr(axis, 1), first,
                             first + extent - 1);
        cells[k] =
            (cells[k] * static_cast<std::size_t>(extent)) + static_cast<std::size_t>(x - first);
      }
    }
    const std::vector<double> of_cells = placed(cells, value);
    std::vector<double> values;
    for (const auto& position : lattice_.geometry().positions) {
      values.push_back(of_cells.at(position.cell));
    }
    return values;
  }

  /// Puts the value of each row at its place.
  std::vector<double> placed(const std::vector<std::size_t>& places, std::size_t value) {
    if (places.empty())
      refuse("the file ", file_.name(), " holds no numbers; write 'site mu' lines");
    std::vector<double> values(sites());
    std::vector<std::size_t> lines(sites());
    for (std::size_t k = 0; k < places.size(); ++k) {
      const TextRow& row = rows()[k];
      if (const std::size_t earlier = std::exchange(lines[places[k]], row.line)) {
        refuse(row.place(), ": ", excerpt(row.text), " names the same site as line ", earlier,
               "; remove one");
      }
      values[places[k]] = row.number(row.fields[value], "value");
    }
    if (places.size() < sites() && options_.format != SiteFormat::pairs) {
      warn("it lists ", places.size(), " of the ", sites(),
           " sites, numbered from first-site = ", options_.first_site,
           ", and the others were given 0; list them all, or confirm with site-mu-format = pairs");
    }
    return values;
  }

  TextRows file_;
  Graph lattice_;
  SiteFileOptions options_;
  std::vector<std::string> warnings_;
};

}  // namespace detail

MERON_INLINE SiteFile parse_site_file(std::string_view text, std::string_view name,
                                      const Graph& lattice, const SiteFileOptions& options) {
  return detail::SiteReader(text, name, lattice, options).read();
}

MERON_INLINE SiteFile read_site_file(const std::string& path, const Graph& lattice,
                                     const SiteFileOptions& options) {
  return parse_site_file(detail::read_text_file(path), path, lattice, options);
}

}  // namespace meron
