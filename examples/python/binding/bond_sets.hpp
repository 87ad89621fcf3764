// What Python asks about a bond set. A `model` is a value of --model-file. All throw
// meron::InputError.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "arguments.hpp"

namespace binding {

using Elements = std::array<double, 16>;  // of a 4x4 matrix, row by row

Elements link_hamiltonian(const std::string& model, int eta, int link_type);
std::array<double, 4> site_hamiltonian(const std::string& model, unsigned sublattice);

// The condition that fails or 0, the verdict in words, and the number of configurations.
std::tuple<int, std::string, std::uint64_t> check_meron_conditions(
    const std::string& model, driver::Arguments lattice,
    std::optional<std::uint64_t> configurations);

// A bond's name, its weight, its type of link, its Place, and its ties as (alike, Leg, Leg).
using MadeBond =
    std::tuple<std::string, double, std::optional<int>, int, std::vector<std::array<int, 3>>>;

// The bonds that a model's terms become, and the constants of a link and of a site.
std::tuple<std::vector<MadeBond>, double, double> bonds_of_terms(const std::string& model,
                                                                 driver::Arguments lattice);

// The place of a bond among the candidates, its name and its weight.
using FoundBond = std::tuple<std::size_t, std::string, double>;

// The bonds and the link's constant. The candidates are the bonds of the model, or the standard
// ones if it has none.
std::pair<std::vector<FoundBond>, double> find_weights(const Elements& hamiltonian,
                                                       const std::string& model);

}  // namespace binding
