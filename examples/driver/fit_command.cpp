#include "fit_command.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <iostream>
#include <optional>
#include <set>
#include <stdexcept>
#include <string>
#include <vector>

#include "fit_data.hpp"
#include "meron/analysis/power_law.hpp"
#include "meron/analysis/transition.hpp"
#include "meron/run/json.hpp"

namespace driver {
namespace {

using Json = nlohmann::ordered_json;

constexpr const char* fit_introduction = R"(Finite-size fits to the files that --output writes.

  power-law    amplitude L^gamma, at each temperature
  stiffness    2 + sqrt(A) coth(sqrt(A) ln(L/L0)), at each temperature
  transition   the critical temperature, where that A changes sign)";

constexpr const char* fit_examples = R"(Examples:
  meron fit power-law scan.json --min-size 16
  meron fit transition small.json large.json --json)";

struct FitRequest {
  std::string form;
  FitSelection selection;
  bool json = false;
};

// A fit, and the data that it used.
struct FitRecord {
  Json parameters;
  std::vector<double> temperatures{};
  std::set<double> sizes{};
  meron::Fit fit{};
};

// Empty after --help.
std::optional<FitRequest> read_fit_request(int argc, char** argv) {
  FitRequest request;
  FitSelection& selection = request.selection;
  CLI::App app(fit_introduction, "meron fit");
  app.footer(fit_examples);
  app.add_option("form", request.form, "power-law, stiffness or transition")->required();
  app.add_option("results", selection.files, "JSON files")->required();
  app.add_option("--observable", selection.observable,
                 "by default pair_susceptibility for power-law, otherwise scaled_stiffness");
  app.add_option("--min-size", selection.size.least, "leave out smaller L");
  app.add_option("--max-size", selection.size.most, "leave out larger L");
  app.add_option("--min-temperature", selection.temperature.least, "leave out lower ones");
  app.add_option("--max-temperature", selection.temperature.most, "leave out higher ones");
  app.add_flag("--json", request.json, "print JSON");
  try {
    app.parse(argc, argv);
  } catch (const CLI::CallForHelp&) {
    std::cout << app.help();
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    meron::input::refuse(error.what(), "; see meron fit --help");
  }
  if (request.form != "power-law" && request.form != "stiffness" && request.form != "transition") {
    meron::input::refuse("the form '", request.form,
                         "' is unknown; choose from power-law, stiffness, transition");
  }
  if (selection.observable.empty()) {
    selection.observable = request.form == "power-law" ? "pair_susceptibility" : "scaled_stiffness";
  }
  return request;
}

// Data that allow no fit give a record without parameters, whose first warning says why.
FitRecord fit_series(const std::string& form, const Series& series,
                     const std::vector<double>& temperatures) {
  FitRecord record{series.parameters, temperatures};
  try {
    if (form == "power-law") {
      record.fit = meron::fit_power_law(series.points.at(temperatures.front()));
    } else if (const auto aspect = series.parameters.at("aspect").get<std::string>();
               aspect != "1:1") {
      meron::input::refuse("the form does not hold for the aspect ", aspect, "; use sizes LxL");
    } else if (series.parameters.value("lattice", "") == "honeycomb") {
      meron::input::refuse(
          "the form does not hold for the oblique cell of lattice = honeycomb; "
          "use meron fit power-law");
    } else if (form == "stiffness") {
      record.fit = meron::fit_stiffness(series.points.at(temperatures.front()));
    } else {
      const meron::TransitionFit transition = meron::fit_transition(series.points);
      record.fit = static_cast<const meron::Fit&>(transition);
      record.temperatures = transition.temperatures;
    }
  } catch (const meron::InputError& error) {
    record.fit.warnings.emplace_back(error.what());
  }
  for (const double temperature : record.temperatures) {
    for (const meron::SizePoint& point : series.points.at(temperature)) {
      record.sizes.insert(point.size);
    }
    for (const auto& [at, warning] : series.warnings) {
      if (at == temperature) record.fit.warnings.push_back(warning);
    }
  }
  return record;
}

std::vector<FitRecord> fit_all(const FitRequest& request) {
  std::vector<FitRecord> records;
  for (const Series& series : read_series(request.selection)) {
    std::vector<double> temperatures;
    temperatures.reserve(series.points.size());
    for (const auto& entry : series.points) temperatures.push_back(entry.first);
    if (request.form == "transition") {
      records.push_back(fit_series(request.form, series, temperatures));
      continue;
    }
    for (const double at : temperatures) records.push_back(fit_series(request.form, series, {at}));
  }
  if (std::ranges::all_of(records, [](const auto& one) { return one.fit.parameters.empty(); })) {
    meron::input::refuse(records.front().fit.warnings.front());
  }
  return records;
}

void print_fits_as_json(const FitRequest& request, const std::vector<FitRecord>& records) {
  Json json{{"format", meron::result_format},
            {"version", std::string(meron::version)},
            {"form", request.form},
            {"observable", request.selection.observable}};
  for (const auto& [parameters, temperatures, sizes, fit] : records) {
    Json entry{{"parameters", parameters}, {"temperatures", temperatures}, {"sizes", sizes}};
    entry.update(Json(fit));
    json["fits"].push_back(entry);
  }
  std::cout << json.dump(1, ' ', false, Json::error_handler_t::replace) << '\n';
}

void print_fits(const std::vector<FitRecord>& records) {
  const auto print_numbers = [](const char* name, const auto& numbers) {
    std::cout << name;
    for (const double number : numbers) std::cout << ' ' << number;
  };
  const Json* heading = nullptr;
  for (const FitRecord& record : records) {
    if (heading == nullptr || *heading != record.parameters) {
      std::string line = record.parameters.value("model", "");
      for (const auto& entry : record.parameters.items()) {
        std::string value = entry.value().dump();
        if (!entry.value().is_object()) {
          std::erase_if(value, [](char c) { return c == '"' || c == '[' || c == ']'; });
        }
        if (entry.key() != "model") line += "  " + entry.key() + "=" + value;
      }
      std::cout << (heading == nullptr ? "" : "\n") << line << '\n';
      heading = &record.parameters;
    }
    print_numbers("\nT =", record.temperatures);
    print_numbers("   L =", record.sizes);
    std::cout << '\n' << record.fit;
  }
}

}  // namespace

int fit_command(int argc, char** argv) {
  const std::optional<FitRequest> request = read_fit_request(argc, argv);
  if (!request) return 0;
  const std::vector<FitRecord> records = fit_all(*request);
  if (request->json) {
    print_fits_as_json(*request, records);
  } else {
    print_fits(records);
  }
  if (!std::cout.flush()) throw std::runtime_error("the standard output cannot be written");
  return 0;
}

}  // namespace driver
