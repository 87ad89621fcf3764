#include "model_file.hpp"

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <span>
#include <string_view>

#include "bond_table.hpp"
#include "meron/support/text_file.hpp"
#include "model_table.hpp"
#include "options.hpp"
#include "toml_file.hpp"

namespace driver {
namespace {

using meron::input::concat;
using meron::input::refuse;

constexpr auto model_keys = std::to_array<std::string_view>(
    {"statistics", "layers", "link_energy", "site_energy", "staggered_energy", "bond"});

constexpr std::size_t most_bonds = 256;

void check_keys(const TomlEntry& table, std::span<const std::string_view> known) {
  for (const auto& pair : *table.node().as_table()) {
    const std::string_view key = pair.first.str();
    const auto among = [&](std::span<const std::string_view> keys) {
      return std::ranges::find(keys, key) != keys.end();
    };
    if (among(known)) continue;
    const TomlEntry entry = *table.find(key);
    if (among(model_keys)) entry.refuse("is no key of a bond; move it above the first bond");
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

std::vector<TomlEntry> bond_tables_of(const TomlEntry& model) {
  constexpr std::string_view remedy = "start each bond with a line [[bond]], in double brackets";
  const auto entry = model.find("bond");
  if (!entry) return {};
  std::vector<TomlEntry> tables = entry->items(remedy);
  if (tables.size() > most_bonds) {
    entry->refuse("has ", tables.size(), " bonds; add up the weights of those that are the same");
  }
  for (const TomlEntry& table : tables) {
    if (!table.node().is_table()) table.refuse("is not a table; ", remedy);
    check_keys(table, bond_keys);
  }
  return tables;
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

ModelFile model_file_of(const toml::table& table, const std::string& source) {
  const TomlEntry top(table, "model_file", source);
  check_keys(top, model_keys);
  const std::vector<TomlEntry> bonds = bond_tables_of(top);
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
  ModelFile file{model, meron::JsonText(json_of(table)), source, {}};
  for (const TomlEntry& bond : bonds) file.bond_lines.push_back(bond.line());
  return file;
}

}  // namespace

std::string ModelFile::summary() const {
  std::string names;
  for (const meron::Bond& bond : model.bonds()) names += (names.empty() ? "" : ", ") + bond.name;
  return concat(source, ": ", model.fermionic ? "fermions" : "bosons", " in ", model.layers,
                model.layers == 1 ? " layer" : " layers",
                "; bonds: ", names.empty() ? "none" : meron::input::clipped(names, 200));
}

std::vector<std::string> ModelFile::warnings(std::span<const meron::Link> links) const {
  std::vector<std::string> found;
  if (model.bonds().empty()) {
    found.push_back(source + " has no [[bond]], so its sites do not interact; add one");
  }
  for (std::size_t k = 0; k < bond_lines.size(); ++k) {
    const meron::Bond& bond = model.bonds()[k];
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
    if (says(concat("the bond \"", model.bonds()[k].name, "\""))) lines.push_back(bond_lines[k]);
  }
  if (lines.size() == 1) return concat(lines.front(), ": ", message);
  const bool about_model = !lines.empty() || says("bond set") || says("sign problem") ||
                           says("layer") || says("the bonds");
  return about_model ? concat(source, ": ", message) : message;
}

std::string checked_model_content(const toml::table& table, const std::string& source) {
  return model_file_of(table, source).content;
}

ModelFile read_model_file(const std::string& word) {
  if (is_model_content(word)) return model_file_of(table_of_json(word, "model-file"), "model-file");
  const std::string text = meron::input::read_text_file(word);
  const toml::table table =
      is_model_content(text)
          ? table_of_json(text, word)
          : parse_toml(text, word, R"(statistics = "boson", [[bond]] or weight = 0.5)");
  return model_file_of(table, word);
}

}  // namespace driver
