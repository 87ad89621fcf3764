#include "result_text.hpp"

#include <cstdint>
#include <sstream>
#include <utility>

#include "analysis.hpp"
#include "analysis_options.hpp"
#include "merged_points.hpp"
#include "meron/run/files.hpp"
#include "meron/run/read_json.hpp"
#include "meron/run/scan_table.hpp"
#include "printing.hpp"

namespace driver {
namespace {

using Json = nlohmann::ordered_json;

meron::Parameter::Value parameter_in(const Json& value) {
  if (value.is_string()) return value.get<std::string>();
  if (value.is_number_float()) return value.get<double>();
  if (!value.is_array() || value.empty()) return meron::JsonText(value.dump());
  if (value.front().is_number_integer()) return value.get<std::vector<int>>();
  std::vector<std::string> items;
  for (const Json& item : value) items.push_back(meron::Parameter{"", parameter_in(item)}.text());
  return items;
}

meron::PointResult point_in(const Json& json) {
  meron::PointResult point;
  for (const auto& entry : json.at("parameters").items()) {
    point.parameters.set(entry.key(), parameter_in(entry.value()));
  }
  point.thermal_parameter = json.value("thermal_parameter", "");
  point.parameters = as_given(point);
  point.result = meron::read_point(json);
  return point;
}

// Beside the points, meron-plot learns from it which parameters start no curve of their own.
std::string selected_text(const AnalysisRequest& request) {
  if (!request.help.empty()) return request.help;
  Json json = analysis_header();
  json["run_controls"] = parameters_with(Role::control);
  json["automatic_methods"] = automatic_methods;
  json["points"] = read_points(request.selection);
  return analysis_text(json);
}

// As a run does, it prints tables only if no file has them, and beside JSON logs the warnings.
AnalysisTexts merged_texts(const MergeRequest& request) {
  if (!request.help.empty()) return {"", request.help};
  if (request.output) meron::check_writable(*request.output, "output");
  MergedPoints merged = merge_points(request.selection);
  meron::ScanResult scan;
  AnalysisTexts texts;
  for (const Json& point : merged.points) {
    meron::PointResult& shown = scan.points.emplace_back(point_in(point));
    shown.parameters.set("runs", std::uint64_t{seeds_in(point).size()});
    if (request.output) shown.result.tables.clear();
    if (!request.json || shown.result.warnings.empty()) continue;
    if (merged.points.size() > 1) texts.log += "meron: " + to_string(shown.parameters) + '\n';
    for (const std::string& warning : shown.result.warnings) {
      texts.log += "meron: warning: " + warning + '\n';
    }
  }
  Json json = analysis_header();
  json["points"] = std::move(merged.points);
  meron::detail::append_json(texts.text, json, 0);
  texts.text += '\n';
  if (request.output) meron::write_file(*request.output, texts.text);
  if (!request.json) texts.text = (std::ostringstream() << scan).str();
  json["sources"] = merged.sources;
  texts.json = json.dump(-1, ' ', false, Json::error_handler_t::replace);
  return texts;
}

}  // namespace

int result_format() { return meron::result_format; }

std::string json_text(const meron::ScanResult& scan) { return meron::to_json(scan); }

std::string result_file_text(const std::string& path) {
  return meron::read_result_file(path).dump();
}

std::string points_text(const std::string& points, std::size_t width) {
  meron::ScanResult scan;
  for (const Json& point : Json::parse(points)) scan.points.push_back(point_in(point));
  if (scan.points.size() != 1) return meron::to_table(scan, width);
  return (std::ostringstream() << scan.points.front()).str();
}

std::optional<AnalysisTexts> analyse(const std::vector<std::string>& words,
                                     const std::vector<std::string>& documents) {
  if (words.empty()) return std::nullopt;
  const std::vector<std::string> rest(words.begin() + 1, words.end());
  if (words[0] == "select") return {{"", selected_text(read_select_request(rest, documents))}};
  if (words[0] == "merge") return merged_texts(read_merge_request(rest, documents));
  if (words[0] != "fit" && words[0] != "continuation") return std::nullopt;
  Analysis analysis = (words[0] == "fit" ? fit_results : prepare_continuation)(rest, documents);
  return {{analysis_text(analysis.json), std::move(analysis.text)}};
}

}  // namespace driver
