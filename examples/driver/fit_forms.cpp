// Each form of `meron fit`, from the points to the entries that it prints.

#include <algorithm>
#include <set>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

#include "analysis.hpp"
#include "fit_data.hpp"
#include "meron/analysis/power_law.hpp"
#include "meron/analysis/transition.hpp"
#include "meron/run/json.hpp"

namespace driver {
namespace {

using Json = nlohmann::ordered_json;
using meron::input::concat;
using meron::input::refuse;

// A fit, and the data that it used.
struct FitRecord {
  Json entry;           // all but the fit, from `parameters` on
  std::string caption;  // the same for people, without the parameters
  meron::Fit fit{};
  std::string fit_text{};

  // Data that allow no fit give one without parameters, whose first warning says why.
  template <class Kind, class Solve>
  static Kind attempt(const Solve& solve) {
    try {
      return solve();
    } catch (const meron::InputError& error) {
      Kind none;
      none.warnings.emplace_back(error.what());
      return none;
    }
  }

  template <class Kind>
  void set_fit(Kind found, const std::vector<std::string>& doubts) {
    found.warnings.insert(found.warnings.end(), doubts.begin(), doubts.end());
    std::ostringstream text;
    text << found;
    fit_text = text.str();
    fit = static_cast<const meron::Fit&>(found);
  }
};

template <class Numbers>
std::string numbers_text(const std::string& name, const Numbers& numbers) {
  std::ostringstream text;
  text << name << " =";
  for (const double number : numbers) text << ' ' << number;
  return text.str();
}

Json columns_of(const std::vector<meron::ScalingPoint>& points) {
  Json json = Json::object();
  for (const auto& [size, parameter, mean, error] : points) {
    json["size"].push_back(size);
    json["parameter"].push_back(parameter);
    json["mean"].push_back(mean);
    json["error"].push_back(error);
  }
  return json;
}

// All that the picture of a transition shows.
void add_transition(Json& entry, const Series& series, const meron::TransitionFit& fit) {
  std::vector<meron::ScalingPoint> points;
  std::vector<bool> doubtful;
  for (const auto& [temperature, sizes] : series.points) {
    for (const auto& [size, mean, error] : sizes) {
      points.push_back({size, temperature, mean, error});
      doubtful.push_back(series.doubtful.contains({temperature, size}));
    }
  }
  entry["points"] = columns_of(points);
  entry["points"]["doubtful"] = doubtful;
  entry["amplitudes"] = Json::array();
  for (const auto& [temperature, mean, error] : fit.amplitudes) {
    entry["amplitudes"].push_back({{"temperature", temperature}, {"mean", mean}, {"error", error}});
  }
  entry["curve"] = {{"origin", fit.origin}, {"coefficients", fit.coefficients}};
}

FitRecord fit_series(const std::string& form, const Series& series,
                     std::vector<double> temperatures) {
  meron::TransitionFit transition;
  const auto fit = FitRecord::attempt<meron::Fit>([&] {
    if (form == "power-law") return meron::fit_power_law(series.points.at(temperatures.front()));
    if (const auto aspect = series.parameters.at("aspect").get<std::string>(); aspect != "1:1") {
      refuse("the form does not hold for the aspect ", aspect, "; use sizes LxL");
    }
    const std::string lattice = series.parameters.value("lattice", "");
    if (lattice == "honeycomb" || lattice == "triangular" || lattice == "kagome") {
      refuse("the form does not hold for the oblique cell of lattice = ", lattice,
             "; use meron fit power-law");
    }
    if (form == "stiffness") return meron::fit_stiffness(series.points.at(temperatures.front()));
    transition = meron::fit_transition(series.points);
    temperatures = transition.temperatures;
    return meron::Fit(static_cast<const meron::Fit&>(transition));
  });
  std::set<double> sizes;
  std::vector<std::string> doubts;
  for (const double temperature : temperatures) {
    for (const meron::SizePoint& point : series.points.at(temperature)) sizes.insert(point.size);
    for (const auto& [at, warning] : series.warnings) {
      if (at == temperature) doubts.push_back(warning);
    }
  }
  if (series.shares_disorder && temperatures.size() > 1) {
    doubts.push_back(shared_disorder_warning("temperature"));
  }
  FitRecord record{
      {{"parameters", series.parameters}, {"temperatures", temperatures}, {"sizes", sizes}},
      numbers_text("T", temperatures) + numbers_text("   L", sizes)};
  if (form == "transition") add_transition(record.entry, series, transition);
  record.set_fit(fit, doubts);
  return record;
}

std::vector<FitRecord> fit_by_temperature(const FitRequest& request) {
  std::vector<FitRecord> records;
  for (const Series& series : sort_by_temperature(read_measurements(request.selection))) {
    std::vector<double> temperatures;
    temperatures.reserve(series.points.size());
    for (const auto& entry : series.points) temperatures.push_back(entry.first);
    if (request.form == "transition") {
      records.push_back(fit_series(request.form, series, temperatures));
      continue;
    }
    for (const double at : temperatures) records.push_back(fit_series(request.form, series, {at}));
  }
  return records;
}

void add_crossings(FitRecord& record, const ScalingSeries& series, const FitRequest& request) {
  const auto fit = FitRecord::attempt<meron::CrossingFit>(
      [&] { return meron::fit_crossing(series.points, request.crossing); });
  Json crossings = Json::array();
  for (const meron::Crossing& crossing : fit.crossings) {
    crossings.push_back({{"sizes", {crossing.smaller_size, crossing.larger_size}}});
    crossings.back().update(Json(static_cast<const meron::Fit&>(crossing)));
  }
  record.entry["crossings"] = crossings;
  Json& drift = record.entry["drift"];
  if (fit.drift) {
    drift = {{"limit", fit.drift->limit},
             {"amplitude", fit.drift->amplitude},
             {"exponent", fit.drift->exponent}};
  }
  record.set_fit(fit, series.warnings);
}

void add_collapse(FitRecord& record, const ScalingSeries& series, const FitRequest& request) {
  const auto fit = FitRecord::attempt<meron::CollapseFit>(
      [&] { return meron::fit_collapse(series.points, request.collapse); });
  record.entry["collapsed"] = columns_of(fit.collapsed);
  record.entry["scaling_function"] = fit.scaling_function;
  record.entry["correction"] = fit.correction;
  if (!fit.collapsed.empty())
    record.caption += concat("   order ", fit.scaling_function.size() - 1);
  record.set_fit(fit, series.warnings);
}

std::vector<FitRecord> fit_scaling(FitRequest& request) {
  const std::vector<Measurement> measurements = read_measurements(request.selection);
  const ScannedParameter scanned =
      request.against.empty() ? scanned_parameter(measurements) : ScannedParameter{request.against};
  request.against = scanned.name;
  std::ranges::replace(request.against, '-', '_');  // the option's spelling
  std::vector<FitRecord> records;
  for (ScalingSeries& series : sort_for_scaling(measurements, request)) {
    if (!scanned.doubt.empty()) series.warnings.push_back(scanned.doubt);
    std::set<double> sizes;
    std::set<double> values;
    for (const meron::ScalingPoint& point : series.points) {
      sizes.insert(point.size);
      values.insert(point.parameter);
    }
    FitRecord& record = records.emplace_back(FitRecord{{{"parameters", series.parameters},
                                                        {"sizes", sizes},
                                                        {"points", columns_of(series.points)}},
                                                       numbers_text("L", sizes)});
    record.entry["against"] = request.against;
    record.entry["points"]["doubtful"] = series.doubtful;
    if (!values.empty()) {
      record.caption.insert(
          0, concat(request.against, " = ", *values.begin(), " to ", *values.rbegin(), "   "));
    }
    (request.form == "crossing" ? add_crossings : add_collapse)(record, series, request);
    if (const auto row = ('\n' + record.fit_text).find("\ncritical_point ");
        row != std::string::npos) {
      record.fit_text.insert(record.fit_text.find('\n', row), "  in " + request.against);
    }
    if (values.empty()) record.fit.warnings.front() += ", as " + series.warnings.front();
  }
  return records;
}

std::vector<FitRecord> fit_gaps(FitRequest& request) {
  std::vector<FitRecord> records;
  for (const MeasuredSeries& point : read_time_series(request.selection)) {
    request.selection.observable = point.table;
    const meron::Coordinates place = point.series ? point.series->place : meron::Coordinates{};
    const auto fit = FitRecord::attempt<meron::GapFit>([&] {
      return point.series ? meron::fit_gap(*point.series, request.gap) : meron::GapFit{};
    });
    FitRecord& record =
        records.emplace_back(FitRecord{{{"parameters", point.parameters},
                                        {"temperature", point.temperature},
                                        {"where", place},
                                        {"margin", fit.margin}},
                                       numbers_text("T", std::vector{point.temperature})});
    for (const auto& [name, value] : place)
      record.caption += numbers_text("   " + name, std::vector{value});
    record.caption += numbers_text("   margin", std::vector{fit.margin});
    record.set_fit(fit, point.doubts);
  }
  return records;
}

std::string text_for_people(const std::vector<FitRecord>& records) {
  std::string text;
  const Json* heading = nullptr;
  for (const FitRecord& record : records) {
    const Json& parameters = record.entry.at("parameters");
    if (heading == nullptr || *heading != parameters) {
      text += concat(heading == nullptr ? "" : "\n", heading_of(parameters), "\n");
      heading = &parameters;
    }
    text += concat("\n", record.caption, "\n", record.fit_text);
  }
  return text;
}

}  // namespace

Analysis fit_results(const std::vector<std::string>& words,
                     const std::vector<std::string>& documents) {
  FitRequest request = read_fit_request(words, documents);
  if (!request.help.empty()) return {.text = request.help};
  const bool scaling = request.form == "crossing" || request.form == "collapse";
  std::vector<FitRecord> records;
  if (scaling) {
    records = fit_scaling(request);
  } else {
    records = request.form == "gap" ? fit_gaps(request) : fit_by_temperature(request);
  }
  if (std::ranges::all_of(records, [](const auto& one) { return one.fit.parameters.empty(); })) {
    refuse(records.front().fit.warnings.front(),
           scaling && records.size() > 1
               ? concat(" (the points differ in other parameters, and make ", records.size(),
                        " series)")
               : "");
  }

  Json json = analysis_header();
  json["form"] = request.form;
  json["observable"] = request.selection.observable;
  if (scaling) {
    json["against"] = request.against;
    json["size_power"] = request.size_power;
  }
  for (const FitRecord& record : records) {
    json["fits"].push_back(record.entry);
    json["fits"].back().update(Json(record.fit));
  }
  std::string text = request.json ? analysis_text(json) : text_for_people(records);
  return {std::move(json), std::move(text)};
}

}  // namespace driver
