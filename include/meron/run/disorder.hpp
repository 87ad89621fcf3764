/// @file
/// Random chemical potentials and dilution, drawn anew for each realisation.
#pragma once

#include <cmath>
#include <cstdint>
#include <utility>

#include "meron/description/model.hpp"
#include "meron/lattice/disorder.hpp"
#include "meron/lattice/lattice.hpp"
#include "meron/support/error.hpp"
#include "meron/support/random.hpp"

namespace meron {

struct Disorder {
  double width = 0;          ///< W: each μ_i is shifted by a uniform number from -W to W.
  double dilution = 0;       ///< The probability that a site is missing.
  double link_dilution = 0;  ///< The probability that a link is missing.
  std::uint32_t realizations = 1;

  [[nodiscard]] bool any() const { return width != 0 || dilution != 0 || link_dilution != 0; }
};

namespace detail {

inline void check(const Disorder& disorder) {
  if (!std::isfinite(disorder.width) || disorder.width < 0) {
    refuse("disorder = ", disorder.width, " is not allowed; give a finite width, 0 or above");
  }
  if (disorder.realizations == 0) refuse("realizations = 0 is not allowed; give at least 1");
}

}  // namespace detail

/// The lattice and the model of realisation number `index`.
///
/// The random numbers depend on `seed` and `index` alone, so other temperatures, widths and methods
/// see the same samples.
/// @throws InputError
template <int Dim, class Model>
std::pair<Lattice<Dim>, Model> realize(Lattice<Dim> lattice, Model model, const Disorder& disorder,
                                       std::uint64_t seed, std::uint32_t index) {
  detail::check(disorder);
  Random random(seed, detail::scramble(0xd150 + (std::uint64_t{index} << 16)));
  const std::uint64_t dilution_seed = random.bits();
  if (disorder.link_dilution != 0) {
    lattice = dilute_links(lattice, {disorder.link_dilution, dilution_seed});
  }
  if (disorder.dilution != 0) lattice = dilute_sites(lattice, {disorder.dilution, dilution_seed});
  if constexpr (requires { model.site_mu; }) {
    if (disorder.dilution != 0 && !model.site_mu.empty()) {
      detail::refuse("dilution = ", disorder.dilution,
                     " renumbers the sites, so site-mu would not fit; give one of them");
    }
    if (disorder.width > 0) {
      check_chemical_potential(model.mu, model.site_mu, lattice);
      model.site_mu.resize(lattice.sites(), model.mu);
      model.mu = 0;
      for (double& mu : model.site_mu) mu += disorder.width * ((2 * random.uniform()) - 1);
    }
  } else if (disorder.width > 0) {
    detail::refuse("disorder = ", disorder.width,
                   " needs a model with a chemical potential, in the members mu and site_mu; use "
                   "dilution instead");
  }
  return {std::move(lattice), std::move(model)};
}

}  // namespace meron
