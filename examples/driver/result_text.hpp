// Results, and the commands that work on them, for callers that do not include nlohmann-json. Bad
// input throws meron::InputError.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "meron/run/scan_result.hpp"

namespace driver {

// The `format` of the files that this release writes.
int result_format();

// The text of --output.
std::string json_text(const meron::ScanResult& scan);

// The content of a result file of any release, as meron::read_result_file completes it.
std::string result_file_text(const std::string& path);

// A JSON list of points as the driver prints it on a terminal, without their tables.
std::string points_text(const std::string& points, std::size_t width);

// The rows of a table at which the `column` called `name` has the value that `word` spells.
std::vector<std::size_t> rows_at(const std::string& table, const std::string& name,
                                 const std::vector<double>& column, const std::string& word);

struct AnalysisTexts {
  std::string json;
  std::string text;   // what the command prints
  std::string log{};  // and what it tells on standard error
};

// Runs `fit`, `continuation`, `merge` or `select`, if the first word is one of these; see
// analysis.hpp.
std::optional<AnalysisTexts> analyse(const std::vector<std::string>& words,
                                     const std::vector<std::string>& documents = {});

}  // namespace driver
