#include "model_options.hpp"

#include <algorithm>
#include <cstddef>

#include "meron/terms/magnets.hpp"
#include "options.hpp"

namespace driver {
namespace {

using meron::input::clipped;
using meron::input::refuse;

// A parameter of the file takes the place of the option with its name.
AnyModel custom_model_of(const Arguments& arguments, const std::vector<double>& site_mu,
                         const ModelFile& file) {
  if (file.parameters.contains("mu") && arguments.has("density")) {
    refuse("density finds a mu of its own; remove the parameter mu from ", file.source,
           ", with its term");
  }
  const auto number = [&](const char* name) {
    return file.parameters.contains(name) ? 0 : arguments.number(name).value_or(0);
  };
  if (const auto* terms = std::get_if<meron::TermModel>(&file.model)) {
    for (const char* name : {"U", "field"}) {
      if (number(name) == 0) continue;
      refuse(name, " = ", number(name), " does not apply to ", file.source, ", which has terms; ",
             "write it as a [[term]], and name ", name, " under [parameters]");
    }
    meron::TermModel model = *terms;
    model.mu = number("mu");
    model.site_mu = site_mu;
    return model;
  }
  auto model = std::get<meron::CustomModel>(file.model);
  model.mu = number("mu");
  model.site_mu = site_mu;
  model.U = number("U");
  model.field = number("field");
  return model;
}

}  // namespace

std::vector<Arguments> per_model(const Arguments& arguments) {
  Arguments::Words models = arguments.words("model");
  const Arguments::Words files = arguments.words("model-file");
  if (models == Arguments::Words{"custom"} && files.size() > 1)
    models.resize(files.size(), "custom");
  if (models.size() < 2) return {arguments};
  if (std::cmp_not_equal(std::ranges::count(models, "custom"), files.size())) {
    refuse("the list of models has custom ", std::ranges::count(models, "custom"), " time(s), and ",
           files.size(), " model-file(s); give one for each");
  }
  std::vector<Arguments> all;
  auto file = files.begin();
  for (const std::string& model : models) {
    Arguments& own = all.emplace_back(arguments);
    own.set("model", {model});
    model == "custom" ? own.set("model-file", {*file++}) : own.erase("model-file");
  }
  return all;
}

ModelFile with_given_values(const ModelFile& file, const Arguments& arguments) {
  ParameterValues values = file.parameters;
  std::string names;
  std::vector<std::string> keys;
  for (auto& [name, value] : values) {
    names += (names.empty() ? "" : ", ") + name;
    const std::string& key = keys.emplace_back(parameter_key(name));
    if (const auto given = arguments.number(key)) value = given;
    if (value) continue;
    refuse("the parameter ", name, " of ", file.source, " has no value; add --set ", name, "=X");
  }
  for (const std::string& key : arguments.scanned()) {
    const Option* option = find_option(key);
    if (std::ranges::count(keys, key) > 0 || (option != nullptr && option->suits("custom")))
      continue;
    refuse(key, " = ", clipped(arguments.text(key).value_or("")), " does not apply to ",
           file.source,
           names.empty() ? ", which has no [parameters]" : ", whose parameters are " + names,
           "; leave it out");
  }
  return values.empty() ? file : file.with_values(values);
}

AnyModel model_of(const Arguments& arguments, const std::vector<double>& site_mu,
                  const ModelFile* file) {
  if (file != nullptr) return custom_model_of(arguments, site_mu, *file);
  const auto number = [&](const char* option, double fallback) {
    return arguments.number(option).value_or(fallback);
  };
  const auto name = arguments.text("model");
  const double mu = number("mu", 0);
  const double field = number("field", 0);
  if (name == "hubbard") return meron::Hubbard{number("U", 0), mu, site_mu, field};
  if (name == "spinless") return meron::Spinless{number("V", meron::Spinless{}.V)};
  if (name == "heisenberg") return meron::Heisenberg{field};
  if (name == "xxz") return meron::xxz({number("Jxy", 1), number("Jz", 1), field});
  if (name == "ising") return meron::ising({number("J", 1), number("transverse-field", 1), field});
  return meron::Flavours{arguments.small_count("flavours", 1).value_or(meron::Flavours{}.flavours),
                         mu, site_mu};
}

}  // namespace driver
