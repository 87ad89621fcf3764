/// @file
/// Reads the result files of any release. Opt-in: it needs nlohmann-json.
#pragma once

#include <algorithm>
#include <cstddef>
#include <filesystem>
#include <nlohmann/json.hpp>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <system_error>
#include <vector>

#include "meron/run/json.hpp"
#include "meron/support/text_file.hpp"

namespace meron {

/// The most arrays and objects within each other in a result file. Copying JSON is recursive.
inline constexpr int max_result_depth = 32;

namespace detail {

inline std::optional<double> number_or_none(const nlohmann::ordered_json& value) {
  return value.is_null() ? std::nullopt : std::optional(value.get<double>());
}

inline bool nests_too_deeply(std::string_view json) {
  int depth = 0;
  bool quoted = false;
  for (std::size_t k = 0; k < json.size() && depth <= max_result_depth; ++k) {
    const char c = json[k];
    if (c == '\\') ++k;
    if (c == '"') quoted = !quoted;
    if (!quoted && (c == '[' || c == '{')) ++depth;
    if (!quoted && (c == ']' || c == '}')) --depth;
  }
  return depth > max_result_depth;
}

/// Whether a warning that comes without subjects concerns the observable `name`: it names that, or
/// none of the `observables`. One of several realisations is only an example of their warnings.
inline bool concerns(const std::string& warning, const std::string& name,
                     const std::set<std::string>& observables) {
  if (warning.find(" realizations: ") != std::string::npos) return true;
  bool names_another = false;
  for (std::size_t first = 0, end = 0; first < warning.size(); first = end + 1) {
    end = std::min(warning.find_first_of(" ,;", first), warning.size());
    const std::string word = warning.substr(first, end - first);
    if (word == name) return true;
    names_another = names_another || observables.contains(word);
  }
  return !names_another;
}

/// Gives `doubts` to the observables and tables that have none, from the words of the warnings.
/// The rows of such a table were never examined, so every warning concerns them.
inline void fill_in_doubts(nlohmann::ordered_json& point) {
  const auto warnings = point.value("warnings", std::vector<std::string>{});
  std::set<std::string> observables;
  for (const auto& entry : point.at("observables").items()) observables.insert(entry.key());
  for (const auto& entry : point.at("observables").items()) {
    if (entry.value().contains("doubts")) continue;
    std::vector<std::string> doubts = warnings;
    std::erase_if(doubts, [&](const std::string& warning) {
      return !concerns(warning, entry.key(), observables);
    });
    entry.value()["doubts"] = doubts;
  }
  if (!point.contains("tables")) return;
  for (auto& table : point.at("tables")) {
    if (table.contains("doubts")) continue;
    table["doubtful"] = std::vector<bool>(table.at("mean").size(), !warnings.empty());
    table["doubts"] = warnings;
  }
}

}  // namespace detail

/// The result in `text`, in which every observable and table has its `doubts`, also if the text has
/// only `warnings`. Messages call it `source`, such as "the file scan.json".
/// @throws InputError if it is no result, or nests beyond `max_result_depth`.
inline nlohmann::ordered_json parse_result(std::string_view text, const std::string& source) {
  using Json = nlohmann::ordered_json;
  if (detail::nests_too_deeply(text)) {
    detail::refuse(source, " is no result (it is nested beyond the limit of ", max_result_depth,
                   " levels); write one with --output");
  }
  try {
    Json result = Json::parse(text);
    if (result.at("format").get<double>() != result_format) {
      detail::refuse(source, " has format ", result.at("format").dump(), "; use a newer meron");
    }
    for (Json& point : result.at("points")) detail::fill_in_doubts(point);
    return result;
  } catch (const Json::exception& error) {
    detail::refuse(source, " is no result (", std::string(error.what()).substr(0, 300),
                   "); write one with --output");
  }
}

/// The content of a result file, as parse_result gives it.
/// @throws InputError also if it cannot be read.
inline nlohmann::ordered_json read_result_file(const std::string& path) {
  std::error_code endless;  // the bins of a scan may pass the limit that stops /dev/zero
  const auto size = static_cast<std::size_t>(std::filesystem::file_size(path, endless));
  const std::size_t limit = std::max(endless ? 0 : size, detail::max_text_file_size);
  return parse_result(detail::read_text_file(path, limit), "the file " + path);
}

/// The table `name` of one of a result's `points`, with its bins if it has any.
/// @throws InputError if there is no such table, or it is damaged.
inline Table read_table(const nlohmann::ordered_json& point, const std::string& name) {
  using Json = nlohmann::ordered_json;
  if (!point.contains("tables") || !point.at("tables").contains(name)) {
    detail::refuse("there is no table named '", name, "'; run with --measure");
  }
  const auto require = [&](bool sound, const std::string& reason) {
    if (!sound) detail::refuse("the table ", name, " is damaged (", reason, "); write it again");
  };
  Table table{name, {}, {}};
  try {
    const Json& json = point.at("tables").at(name);
    const Json& means = json.at("mean");
    const Json& errors = json.at("error");
    const std::size_t rows = means.size();
    require(errors.size() == rows, "its errors do not match its means");
    for (std::size_t row = 0; row < rows; ++row) {
      table.values.push_back({.mean = detail::number_or_none(means.at(row)),
                              .error = detail::number_or_none(errors.at(row))});
    }
    for (const auto& column : json.at("columns").items()) {
      table.columns.push_back({column.key(), column.value().get<std::vector<double>>()});
      require(column.value().size() == rows, "a column does not match its means");
    }
    if (!json.contains("bins")) return table;
    for (const Json& bin : json.at("bins")) {
      table.bins.push_back(bin.get<std::vector<double>>());
      require(bin.size() == rows, "a bin does not match its means");
    }
  } catch (const Json::exception& error) {
    require(false, std::string(error.what()).substr(0, 300));
  }
  return table;
}

/// All values and warnings of one of the `points` of parse_result, as `merge` takes them.
/// @throws InputError if it is damaged.
inline Result read_point(const nlohmann::ordered_json& point) {
  using Json = nlohmann::ordered_json;
  Result result;
  const auto add_doubts = [&](const Json& entry, const Result::Subject& subject) {
    for (const Json& doubt : entry.value("doubts", Json::array())) {
      result.subjects[doubt.get<std::string>()].push_back(subject);
    }
  };
  try {
    for (const Json& warning : point.value("warnings", Json::array())) {
      result.warn(warning.get<std::string>(), {});
    }
    for (const auto& entry : point.at("observables").items()) {
      const Json& json = entry.value();
      result.observables.push_back(
          {entry.key(),
           {detail::number_or_none(json.at("mean")), detail::number_or_none(json.at("error")),
            detail::number_or_none(json.value("tau", Json()))}});
      add_doubts(json, {entry.key()});
    }
    if (!point.contains("tables")) return result;
    for (const auto& entry : point.at("tables").items()) {
      const Table& table = result.tables.emplace_back(read_table(point, entry.key()));
      Result::Subject subject{entry.key()};
      for (std::size_t row = 0; row < table.values.size(); ++row) {
        if (entry.value().at("doubtful").at(row) == true) subject.rows.push_back(row);
      }
      if (!subject.rows.empty()) add_doubts(entry.value(), subject);
    }
  } catch (const Json::exception& error) {
    detail::refuse("a point is damaged (", std::string(error.what()).substr(0, 300),
                   "); write it again");
  }
  return result;
}

}  // namespace meron
