#include "model_file.hpp"

#include <algorithm>
#include <array>
#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <string_view>

#include "bond_table.hpp"
#include "meron/support/text_file.hpp"
#include "model_table.hpp"
#include "options.hpp"
#include "term_table.hpp"
#include "toml_file.hpp"

namespace driver {
namespace {

using meron::input::concat;
using meron::input::refuse;

constexpr auto model_keys =
    std::to_array<std::string_view>({"statistics", "layers", "link_energy", "site_energy",
                                     "staggered_energy", "bond", "term", "parameters"});

constexpr std::size_t most_tables = 256;

// `kind` is bond or term in such a table.
void check_keys(const TomlEntry& table, std::span<const std::string_view> known,
                std::string_view kind = "") {
  for (const auto& pair : *table.node().as_table()) {
    const std::string_view key = pair.first.str();
    const auto among = [&](std::span<const std::string_view> keys) {
      return std::ranges::find(keys, key) != keys.end();
    };
    if (among(known)) continue;
    const TomlEntry entry = *table.find(key);
    if (among(model_keys))
      entry.refuse("is no key of a ", kind, "; move it above the first ", kind);
    if (among(term_keys) && !among(bond_keys))
      entry.refuse("is a key of a term; move it under a line [[term]]");
    if (key == "weight" && kind == "term") entry.refuse("is a key of a bond; write coefficient");
    if (among(bond_keys)) entry.refuse("is a key of a bond; move it under a line [[bond]]");
    if (key == "fermionic") entry.refuse(R"(is unknown; write statistics = "fermion" or "boson")");
    const std::string option = meron::input::replace_all(key, "_", "-");
    if (find_option(option) != nullptr) {
      entry.refuse("is an option of the run, not of the model; give it as --", option,
                   ", or at the top of a configuration file");
    }
    choose(entry.line() + ": the key", key, known);
  }
}

std::vector<double> state_energies_of(const TomlEntry& entry, int layers) {
  const std::size_t states = std::size_t{1} << layers;
  const std::string remedy = concat("give one number for each of the ", states,
                                    " states of a site with layers = ", layers);
  const std::vector<TomlEntry> items = entry.items(remedy);
  if (items.size() != states) entry.refuse("has ", items.size(), " values; ", remedy);
  std::vector<double> energies;
  energies.reserve(states);
  for (const TomlEntry& item : items) energies.push_back(item.number());
  return energies;
}

// `kind` is bond or term.
std::vector<TomlEntry> tables_of(const TomlEntry& model, std::string_view kind,
                                 std::span<const std::string_view> keys) {
  const std::string remedy =
      concat("start each ", kind, " with a line [[", kind, "]], in double brackets");
  const auto entry = model.find(kind);
  if (!entry) return {};
  std::vector<TomlEntry> tables = entry->items(remedy);
  if (tables.size() > most_tables) {
    entry->refuse("has ", tables.size(), " ", kind, "s; add up those that are the same");
  }
  for (const TomlEntry& table : tables) {
    if (!table.node().is_table()) table.refuse("is not a table; ", remedy);
    check_keys(table, keys, kind);
  }
  return tables;
}

// Of the keys and columns of results, those that might be taken for a parameter.
bool is_result_name(std::string_view name) {
  constexpr auto names = std::to_array<std::string_view>(
      {"model", "stream", "aspect", "energy", "density", "magnetization", "compressibility",
       "complete", "warnings", "distance", "site", "tau", "mean", "error", "progress"});
  return std::ranges::count(names, name) > 0;
}

// A table of values, or a list of names that a run must set.
ParameterValues parameters_of(const TomlEntry& model) {
  ParameterValues values;
  const auto table = model.find("parameters");
  const auto add = [&](const TomlEntry& entry, const std::string& name) {
    if (!is_parameter_name(name) || name.size() > 40) {
      entry.refuse(
          "has no name for a parameter; take a letter, then up to 39 letters, digits or _");
    }
    const Option* option = find_option(meron::input::replace_all(name, "_", "-"));
    if (std::ranges::count(model_keys, name) > 0) {
      entry.refuse("is a key of the model; move it above the line [parameters]");
    }
    if (is_result_name(name) || (option != nullptr && !option->is_coupling())) {
      entry.refuse("has a name that results use for something else; take another");
    }
    values[name] = std::nullopt;
  };
  if (table && table->node().is_table()) {
    for (const auto& pair : *table->node().as_table()) {
      const std::string name(pair.first.str());
      const TomlEntry entry = *table->find(name);
      add(entry, name);
      values[name] = entry.number();
    }
  } else if (table) {
    for (const TomlEntry& name : table->items("write [parameters], then lines like gamma = 3")) {
      add(name, name.text());
    }
  }
  return values;
}

// The bond to blame for a set that is not Hermitian: the first that is so neither alone nor with a
// partner.
std::size_t first_without_mirror_image(const std::vector<meron::Bond>& bonds) {
  const auto is_hermitian = [](const meron::Bond& first, const meron::Bond& second) {
    try {
      static_cast<void>(meron::BondList(false, {first, second}));
      return true;
    } catch (const meron::InputError&) {
      return false;
    }
  };
  std::optional<std::size_t> first_lopsided;
  for (std::size_t k = 0; k < bonds.size(); ++k) {
    if (is_hermitian(bonds[k], bonds[k])) continue;
    const auto mirrors = [&](const meron::Bond& other) { return is_hermitian(bonds[k], other); };
    if (std::ranges::none_of(bonds, mirrors)) return k;
    first_lopsided = first_lopsided.value_or(k);
  }
  return first_lopsided.value_or(0);
}

meron::BondList bond_list_of(const TomlEntry& model, const std::vector<TomlEntry>& tables,
                             bool fermionic) {
  std::vector<meron::Bond> bonds;
  bonds.reserve(tables.size());
  for (const TomlEntry& table : tables)
    bonds.push_back(bond_of(table, bonds.size() + 1, fermionic));
  const auto link = model.find("link_energy");
  const auto site = model.find("site_energy");
  const double link_energy = link ? link->number() : 0;
  const double site_energy = site && !site->node().is_array() ? site->number() : 0;
  try {
    return {fermionic, bonds, link_energy, site_energy};
  } catch (const meron::InputError& error) {  // all else has been checked
    const std::size_t k = first_without_mirror_image(bonds);
    refuse(tables.at(k).line(), ": with the bond \"", bonds[k].name, "\" of weight ",
           bonds[k].weight, ", ", error.what());
  }
}

// The energies of the model's own keys become terms too.
meron::TermModel term_model_of(const std::vector<TomlEntry>& tables,
                               const meron::CustomModel& rest) {
  using namespace meron::terms;
  const auto by_state = [](const std::vector<double>& energies) {
    if (energies.empty()) return meron::Terms();
    return (energies[0] * site(identity)) + ((energies[1] - energies[0]) * site(n));
  };
  const meron::Terms staggered = by_state(rest.staggered_energy);
  meron::Terms sum = (rest.link_energy() * link(identity, identity)) +
                     (rest.site_energy() * site(identity)) + by_state(rest.state_energy) +
                     staggered.on_sublattice(0) - staggered.on_sublattice(1);
  std::vector<meron::Terms> terms;
  terms.reserve(tables.size());
  for (const TomlEntry& table : tables) sum += terms.emplace_back(term_of(table, rest.fermionic));
  try {
    return {sum, rest.fermionic};
  } catch (const meron::InputError& error) {
    // The first term that has the same fault alone.
    for (std::size_t k = 0; k < terms.size(); ++k) {
      try {
        static_cast<void>(meron::TermModel(terms[k], rest.fermionic));
      } catch (const meron::InputError& own) {
        if (std::string_view(own.what()) == error.what())
          refuse(tables[k].line(), ": ", own.what());
      }
    }
    refuse(tables.front().line(), " and on: ", error.what());
  }
}

// The names of the parameters stand in for their values.
std::string content_for_results(toml::table table, const ParameterValues& parameters) {
  toml::array names;
  for (const auto& parameter : parameters) names.push_back(parameter.first);
  if (!parameters.empty()) table.insert_or_assign("parameters", std::move(names));
  return json_of(table);
}

ModelFile model_file_of(const toml::table& table, const std::string& source,
                        const std::optional<ParameterValues>& values = {}) {
  const TomlEntry plain(table, "model_file", source);
  check_keys(plain, model_keys);
  NamedNumbers named{values ? *values : parameters_of(plain)};
  const TomlEntry top(table, "model_file", source, &named);
  const std::vector<TomlEntry> bonds = tables_of(top, "bond", bond_keys);
  const std::vector<TomlEntry> terms = tables_of(top, "term", term_keys);
  const auto statistics = top.find("statistics");
  if (!statistics) {
    refuse(top.line(), R"(: statistics is missing; start with statistics = "fermion" or "boson")");
  }
  constexpr auto particles = std::to_array<std::string_view>({"fermion", "boson"});
  const auto layers = top.find("layers");
  meron::CustomModel model(bond_list_of(top, bonds, statistics->choice(particles, "s") == 0),
                           layers ? layers->whole_number(1, meron::max_layers) : 1);
  if (const auto site = top.find("site_energy"); site && site->node().is_array()) {
    model.state_energy = state_energies_of(*site, model.layers);
  }
  if (const auto staggered = top.find("staggered_energy")) {
    model.staggered_energy = state_energies_of(*staggered, model.layers);
  }
  ModelFile file{model,
                 meron::JsonText(content_for_results(table, named.values)),
                 meron::JsonText(json_of(table)),
                 source,
                 {},
                 named.values,
                 {}};
  for (const TomlEntry& bond : bonds) file.bond_lines.push_back(bond.line());
  if (!terms.empty()) {
    if (!bonds.empty())
      refuse(bonds[0].line(), ": a model has terms or bonds; write this one as terms");
    if (layers && model.layers > 1)
      layers->refuse("does not go with terms, which have one; write bonds");
    file.model = term_model_of(terms, model);
  }
  for (const auto& parameter : named.values) {
    if (named.used.contains(parameter.first)) continue;
    refuse(source, ": no number uses the parameter ", parameter.first, "; write one as \"",
           parameter.first, "\", in quotes, or remove it");
  }
  return file;
}

}  // namespace

std::string ModelFile::summary() const {
  if (const auto* terms = std::get_if<meron::TermModel>(&model)) {
    return concat(source, ": terms of ", terms->fermionic ? "fermions" : "bosons or spins");
  }
  const auto& set = std::get<meron::CustomModel>(model);
  std::string names;
  for (const meron::Bond& bond : set.bonds()) names += (names.empty() ? "" : ", ") + bond.name;
  return concat(source, ": ", set.fermionic ? "fermions" : "bosons", " in ", set.layers,
                set.layers == 1 ? " layer" : " layers",
                "; bonds: ", names.empty() ? "none" : meron::input::clipped(names, 200));
}

std::vector<std::string> ModelFile::warnings(std::span<const meron::Link> links) const {
  std::vector<std::string> found;
  const auto* set = std::get_if<meron::CustomModel>(&model);
  if (set == nullptr) return found;
  if (set->bonds().empty()) {
    found.push_back(source + " has no [[bond]] or [[term]], so its sites do not interact; add one");
  }
  for (std::size_t k = 0; k < bond_lines.size(); ++k) {
    const meron::Bond& bond = set->bonds()[k];
    const auto carries = [&](const meron::Link& link) { return bond.on_link_type(link.type); };
    if (!bond.link_type || std::ranges::any_of(links, carries)) continue;
    // Without the line, so that a result and its repetition read the same.
    found.push_back(concat("bond ", k + 1, " of the model file, \"", bond.name,
                           "\", acts nowhere: no link has its link_type = ", *bond.link_type,
                           "; types count from 0"));
  }
  return found;
}

std::string ModelFile::located(const std::string& message) const {
  const auto says = [&](const std::string& words) {
    return message.find(words) != std::string::npos;
  };
  std::vector<std::string> lines;
  for (std::size_t k = 0; k < bond_lines.size(); ++k) {
    const std::string& name = std::get<meron::CustomModel>(model).bonds()[k].name;
    if (says(concat("the bond \"", name, "\""))) lines.push_back(bond_lines[k]);
  }
  if (lines.size() == 1) return concat(lines.front(), ": ", message);
  const bool about_model = !lines.empty() || says("bond set") || says("sign problem") ||
                           says("layer") || says("the bonds");
  return about_model ? concat(source, ": ", message) : message;
}

std::string checked_model_content(const toml::table& table, const std::string& source) {
  return model_file_of(table, source).whole;
}

ModelFile read_model_file(const std::string& word) {
  const bool in_place = is_model_content(word);
  const std::string source = in_place ? "model-file" : word;
  const std::string text = in_place ? word : meron::input::read_text_file(word);
  const auto table = std::make_shared<const toml::table>(
      is_model_content(text)
          ? table_of_json(text, source)
          : parse_toml(text, source, R"(statistics = "boson", [[bond]] or weight = 0.5)"));
  ModelFile file = model_file_of(*table, source);
  file.with_values = [table, source](const ParameterValues& values) {
    return model_file_of(*table, source, values);
  };
  return file;
}

}  // namespace driver
