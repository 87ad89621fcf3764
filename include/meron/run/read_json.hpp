/// @file
/// Reads the result files of any release. Opt-in: it needs nlohmann-json.
#pragma once

#include <algorithm>
#include <cstddef>
#include <nlohmann/json.hpp>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "meron/run/json.hpp"
#include "meron/support/text_file.hpp"

namespace meron {

/// The most arrays and objects within each other in a result file. Copying JSON is recursive.
inline constexpr int max_result_depth = 32;

namespace detail {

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

/// The content of a result file, in which every observable and table has its `doubts`, also if the
/// file has only `warnings`.
/// @throws InputError if it cannot be read, is no result, or nests beyond `max_result_depth`.
inline nlohmann::ordered_json read_result_file(const std::string& path) {
  using Json = nlohmann::ordered_json;
  const std::string text = detail::read_text_file(path);
  if (detail::nests_too_deeply(text)) {
    detail::refuse("the file ", path, " is no result (it is nested beyond the limit of ",
                   max_result_depth, " levels); write one with --output");
  }
  try {
    Json result = Json::parse(text);
    if (result.at("format").get<double>() != result_format) {
      detail::refuse("the file ", path, " has format ", result.at("format").dump(),
                     "; use a newer meron");
    }
    for (Json& point : result.at("points")) detail::fill_in_doubts(point);
    return result;
  } catch (const Json::exception& error) {
    detail::refuse("the file ", path, " is no result (", std::string(error.what()).substr(0, 300),
                   "); write one with --output");
  }
}

}  // namespace meron
