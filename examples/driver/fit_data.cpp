#include "fit_data.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <optional>
#include <set>
#include <string>
#include <utility>

namespace driver {
namespace {

using Json = nlohmann::ordered_json;
using meron::input::concat;
using meron::input::refuse;

// Finite-size scaling compares lattices of one shape: 32x16 has the aspect 2:1.
Json shared_parameters(const Measurement& point) {
  Json parameters = point.parameters;
  parameters.erase("size");
  for (const std::string& name : parameters_with(Role::control)) parameters.erase(name);
  int divisor = 0;
  for (const int extent : point.extents) divisor = std::gcd(divisor, extent);
  std::string aspect;
  for (const int extent : point.extents) {
    aspect += concat(aspect.empty() ? "" : ":", extent / divisor);
  }
  parameters["aspect"] = aspect;
  return parameters;
}

// The number of the series with these parameters, which is added if there is none.
template <class Kind>
std::size_t series_number(std::vector<Kind>& all, const Json& shared) {
  const auto key_of = [](const Kind& known) { return series_key(known.parameters); };
  auto series = std::ranges::find(all, series_key(shared), key_of);
  if (series == all.end()) series = all.insert(series, Kind{shared});
  if (series->parameters.value("method", "") != shared.value("method", "")) {
    series->parameters["method"] = "auto";
  }
  return static_cast<std::size_t>(series - all.begin());
}

// Each point draws random streams of its own, so only a repeated point shares its noise.
class RunRegister {
 public:
  void add(std::size_t series, const std::string& place, const Measurement& point) {
    std::string run = concat(series, " ", place);
    for (const std::string& name : parameters_with(Role::sampler)) {
      run += " " + point.parameters.value(name, Json()).dump();
    }
    const auto is_new = [&](const auto& seed) {
      return runs_.insert(concat(run, " ", seed)).second;
    };
    if (std::ranges::all_of(point.seeds, is_new)) return;
    refuse(point.source, " repeats the point ", place,
           " with the same seed, which would count its data twice; give the longer run only");
  }

  // Realisations of disorder, though, depend on the seed alone. True for the second point of a size
  // that has the same ones.
  bool repeats_disorder(std::size_t series, const Measurement& point) {
    return point.parameters.contains("realizations") &&
           std::ranges::count_if(point.seeds, [&](const std::string& seed) {
             return ++samples_[concat(series, " ", point.extents.front(), " ", seed)] == 2;
           }) > 0;
  }

 private:
  std::set<std::string> runs_;
  std::map<std::string, int> samples_;
};

// The sampler changes no value, and auto may change it anywhere along such a scan.
Json physical_parameters(const Measurement& point) {
  Json parameters = shared_parameters(point);
  for (const std::string& name : parameters_with(Role::sampler)) parameters.erase(name);
  parameters.erase("stream");
  return parameters;
}

// A result leaves out some parameters that are 0.
std::map<std::string, double> scannable_values(const Measurement& point) {
  std::map<std::string, double> values{
      {"field", 0}, {"disorder", 0}, {"dilution", 0}, {"link_dilution", 0}};
  const Json parameters = physical_parameters(point);
  for (const auto& [name, at] : numeric_parameters(parameters)) {
    values[name] = rounded_parameter(parameters.at(at).get<double>());
  }
  return values;
}

// How β goes with the size, if it is not scanned.
enum class Cooling : std::uint8_t { none, proportional, by_size };

// The points of one series may also share the time step, and not the number of steps.
Json scaling_parameters(const Measurement& point, const std::string& against, Cooling cooling,
                        bool fixed_step) {
  Json shared = physical_parameters(point);
  const double beta = shared.at("beta").get<double>();
  const auto numbers = numeric_parameters(shared);
  if (const std::string name = against == "temperature" ? "beta" : against; shared.contains(name)) {
    shared.erase(name);
  } else if (numbers.contains(name)) {
    shared.at(numbers.at(name)) = "scanned";
  }
  if (fixed_step && shared.value("time_steps", Json()).is_number()) {
    shared["time_step"] = rounded_parameter(beta / shared.at("time_steps").get<double>());
    shared.erase("time_steps");
  }
  if (!shared.contains("beta")) return shared;
  if (cooling == Cooling::none) shared["beta"] = rounded_parameter(beta);
  if (cooling == Cooling::by_size) shared["beta"] = "by size";
  if (cooling == Cooling::proportional) {
    shared.erase("beta");
    shared["beta_over_size"] = rounded_parameter(beta / point.extents.front());
  }
  return shared;
}

// Whether the points have one β for each size, and that grows as a power of the size.
bool beta_is_power_of_size(const std::vector<Measurement>& points) {
  std::set<std::pair<double, double>> logs;
  for (const Measurement& point : points) {
    logs.emplace(std::log(point.extents.front()), -std::log(point.temperature));
  }
  const auto first = *logs.begin();
  const double z = (logs.rbegin()->second - first.second) / (logs.rbegin()->first - first.first);
  return z > 0 && std::ranges::all_of(logs, [&](const auto& one) {
           return std::abs(one.second - first.second - (z * (one.first - first.first))) < 1e-3;
         });
}

// The shared parameters of each point, by the rule that makes the fewest series.
std::vector<Json> fewest_series(const std::vector<Measurement>& points,
                                const std::string& against) {
  std::vector<Json> best;
  std::size_t fewest = points.size() + 1;
  for (const Cooling cooling : {Cooling::none, Cooling::proportional, Cooling::by_size}) {
    if (cooling == Cooling::by_size && !beta_is_power_of_size(points)) continue;
    for (const bool fixed_step : {false, true}) {
      std::vector<Json> shared;
      std::set<std::map<std::string, std::string>> keys;
      for (const Measurement& point : points) {
        keys.insert(series_key(
            shared.emplace_back(scaling_parameters(point, against, cooling, fixed_step))));
      }
      if (keys.size() >= fewest) continue;
      fewest = keys.size();
      best = std::move(shared);
    }
  }
  return best;
}

// β or the temperature. A result that does not say which was given may show it in its digits: all
// values of one are short, and some of the other are not.
ScannedParameter thermal_parameter(const std::vector<Measurement>& points) {
  std::set<std::string> given;
  std::map<std::string, std::size_t> digits;
  std::map<std::string, bool> is_long;
  for (const Measurement& point : points) {
    given.insert(point.thermal_parameter);
    const double beta = rounded_parameter(point.parameters.at("beta").get<double>());
    for (const auto& [name, value] :
         {std::pair{"beta", beta}, {"temperature", point.temperature}}) {
      digits[name] += concat(value).size();
      is_long[name] |= concat(value).size() > 9;
    }
  }
  const bool all_say = given.erase("") == 0;
  std::string name = digits["temperature"] <= digits["beta"] ? "temperature" : "beta";
  if (given.size() == 1) name = *given.begin();
  const std::string other = name == "beta" ? "temperature" : "beta";
  if (given.size() < 2 && (all_say || (!is_long[name] && is_long[other]))) return {name};
  return {name,
          concat(given.size() < 2 ? "the results leave open whether beta or the temperature"
                                    " was scanned"
                                  : "some points were given by beta and some by temperature",
                 ", and the fit is in ", name, "; choose with against = ", name, " or ", other)};
}

}  // namespace

std::vector<Series> sort_by_temperature(const std::vector<Measurement>& measurements) {
  std::vector<Series> all;
  RunRegister runs;
  for (const Measurement& point : measurements) {
    Json shared = shared_parameters(point);
    shared.erase("beta");
    const std::size_t number = series_number(all, shared);
    const double size = point.extents.front();
    const std::string place = concat("L = ", size, ", T = ", point.temperature);
    runs.add(number, place, point);
    Series& series = all[number];
    if (runs.repeats_disorder(number, point)) series.shares_disorder = true;
    auto& points = series.points[point.temperature];
    if (!point.estimate.mean || !point.estimate.error) {
      series.warnings.emplace(point.temperature, place + " has no estimate and is left out");
      continue;
    }
    points.push_back({size, *point.estimate.mean, *point.estimate.error});
    for (const std::string& doubt : point.doubts) {
      series.warnings.emplace(point.temperature, concat(place, ": ", doubt));
      series.doubtful.emplace(point.temperature, size);
    }
  }
  return all;
}

std::vector<ScalingSeries> sort_for_scaling(const std::vector<Measurement>& measurements,
                                            const FitRequest& request) {
  const std::string& against = request.against;
  std::vector<Measurement> points;
  std::vector<double> values;
  std::set<std::string> known;
  for (const Measurement& point : measurements) {
    std::map<std::string, double> own = scannable_values(point);
    own["temperature"] = point.temperature;
    for (const auto& entry : own) known.insert(entry.first);
    if (!own.contains(against) || !request.values.holds(own.at(against))) continue;
    points.push_back(point);
    values.push_back(own.at(against));
  }
  if (!known.contains(against)) {
    refuse("against = '", against, "' is no parameter that can be scanned; choose from ",
           joined_names(known));
  }
  if (points.empty()) refuse("no point has its ", against, " in range; widen the ranges");

  std::vector<ScalingSeries> all;
  RunRegister runs;
  std::set<std::size_t> with_shared_disorder;
  const std::vector<Json> shared = fewest_series(points, against);
  for (std::size_t k = 0; k < points.size(); ++k) {
    const Measurement& point = points[k];
    const std::size_t number = series_number(all, shared[k]);
    const double size = point.extents.front();
    const std::string place = concat("L = ", size, ", ", against, " = ", values[k]);
    runs.add(number, place, point);
    ScalingSeries& series = all[number];
    if (!point.estimate.mean || point.estimate.error.value_or(0) == 0) {
      series.warnings.push_back(concat(
          place, " has no ", point.estimate.mean ? "error" : "estimate", " and is left out"));
      continue;
    }
    const double factor = std::pow(size, request.size_power);
    series.points.push_back({size, values[k], factor * *point.estimate.mean,
                             factor * point.estimate.error.value_or(0)});
    series.doubtful.push_back(!point.doubts.empty());
    for (const std::string& doubt : point.doubts)
      series.warnings.push_back(concat(place, ": ", doubt));
    if (runs.repeats_disorder(number, point) && with_shared_disorder.insert(number).second) {
      series.warnings.push_back(shared_disorder_warning(against));
    }
  }
  return all;
}

std::string shared_disorder_warning(const std::string& against) {
  return concat(
      "points with one seed share their realizations, so the errors are too small; run each ",
      against, " with a seed of its own");
}

ScannedParameter scanned_parameter(const std::vector<Measurement>& measurements) {
  std::map<std::pair<std::string, std::vector<int>>, std::set<double>> seen;
  std::set<std::string> varying;
  for (const Measurement& point : measurements) {
    for (const auto& [name, value] : scannable_values(point)) {
      std::set<double>& values = seen[{name, point.extents}];
      values.insert(value);
      if (values.size() > 1) varying.insert(name);
    }
  }
  if (varying.size() > 1) varying.erase("time_steps");
  ScannedParameter thermal;
  if (varying.erase("beta") != 0) {
    thermal = thermal_parameter(measurements);
    varying.insert(thermal.name);
  }
  if (varying.size() == 1) return {*varying.begin(), thermal.doubt};
  if (varying.empty()) {
    refuse("no parameter varies at any size; scan one through the transition");
  }
  refuse("several parameters vary; choose with --against from ", joined_names(varying));
}

}  // namespace driver
