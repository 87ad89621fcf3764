#include "merged_points.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <map>
#include <string>

#include "meron/run/read_json.hpp"
#include "meron/statistics/merge.hpp"

namespace driver {
namespace {

using Json = nlohmann::ordered_json;
using meron::input::concat;
using meron::input::refuse;

// The parameters in which the runs of one point may differ.
constexpr std::array run_lengths{"seed", "warmup", "sweeps", "chains", "realizations"};

// With dilution, method = auto may choose differently for each seed.
std::map<std::string, std::string> merging_key(Json parameters) {
  const bool disorder = parameters.contains("realizations");
  for (const char* name : run_lengths) parameters.erase(name);
  auto key = series_key(parameters);
  if (!disorder) key["the very method"] = parameters.value("method", "");
  return key;
}

// The runs in a point, each with those of its parameters.
Json runs_in(const Json& point) {
  if (point.contains("merged")) return point.at("merged");
  Json run = Json::object();
  for (const char* name : run_lengths) {
    if (point.at("parameters").contains(name)) run[name] = point.at("parameters").at(name);
  }
  return Json::array({run});
}

meron::IndependentRun independent_run(const Json& point) {
  meron::IndependentRun run{.result = meron::read_point(point), .sweeps = 0};
  for (const Json& own : runs_in(point)) {
    run.sweeps += std::max(own.value("sweeps", 1.0), 1.0) * own.value("chains", 1.0);
    run.realizations += own.value("realizations", std::uint32_t{0});
  }
  return run;
}

bool has_error_bars(const Json& point) {
  return std::ranges::any_of(point.at("observables"),
                             [](const Json& entry) { return !entry.at("error").is_null(); });
}

// The counts add up. `sweeps` stays what every chain reached.
Json merged_parameters(Json parameters, const Json& runs) {
  parameters.erase("seed");
  const std::string summed = parameters.contains("realizations") ? "realizations" : "chains";
  for (const char* name : run_lengths) {
    if (!parameters.contains(name)) continue;
    std::uint64_t sum = 0;
    auto least = parameters.at(name).get<std::uint64_t>();
    for (const Json& run : runs) {
      sum += run.value(name, std::uint64_t{1});
      least = std::min(least, run.value(name, least));
    }
    parameters[name] = name == summed ? sum : least;
  }
  return parameters;
}

class PointMerger {
 public:
  explicit PointMerger(const ResultSelection& selection)
      : given_(read_points(selection, &names_)) {}

  MergedPoints run() && {
    std::map<std::map<std::string, std::string>, std::size_t> numbers;
    std::vector<std::vector<std::size_t>> groups;
    for (std::size_t k = 0; k < given_.size(); ++k) {
      const auto [known, fresh] =
          numbers.emplace(merging_key(given_[k].at("parameters")), groups.size());
      if (fresh) groups.emplace_back();
      groups[known->second].push_back(k);
    }
    for (const std::vector<std::size_t>& group : groups) add(group);
    return std::move(merged_);
  }

 private:
  void refuse_repeated_seeds(const std::vector<std::size_t>& group) const {
    std::map<std::string, std::size_t> seen;
    for (const std::size_t k : group) {
      for (const std::string& seed : seeds_in(given_[k])) {
        const auto [first, fresh] = seen.emplace(seed, k);
        if (fresh) continue;
        refuse(names_[first->second], " and ", names_[k], " have the same seed ", seed,
               " at the point '", heading_of(given_[k].at("parameters")),
               "', which would count its data twice; give the longer run only, and each job a ",
               "seed of its own");
      }
    }
  }

  void add(std::vector<std::size_t> group) {
    const Json& parameters = given_[group.front()].at("parameters");
    if (parameters.value("method", "") == "exact" && !parameters.contains("realizations")) {
      group = {
          std::ranges::max(group, {}, [&](std::size_t k) { return has_error_bars(given_[k]); })};
    }
    refuse_repeated_seeds(group);
    std::vector<std::size_t> used = group;
    std::erase_if(used, [&](std::size_t k) { return !has_error_bars(given_[k]); });
    if (group.size() == 1 || used.empty()) {
      merged_.points.push_back(given_[group.front()]);
      return merged_.sources.push_back({{group.front(), 1}});
    }

    std::vector<meron::IndependentRun> runs;
    double total = 0;
    for (const std::size_t k : used)
      total += runs.emplace_back(independent_run(given_[k])).weight();
    auto& sources = merged_.sources.emplace_back();
    for (std::size_t k = 0; k < used.size(); ++k) {
      sources.emplace_back(used[k], runs[k].weight() / total);
    }
    meron::PointResult point{.result = meron::merge(runs)};
    if (used.size() < group.size()) {
      point.result.warn(concat(group.size() - used.size(), " of ", group.size(),
                               " runs have no estimate yet and are left out; let them carry on"),
                        {});
    }
    for (const std::size_t k : group) {
      point.complete = point.complete && given_[k].value("complete", true);
      point.cpu_seconds += given_[k].value("cpu_seconds", 0.0);
    }
    point.thermal_parameter = given_[used.front()].value("thermal_parameter", "");
    merged_.points.push_back(with_runs(Json(point), used));
  }

  [[nodiscard]] Json with_runs(Json point, const std::vector<std::size_t>& used) const {
    Json parameters = given_[used.front()].at("parameters");
    Json runs = Json::array();
    for (const std::size_t k : used) {
      for (const Json& run : runs_in(given_[k])) runs.push_back(run);
      if (given_[k].at("parameters").value("method", "") != parameters.value("method", "")) {
        parameters["method"] = "auto";
      }
    }
    point["parameters"] = merged_parameters(std::move(parameters), runs);
    point["merged"] = std::move(runs);
    return point;
  }

  std::vector<std::string> names_;  // of the results that the points are from
  Json given_;
  MergedPoints merged_;
};

}  // namespace

MergedPoints merge_points(const ResultSelection& selection) {
  try {
    return PointMerger(selection).run();
  } catch (const Json::exception& error) {
    refuse("a result is damaged (", error.what(), "); write it again");
  }
}

}  // namespace driver
