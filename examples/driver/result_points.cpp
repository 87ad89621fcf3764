#include "result_points.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <iomanip>
#include <set>
#include <sstream>
#include <utility>

#include "arguments.hpp"
#include "meron/run/checksum.hpp"
#include "meron/run/read_json.hpp"
#include "meron/support/text_words.hpp"
#include "result_text.hpp"

namespace driver {
namespace {

using Json = nlohmann::ordered_json;
using meron::input::concat;
using meron::input::refuse;
using Conditions = std::map<std::string, std::string>;

double temperature_of(const Json& parameters) {
  const double beta = parameters.at("beta").get<double>();
  meron::input::require_positive("beta", beta);
  return rounded_parameter(1 / beta);
}

// Empty for a list of links.
std::vector<int> extents_in(const Json& parameters, const std::string& source) {
  if (!parameters.contains("size")) return {};
  auto extents = parameters.at("size").get<std::vector<int>>();
  if (extents.empty() || std::ranges::min(extents) < 1) {
    refuse(source, " has the size ", parameters.at("size").dump(), "; write it again");
  }
  return extents;
}

double coordinate_in(const std::string& name, const std::string& word) {
  if (const std::optional<double> value = angle_in(word)) return *value;
  refuse("where ", name, "=", word, " has no number; give one such as 0, 1.571 or pi/2");
}

std::string plain_text(const Json& value) {
  std::string text = value.dump();
  if (!value.is_object())
    std::erase_if(text, [](char c) { return c == '"' || c == '[' || c == ']'; });
  return text;
}

// Real numbers agree to five digits, and lists item by item.
bool is_meant(const Json& value, const std::string& word) {
  if (value.is_array() && !value.empty() && !value.front().is_string()) {
    const auto items = meron::input::split(word, value.front().is_number_float() ? "," : ",x");
    return std::ranges::equal(value, items, [](const Json& item, std::string_view part) {
      return is_meant(item, std::string(part));
    });
  }
  if (plain_text(value) == (value.is_boolean() ? meron::input::lower_case(word) : word))
    return true;
  const std::optional<double> number = angle_in(word);
  if (!number) return false;
  if (value.is_boolean()) return *number == (value.get<bool>() ? 1 : 0);
  if (!value.is_number_float()) return value == *number;
  return std::abs(value.get<double>() - *number) <= 1e-5 * std::abs(*number);
}

// The parameters, and the parts of two by names such as couplings.3 and model_file.bond.1.weight.
void add_parts(const Json& whole, const std::string& prefix, const Json::json_pointer& at,
               std::map<std::string, Json::json_pointer>& found) {
  std::size_t number = 0;
  for (const auto& item : whole.items()) {
    const std::string name = prefix + (whole.is_array() ? concat(++number) : item.key());
    found.emplace(name, at / item.key());
    if (item.value().is_structured() && (name == "couplings" || name.starts_with("model_file"))) {
      add_parts(item.value(), name + ".", at / item.key(), found);
    }
  }
}

// Chooses points by their parameters, and knows why none was left.
class PointFilter {
 public:
  explicit PointFilter(const ResultSelection& selection) : selection_(selection) {}

  bool keeps(const Json& parameters, const Conditions& where, const std::string& source) {
    const std::vector<int> extents = extents_in(parameters, source);
    bool kept = extents.empty() || selection_.size.holds(extents.front());
    if (parameters.value("beta", Json()).is_number()) {
      kept = selection_.temperature.holds(temperature_of(parameters)) && kept;
    }
    for (const auto& [name, wanted] : where) kept = meets(parameters, name, wanted) && kept;
    return kept;
  }

  [[noreturn]] void refuse_all() const {
    for (const auto& [name, values] : seen_) {
      if (met_.contains(name)) continue;
      refuse("where ", name, "=", selection_.where.at(name), " leaves no point; ",
             values.empty() ? "name a parameter or a column of the table"
                            : concat(name, " is one of ", joined_names(values)));
    }
    refuse("no point has a size and a temperature in range",
           seen_.empty() ? "" : " and meets where", "; widen the ranges");
  }

 private:
  bool meets(const Json& parameters, const std::string& name, const std::string& wanted) {
    std::map<std::string, Json::json_pointer> parts;
    add_parts(parameters, "", Json::json_pointer(), parts);
    Json value = parts.contains(name) ? parameters.at(parts.at(name)) : Json();
    if (name == "temperature" && parameters.value("beta", Json()).is_number()) {
      value = temperature_of(parameters);
    }
    std::set<std::string>& values = seen_[name];
    if (value.is_null()) return false;
    std::string text = plain_text(value);
    if (name == "size") std::ranges::replace(text, ',', 'x');
    values.insert(meron::input::clipped(text));
    const bool met = is_meant(value, wanted) || (name == "size" && is_meant(value.front(), wanted));
    if (met) met_.insert(name);
    return met;
  }

  const ResultSelection& selection_;
  std::map<std::string, std::set<std::string>> seen_;
  std::set<std::string> met_;
};

// Holds one result at a time.
void for_each_point(const ResultSelection& selection,
                    const std::function<void(const Json&, const std::string&)>& visit) {
  const auto read = [&](const Json& result, const std::string& source) {
    try {
      for (const Json& point : result.at("points")) visit(point, source);
    } catch (const Json::exception& error) {
      refuse(source, " is no result (", error.what(), "); write one with --output");
    }
  };
  for (const std::string& path : selection.files) {
    read(meron::read_result_file(path), "the file " + path);
  }
  for (std::size_t k = 0; k < selection.documents.size(); ++k) {
    const std::string source = concat("result ", k + 1);
    read(meron::parse_result(selection.documents[k], source), source);
  }
}

std::set<std::string> tables_in_time(const Json& point) {
  std::set<std::string> names;
  if (!point.contains("tables")) return names;
  for (const auto& table : point.at("tables").items()) {
    if (table.value().at("columns").contains("tau")) names.insert(table.key());
  }
  return names;
}

std::string default_table(const std::set<std::string>& names, const Conditions& where) {
  if (names.size() == 1) return *names.begin();
  const bool wave = std::ranges::any_of(
      where, [](const auto& c) { return c.first.starts_with("k_") || c.first == "path"; });
  return wave ? "green_function_k" : "green_function";
}

// Appends a copy of `entry` for each chosen place of its table.
void add_places(const Json& point, MeasuredSeries entry, const meron::Coordinates& place,
                std::vector<MeasuredSeries>& all) {
  const meron::Table table = meron::read_table(point, entry.table);
  if (std::ranges::none_of(table.values,
                           [](const auto& value) { return value.error.has_value(); })) {
    entry.doubts = {entry.table + " has no estimate; run more sweeps"};
    return all.push_back(entry);
  }
  const Json& json = point.at("tables").at(entry.table);
  const bool local = place.empty() && json.at("columns").contains("distance");
  const auto doubts = json.at("doubts").get<std::vector<std::string>>();
  const Json& doubtful = json.at("doubtful");
  for (meron::TimeSeries& series :
       local ? std::vector{meron::local_time_series(table)} : meron::time_series(table, place)) {
    MeasuredSeries& added = all.emplace_back(entry);
    if (std::ranges::any_of(series.rows,
                            [&](std::size_t row) { return doubtful.at(row) == true; })) {
      added.doubts = doubts;
    }
    added.series = std::move(series);
  }
}

// A table of a small lattice may lack the place, and then keeps no row.
void keep_rows(Json& table, const std::string& name, const std::string& word) {
  std::vector<std::size_t> rows;
  coordinate_in(name, word);
  try {
    rows = rows_at("", name, table.at("columns").at(name).get<std::vector<double>>(), word);
  } catch (const meron::InputError&) {
    rows.clear();
  }
  const auto keep = [&](Json& list) {
    Json kept = Json::array();
    for (const std::size_t row : rows) kept.push_back(list.at(row));
    list = std::move(kept);
  };
  for (Json& column : table.at("columns")) keep(column);
  for (const char* list : {"mean", "error", "doubtful"}) keep(table.at(list));
  if (table.contains("bins")) std::ranges::for_each(table.at("bins"), keep);
}

}  // namespace

std::vector<Measurement> read_measurements(const ResultSelection& selection) {
  std::vector<Measurement> all;
  std::set<std::string> names;
  PointFilter filter(selection);
  for_each_point(selection, [&](const Json& point, const std::string& source) {
    const Json& parameters = point.at("parameters");
    const Json& observables = point.at("observables");
    for (const auto& entry : observables.items()) names.insert(entry.key());
    if (!observables.contains(selection.observable) || !parameters.contains("size")) return;
    if (!filter.keeps(parameters, selection.where, source)) return;
    for (const char* name : {"model", "lattice", "method"}) {
      if (!parameters.contains(name) || parameters.at(name).is_string()) continue;
      refuse(source, " has a ", name, " that is no name; write it again");
    }
    const Json& json = observables.at(selection.observable);
    all.push_back({source, parameters, extents_in(parameters, source), temperature_of(parameters),
                   estimate_in(json), json.at("doubts").get<std::vector<std::string>>(),
                   point.value("thermal_parameter", ""), seeds_in(point)});
  });
  if (!names.contains(selection.observable)) {
    refuse("the files have no observable named '", selection.observable, "'; choose from ",
           joined_names(names));
  }
  if (all.empty()) filter.refuse_all();
  return all;
}

std::vector<MeasuredSeries> read_time_series(const ResultSelection& selection) {
  std::vector<MeasuredSeries> all;
  std::set<std::string> names;
  std::string name = selection.observable;
  PointFilter filter(selection);
  std::size_t number = 0;
  for_each_point(selection, [&](const Json& point, const std::string& source) {
    const std::set<std::string> own = tables_in_time(point);
    names.insert(own.begin(), own.end());
    if (name.empty() && !own.empty()) name = default_table(own, selection.where);
    ++number;
    if (!own.contains(name)) return;
    Conditions others;
    meron::Coordinates place;
    for (const auto& [key, word] : selection.where) {
      if (point.at("tables").at(name).at("columns").contains(key)) {
        place[key] = coordinate_in(key, word);
      } else {
        others[key] = word;
      }
    }
    const Json& parameters = point.at("parameters");
    if (!filter.keeps(parameters, others, source)) return;
    add_places(point, {number - 1, parameters, name, temperature_of(parameters)}, place, all);
  });
  if (names.empty()) {
    refuse("the files have no table in imaginary time; run with --measure green_function");
  }
  if (!names.contains(name)) {
    refuse("the files have no table in imaginary time named '", name,
           "'; choose with --observable from ", joined_names(names));
  }
  if (all.empty()) filter.refuse_all();
  return all;
}

Json read_points(const ResultSelection& selection, std::vector<std::string>* sources) {
  Json all = Json::array();
  std::vector<std::string> names;
  Conditions others = selection.where;
  for_each_point(selection, [&](const Json& point, const std::string& source) {
    all.push_back(point);
    names.push_back(source);
    if (!point.contains("tables")) return;
    for (Json& table : all.back().at("tables")) {
      for (const auto& [name, word] : selection.where) {
        if (!table.at("columns").contains(name)) continue;
        keep_rows(table, name, word);
        others.erase(name);
      }
    }
  });
  Json kept = Json::array();
  PointFilter filter(selection);
  for (std::size_t k = 0; k < all.size(); ++k) {
    if (!filter.keeps(all[k].at("parameters"), others, "a point")) continue;
    kept.push_back(std::move(all[k]));
    if (sources != nullptr) sources->push_back(names[k]);
  }
  if (kept.empty() && !all.empty()) filter.refuse_all();
  return kept;
}

std::vector<std::size_t> rows_at(const std::string& table, const std::string& name,
                                 const std::vector<double>& column, const std::string& word) {
  const double meant =
      meron::detail::nearest_value(table, {name, column}, coordinate_in(name, word));
  std::vector<std::size_t> rows;
  for (std::size_t row = 0; row < column.size(); ++row) {
    if (std::abs(column[row] - meant) <= 1e-9 * std::abs(meant)) rows.push_back(row);
  }
  return rows;
}

std::map<std::string, Json::json_pointer> numeric_parameters(const Json& parameters) {
  std::map<std::string, Json::json_pointer> found;
  add_parts(parameters, "", Json::json_pointer(), found);
  std::erase_if(found, [&](const auto& part) { return !parameters.at(part.second).is_number(); });
  return found;
}

std::vector<std::string> parameters_with(Role role) {
  std::vector<std::string> names;
  for (const Option& option : all_options) {
    if (option.role == role) names.push_back(meron::input::replace_all(option.name, "-", "_"));
  }
  return names;
}

std::map<std::string, std::string> series_key(const Json& shared) {
  std::map<std::string, std::string> key;
  const Json flat = shared.flatten();
  for (const auto& entry : flat.items()) {
    const Json& value = entry.value();
    key[entry.key()] = value.is_number() ? concat(value.get<double>() + 0.0) : value.dump();
  }
  if (std::ranges::count(automatic_methods, shared.value("method", "")) != 0) {
    key["/method"] = R"("auto")";
  }
  return key;
}

std::vector<std::string> seeds_in(const Json& point) {
  std::vector<std::string> seeds;
  for (const Json& run : point.value("merged", Json::array({point.at("parameters")}))) {
    seeds.push_back(run.value("seed", Json()).dump());
  }
  return seeds;
}

meron::Estimate estimate_in(const Json& json) {
  if (json.at("mean").is_null() || json.at("error").is_null()) return {};
  meron::Estimate estimate{json.at("mean").get<double>(), json.at("error").get<double>()};
  if (json.value("tau", Json()).is_number()) estimate.tau = json.at("tau").get<double>();
  return estimate;
}

std::string joined_names(const std::set<std::string>& names) {
  std::string text;
  for (const std::string& name : names) text += (text.empty() ? "" : ", ") + name;
  return text;
}

double rounded_parameter(double value) {
  std::stringstream digits;
  digits << std::setprecision(12) << value;
  digits >> value;
  return value;
}

std::string heading_of(const Json& parameters) {
  std::string line = plain_text(parameters.value("model", Json("")));
  for (const auto& entry : parameters.items()) {
    if (entry.key() == "model") continue;
    std::string text = plain_text(entry.value());
    if (text.size() > 60) {  // the checksum tells apart two that start alike
      text = concat(meron::input::clipped(text, 30), "#",
                    meron::detail::hexadecimal(meron::detail::checksum(text)).substr(0, 6));
    }
    line += concat("  ", entry.key(), "=", text);
  }
  return line;
}

Json analysis_header() {
  return {{"format", meron::result_format}, {"version", std::string(meron::version)}};
}

std::string analysis_text(const Json& json) {
  return json.dump(1, ' ', false, Json::error_handler_t::replace) + '\n';
}

}  // namespace driver
