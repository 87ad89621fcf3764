/// @file
/// A model that is a sum of terms.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "meron/estimators/order_pattern.hpp"
#include "meron/estimators/standard.hpp"
#include "meron/lattice/lattice.hpp"
#include "meron/terms/translator.hpp"

namespace meron {

/// H = Σ_links J (their terms) + Σ_i (their terms - μ_i n_i), for one layer. It goes wherever a
/// model goes, and all results refer to this H. Its bonds depend on the lattice: `sampling_plan`
/// shows them, and `bond_set` returns them.
///
/// Terms with a sign problem are refused by Method::automatic, with the cause. `exact` takes them.
class TermModel {
 public:
  /// See `spins`, `bosons` and `fermions`.
  /// @throws InputError if no bonds can give these terms.
  TermModel(const Terms& hamiltonian, bool of_fermions)
      : fermionic(of_fermions), terms_(hamiltonian), parts_(hamiltonian, of_fermions) {}

  bool fermionic;  ///< As it was constructed; do not change it.
  static constexpr int layers = 1;
  double mu = 0;
  std::vector<double> site_mu;  ///< One per site, in place of `mu`.
  std::string name = "custom";  ///< In messages, and the `model` of a scan's results.
  /// The values that the terms were made from, by which a scan's results know the model.
  std::vector<std::pair<std::string, double>> parameters;

  [[nodiscard]] const Terms& terms() const { return terms_; }

  /// The order that the couplings along z favour: uniform if they are ferromagnetic or the lattice
  /// has no sublattices, and else staggered.
  [[nodiscard]] OrderPattern favoured_order(const Graph& graph) const {
    bool attracts = false;
    bool repels = false;
    for (const Link& link : graph.links()) {
      attracts |= parts_.of_link(link.type).zz < 0;
      repels |= parts_.of_link(link.type).zz > 0;
    }
    return !graph.bipartite() || (attracts && !repels) ? OrderPattern::uniform()
                                                       : OrderPattern::staggered();
  }

  [[nodiscard]] auto standard_estimators() const {
    const bool pairs = parts_.any([](const detail::TermParts& h) { return h.pair != 0; });
    return detail::estimators_of_shape(fermionic, layers, !pairs && !parts_.flips());
  }

  /// For the library.
  /// @throws InputError
  [[nodiscard]] detail::Description translated(const Graph& graph) const {
    check_chemical_potential(mu, site_mu, graph);
    std::vector<double> mus = site_mu;
    mus.resize(graph.sites(), mu);
    return detail::Translator(parts_, fermionic, graph, std::move(mus))
        .description(name == "custom" ? std::string("the model") : name);
  }

  /// For the library: all amplitudes, however they were written.
  [[nodiscard]] std::string spelled_out() const {
    std::string text = fermionic ? "fermions" : "bosons";
    for (const auto& [place, h] : parts_.all()) {
      text += detail::concat("; ", place, ":");
      for (const double part :
           {h.constant, h.linear[0], h.linear[1], h.flip[0], h.flip[1], h.zz, h.hop, h.pair}) {
        text += " " + detail::with_digits(part, 14);
      }
    }
    return text;
  }

 private:
  Terms terms_;
  detail::PartsOfTerms parts_;
};

/// Spins ½. They are hard-core bosons, with an occupied site for spin up.
/// @throws InputError, as do the next two.
inline TermModel spins(const Terms& hamiltonian) { return {hamiltonian, false}; }
inline TermModel bosons(const Terms& hamiltonian) { return {hamiltonian, false}; }
/// Spinless fermions.
inline TermModel fermions(const Terms& hamiltonian) { return {hamiltonian, true}; }

/// The bonds that the terms become on a lattice, after the signs of sites and hops have changed.
/// The on-site energy is not in them.
/// @throws InputError with the cause, if the terms have a sign problem there.
template <BipartiteLattice L>
BondList bond_set(const TermModel& model, const L& lattice) {
  const detail::Description description = model.translated(Graph(lattice));
  const std::string& obstacle = description.translation->obstacle;
  if (!obstacle.empty()) detail::refuse(obstacle);
  return description.set;
}

}  // namespace meron
