#include "bond_table.hpp"

#include <algorithm>
#include <string>
#include <vector>

#include "meron/bonds/bond_set.hpp"
#include "meron/bonds/standard_bonds.hpp"

namespace driver {
namespace {

using meron::input::concat;
using meron::input::refuse;

constexpr std::size_t longest_bond_name = 100;

meron::Bond standard_bond(const TomlEntry& kind, int direction) {
  constexpr auto names =
      std::to_array<std::string_view>({"horizontal", "vertical", "crossed", "fermionic_crossed",
                                       "frozen", "frozen_alike", "solid", "broken"});
  const std::array<meron::Bond, names.size()> bonds{
      meron::horizontal_bond(), meron::vertical_bond(),
      meron::crossed_bond(),    meron::fermionic_crossed_bond(),
      meron::frozen_bond(),     meron::frozen_alike_bond(),
      meron::solid_bond(),      meron::broken_bond(1, meron::Place::site, direction)};
  return bonds.at(kind.choice(names, "_bond"));
}

meron::Bond bond_of_kind(const TomlEntry& table, std::size_t number) {
  const auto kind = table.find("kind");
  const auto direction = table.find("direction");
  if (!kind && !table.find("ties")) {
    refuse(table.line(), ": bond ", number,
           R"( has neither a kind nor ties; add a line like kind = "horizontal")");
  }
  meron::Bond bond = kind ? standard_bond(*kind, direction ? direction->sign() : 1)
                          : meron::Bond{concat("#", number), {}};
  if (direction && bond.name != meron::broken_bond().name) {
    direction->refuse(R"(applies only to kind = "broken"; leave it out, or give signs)");
  }
  if (direction && table.find("signs")) direction->refuse("and signs are both given; give one");
  return bond;
}

std::string bond_name_of(const TomlEntry& entry) {
  std::string name = entry.text();
  const auto is_control = [](unsigned char letter) { return letter < ' ' || letter == 0x7f; };
  if (name.empty() || name.size() > longest_bond_name || std::ranges::any_of(name, is_control)) {
    entry.refuse("is not allowed; give one line of 1 to ", longest_bond_name, " bytes");
  }
  return name;
}

// `bond` has only what its kind gives it.
meron::Place bond_place_of(const TomlEntry& entry, const meron::Bond& bond) {
  constexpr auto names = std::to_array<std::string_view>(
      {"plaquette", "site", "even_site", "odd_site"});  // as in meron::Place
  const auto place = static_cast<meron::Place>(entry.choice(names));
  if (place != meron::Place::plaquette && bond.on_plaquettes() && !bond.ties.empty()) {
    entry.refuse("does not suit a ", bond.name, " bond, which acts on links; leave it out");
  }
  return place;
}

meron::Leg leg_of(const TomlEntry& entry, bool on_plaquettes) {
  constexpr auto names = std::to_array<std::string_view>(
      {"lower_a", "lower_b", "upper_a", "upper_b", "lower", "upper"});
  using enum meron::Leg;
  constexpr std::array legs{lower_a, lower_b, upper_a, upper_b, lower, upper};
  const std::size_t leg = entry.choice(names);
  const bool of_site = leg >= 4;
  if (on_plaquettes && of_site) {
    entry.refuse(R"(is a leg of a site; add place = "site", or write )", names[leg], "_a or ",
                 names[leg], "_b");
  }
  if (!on_plaquettes && !of_site) {
    entry.refuse("is a leg of a link, but the bond acts on a site; write lower or upper");
  }
  return legs.at(leg);
}

void add_ties(const TomlEntry& entry, meron::Bond& bond) {
  constexpr std::string_view remedy = R"(write ties = [["opposite", "lower_a", "lower_b"], ...])";
  constexpr auto relations = std::to_array<std::string_view>({"alike", "opposite"});
  for (const TomlEntry& tie : entry.items(remedy)) {
    const std::vector<TomlEntry> words = tie.items(remedy);
    if (words.size() != 3) tie.refuse("needs a relation and two legs; ", remedy);
    const bool alike = words[0].choice(relations) == 0;
    const meron::Leg first = leg_of(words[1], bond.on_plaquettes());
    const meron::Leg second = leg_of(words[2], bond.on_plaquettes());
    if (first == second) tie.refuse("ties a leg to itself; name two different legs");
    bond.ties.push_back({first, second, alike});
  }
}

// By Legs::bits. The matrix shows the ties once more, and must agree with them.
std::array<int, 16> signs_of(const TomlEntry& entry, meron::Bond bond) {
  std::array<int, 16> signs{};
  if (entry.node().is_number()) {
    signs.fill(entry.sign());
    return signs;
  }
  bond.sign = {};
  const unsigned states = bond.states();
  const std::string remedy = concat("give ", states, " rows of ", states, " numbers, or one sign");
  const std::vector<TomlEntry> rows = entry.items(remedy);
  if (rows.size() != states) entry.refuse("has ", rows.size(), " rows; ", remedy);
  for (unsigned upper = 0; upper < states; ++upper) {
    const std::vector<TomlEntry> row = rows[upper].items(remedy);
    if (row.size() != states) rows[upper].refuse("has ", row.size(), " values; ", remedy);
    for (unsigned lower = 0; lower < states; ++lower) {
      const meron::Legs legs{lower, upper};
      const int sign = row[lower].whole_number(-1, 1);
      if (sign == 0 && bond.element(legs) != 0) {
        row[lower].refuse("is an element that the ties allow; give 1 or -1, or add a tie");
      }
      if (sign != 0 && bond.element(legs) == 0) {
        row[lower].refuse("is an element that the ties exclude; give 0, or change the ties");
      }
      signs.at(legs.bits()) = sign;
    }
  }
  return signs;
}

// Without a weight the bond is Hermitian, which only the whole set has to be.
void check_alone(const TomlEntry& culprit, meron::Bond bond, bool fermionic) {
  bond.weight = 0;
  try {
    static_cast<void>(meron::BondList(fermionic, {bond}));
  } catch (const meron::InputError& error) {
    culprit.refuse("is not allowed: ", meron::input::replace_all(error.what(), "fermionic = false",
                                                                 R"(statistics = "boson")"));
  }
}

}  // namespace

meron::Bond bond_of(const TomlEntry& table, std::size_t number, bool fermionic) {
  meron::Bond bond = bond_of_kind(table, number);
  if (const auto place = table.find("place")) bond.place = bond_place_of(*place, bond);
  if (const auto name = table.find("name")) bond.name = bond_name_of(*name);
  if (const auto weight = table.find("weight")) {
    bond.weight = weight->number();
    if (bond.weight < 0) weight->refuse("is negative; give 0 or more, and put the minus in signs");
  }
  if (const auto type = table.find("link_type")) {
    bond.link_type = type->whole_number(0, meron::max_link_types - 1);
    if (!bond.on_plaquettes()) type->refuse("has no use on a bond of sites; leave it out");
  }
  const auto ties = table.find("ties");
  if (ties) add_ties(*ties, bond);
  check_alone(ties.value_or(table.find("kind").value_or(table)), bond, fermionic);
  if (const auto entry = table.find("signs")) {
    bond.sign = [signs = signs_of(*entry, bond)](meron::Legs legs) { return signs[legs.bits()]; };
  }
  return bond;
}

}  // namespace driver
