#include "bond_sets.hpp"

#include <complex>
#include <sstream>
#include <variant>

#include "lattices.hpp"
#include "meron/bond_matrices.hpp"
#include "meron/merons/conditions.hpp"
#include "model_options.hpp"
#include "options.hpp"
#include "scans.hpp"

namespace binding {
namespace {

// With the values that the model gives to its parameters.
driver::ModelFile file_in(const std::string& model) {
  return driver::with_given_values(driver::read_model_file(model), {});
}

meron::BondList bond_list_in(const driver::ModelFile& file) {
  return static_cast<const meron::BondList&>(std::get<meron::CustomModel>(file.model));
}

double real_element(std::complex<double> element) {
  if (element.imag() != 0) meron::input::refuse("this matrix is complex; put the field along x");
  return element.real();
}

meron::Lattice<> one_lattice(driver::Arguments lattice) {
  lattice.set("model", {"custom"});
  lattice.check();
  driver::expand_scans(lattice);
  for (const driver::Option& option : driver::all_options) {
    const std::size_t values = lattice.words(option.name).size();
    if (values > 0 && option.group != "Lattice") {
      meron::input::refuse(option.name, " does not describe a lattice; leave it out");
    }
    if (values > 1 && option.takes == driver::Takes::scan) {
      meron::input::refuse(option.name, " has ", values, " values; check one lattice at a time");
    }
  }
  return driver::lattice_of(lattice).lattice;
}

bool is_same_bond(const meron::Bond& one, const meron::Bond& other) {
  for (unsigned bits = 0; bits < 16; ++bits) {
    const auto legs = meron::Legs::from_bits(bits);
    if (one.element(legs) != other.element(legs)) return false;
  }
  return one.name == other.name;
}

}  // namespace

Elements link_hamiltonian(const std::string& model, int eta, int link_type) {
  const driver::ModelFile file = file_in(model);
  Elements elements{};
  if (const auto* own = std::get_if<meron::TermModel>(&file.model)) {
    if (eta == 0) meron::input::refuse("eta = 0 is not allowed; give 1 or -1");
    const auto shared = own->terms().matrix(meron::Terms::all_links, own->fermionic);
    const auto typed = own->terms().matrix(link_type, own->fermionic);
    for (unsigned k = 0; k < elements.size(); ++k) {
      elements.at(k) = real_element(shared.at(k / 4).at(k % 4) + typed.at(k / 4).at(k % 4)) *
                       (meron::Legs::from_bits(k).hop() ? eta : 1);
    }
    return elements;
  }
  const Eigen::Matrix4d matrix = meron::link_hamiltonian(bond_list_in(file), eta, link_type);
  for (unsigned k = 0; k < elements.size(); ++k) elements.at(k) = matrix(k / 4, k % 4);
  return elements;
}

std::array<double, 4> site_hamiltonian(const std::string& model, unsigned sublattice) {
  const driver::ModelFile file = file_in(model);
  if (const auto* own = std::get_if<meron::TermModel>(&file.model)) {
    const auto h = own->terms().matrix(
        sublattice == 0 ? meron::Terms::even_sites : meron::Terms::odd_sites, own->fermionic);
    return {real_element(h[0][0]), real_element(h[0][1]), real_element(h[1][0]),
            real_element(h[1][1])};
  }
  const Eigen::Matrix2d matrix = meron::site_hamiltonian(bond_list_in(file), sublattice);
  return {matrix(0, 0), matrix(0, 1), matrix(1, 0), matrix(1, 1)};
}

std::tuple<std::vector<MadeBond>, double, double> bonds_of_terms(const std::string& model,
                                                                 driver::Arguments lattice) {
  const meron::BondList set = meron::bond_set(std::get<meron::TermModel>(file_in(model).model),
                                              one_lattice(std::move(lattice)));
  std::vector<MadeBond> bonds;
  for (const meron::Bond& bond : set.bonds()) {
    std::vector<std::array<int, 3>> ties;
    ties.reserve(bond.ties.size());
    for (const meron::Tie& tie : bond.ties) {
      ties.push_back(
          {tie.alike ? 1 : 0, static_cast<int>(tie.first), static_cast<int>(tie.second)});
    }
    bonds.emplace_back(bond.name, bond.weight, bond.link_type, static_cast<int>(bond.place), ties);
  }
  return {bonds, set.link_energy(), set.site_energy()};
}

std::tuple<int, std::string, std::uint64_t> check_meron_conditions(
    const std::string& model, driver::Arguments lattice,
    std::optional<std::uint64_t> configurations) {
  const meron::Lattice<> graph = one_lattice(std::move(lattice));
  const driver::ModelFile file = file_in(model);
  const auto* terms = std::get_if<meron::TermModel>(&file.model);
  const meron::MeronCheck check = meron::check_meron_conditions(
      terms != nullptr ? terms->translated(graph).set : bond_list_in(file), graph,
      {configurations.value_or(meron::MeronCheckOptions{}.configurations)});
  std::ostringstream verdict;
  verdict << check;
  return {static_cast<int>(check.failure), verdict.str(), check.configurations};
}

std::pair<std::vector<FoundBond>, double> find_weights(const Elements& hamiltonian,
                                                       const std::string& model) {
  const meron::BondList given = bond_list_in(file_in(model));
  const std::vector<meron::Bond> candidates =
      given.bonds().empty() ? meron::standard_plaquette_bonds(given.fermionic) : given.bonds();
  Eigen::Matrix4d matrix;
  for (unsigned k = 0; k < hamiltonian.size(); ++k) matrix(k / 4, k % 4) = hamiltonian.at(k);
  const meron::FoundWeights found = meron::find_weights(matrix, given.fermionic, candidates);
  if (!found.set) meron::input::refuse(found.reason);

  std::vector<FoundBond> bonds;
  std::size_t place = 0;  // the bonds keep their order
  for (const meron::Bond& bond : found.set->bonds()) {
    while (!is_same_bond(candidates.at(place), bond)) ++place;
    bonds.emplace_back(place++, bond.name, bond.weight);
  }
  return {bonds, found.set->link_energy()};
}

}  // namespace binding
