/// @file
/// A scan as one table for people, with a row per point.
#pragma once

#include <algorithm>
#include <cstddef>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

#include "meron/run/scan_result.hpp"

namespace meron {
namespace detail {

class ScanTable {
 public:
  explicit ScanTable(const ScanResult& scan) : scan_(scan), own_(scan.points.size()) {
    for (const PointResult& point : scan.points) {
      for (const Parameter& parameter : point.parameters) add_parameter(parameter);
      for (const Observable& observable : point.result.observables) add_observable(observable.name);
    }
  }

  void print(std::ostream& out, std::size_t width) const {
    out << to_string(common_) << '\n';
    for (std::size_t first = 0; first < values_.size() || first == 0;) {
      std::vector<const TextColumn*> columns;
      std::size_t used = 0;
      const auto take = [&](const TextColumn& column) {
        columns.push_back(&column);
        used += column.width() + 2;
      };
      for (const TextColumn& key : keys_) take(key);
      std::size_t end = first;
      while (end < values_.size() &&
             (end == first || width == 0 || used + values_[end].width() <= width)) {
        take(values_[end++]);
      }
      out << '\n';
      print_columns(out, columns);
      first = std::max(end, first + 1);
    }
    print_rest(out);
  }

 private:
  struct TextColumn {
    std::string name;
    std::vector<std::string> cells{};

    [[nodiscard]] std::size_t width() const {
      std::size_t longest = name.size();
      for (const std::string& cell : cells) longest = std::max(longest, cell.size());
      return longest;
    }
  };

  void add_parameter(const Parameter& parameter) {
    const std::string& name = parameter.name;
    if (common_.contains(name) || find_named(keys_, name) != nullptr) return;
    const auto shared = [&, text = parameter.text()](const PointResult& point) {
      return point.parameters.contains(name) && point.parameters[name].text() == text;
    };
    if (std::ranges::all_of(scan_.points, shared)) return common_.set(name, parameter.value);
    TextColumn& column = keys_.emplace_back(TextColumn{name});
    for (std::size_t p = 0; p < own_.size(); ++p) {
      const Parameters& parameters = scan_.points[p].parameters;
      column.cells.push_back(parameters.contains(name) ? short_text(parameters[name]) : "-");
      if (parameters.contains(name)) own_[p].set(name, parameters[name].value);
    }
  }

  void add_observable(const std::string& name) {
    if (find_named(values_, name) != nullptr) return;
    TextColumn& column = values_.emplace_back(TextColumn{name});
    for (const PointResult& point : scan_.points) {
      const Observable* observable = find_named(point.result.observables, name);
      column.cells.push_back(observable != nullptr ? to_string(observable->estimate) : "-");
      if (observable == nullptr || point.result.doubts(name).empty()) continue;
      column.cells.back() += " ?";
      has_doubts_ = true;
    }
  }

  void print_columns(std::ostream& out, const std::vector<const TextColumn*>& columns) const {
    if (columns.empty()) return;
    std::vector<std::vector<std::string>> rows(own_.size() + 1);
    for (const TextColumn* column : columns) {
      rows[0].push_back(column->name);
      for (std::size_t p = 0; p < own_.size(); ++p) rows[p + 1].push_back(column->cells[p]);
    }
    print_aligned(out, rows);
  }

  /// Each point's tables and warnings, under the parameters that tell it apart.
  void print_rest(std::ostream& out) const {
    if (has_doubts_) out << "\n? marks a doubtful value; see the warnings\n";
    for (std::size_t p = 0; p < own_.size(); ++p) {
      const Result& result = scan_.points[p].result;
      if (result.tables.empty() && result.warnings.empty()) continue;
      out << '\n' << to_string(own_[p]) << '\n';
      for (const Table& table : result.tables) {
        print_table(out << (&table == result.tables.data() ? "" : "\n"), table,
                    result.doubtful_rows(table.name));
      }
      for (const std::string& warning : result.warnings) out << "warning: " << warning << '\n';
    }
  }

  const ScanResult& scan_;
  Parameters common_;
  std::vector<Parameters> own_;  // by point: those that are not common
  std::vector<TextColumn> keys_;
  std::vector<TextColumn> values_;
  bool has_doubts_ = false;
};

}  // namespace detail

/// The parameters that all points share, then a row per point with its other parameters and its
/// observables, then the points' tables and warnings. Columns beyond `width` characters, unless
/// that is 0, continue in a further block.
inline std::string to_table(const ScanResult& scan, std::size_t width = 0) {
  std::ostringstream text;
  if (!scan.points.empty()) detail::ScanTable(scan).print(text, width);
  return text.str();
}

}  // namespace meron
