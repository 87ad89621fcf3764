/// @file
/// Whether the weights of a model's clusters have a sign problem, and why.
#pragma once

#include <algorithm>
#include <optional>
#include <string>

#include "meron/description/description.hpp"
#include "meron/description/meron_sign.hpp"
#include "meron/description/observer.hpp"
#include "meron/merons/bond_set_facts.hpp"
#include "meron/merons/conditions.hpp"

namespace meron::detail {

struct SignVerdict {
  bool problem;
  std::string reason;
};

/// The bonds weigh s^N Π f, with s the sign of one layer in the orientation that f refers to. An
/// even N squares s away, and an odd one needs a positive reference configuration to refer to. If
/// the opposite one is positive too, flipping all clusters keeps the sign, so merons come in pairs.
inline SignVerdict cluster_signs(const Description& model, const BondKinds& kinds,
                                 const BondSetFacts& facts, const Graph& graph) {
  const SiteEnergies& energies = *model.energies;
  const bool even = model.layers() % 2 == 0;
  const std::string positive =
      even ? "an even number of layers squares the sign away, and no meron weighs less than 0"
           : "all clusters can be flipped to a positive configuration, and no meron weighs less "
             "than 0";
  SignVerdict mixed{true, "the on-site energy gives merons weights of both signs"};
  bool has_reference = false;
  for (const unsigned state : BondSetFacts::states) {
    if (!(even ? facts.fits(state) : facts.is_positive(state))) continue;
    has_reference = true;
    const MeronSigns signs(energies, state);
    if (!signs.can_be_negative()) return {false, positive};
    if (!signs.can_be_positive() && facts.is_positive(state) && facts.is_positive(state ^ 3)) {
      return {false, "no meron weighs more than 0, and merons come in pairs"};
    }
  }
  if (has_reference) return mixed;
  if (even)
    return MeronSigns(energies, {}).can_be_negative() ? mixed : SignVerdict{false, positive};
  if (energies.none() && check_conditions(kinds, graph)) {
    return {false, "the meron conditions hold on the patches of the lattice that were enumerated"};
  }
  return {true, "no filling makes all bonds positive, so negative weight is left uncancelled"};
}

inline void set_verdict(System& system, const BondSetFacts& facts, const SignVerdict& verdict) {
  system.plan.sign_problem = facts.has_signs() && verdict.problem;
  system.plan.signs = facts.has_signs() ? verdict.reason : "every configuration is positive";
}

/// For a model whose clusters weigh 1 or 0, once its method is chosen.
inline void judge_meron_signs(System& system, const BondSetFacts& facts) {
  const bool plain = system.settings.method == Method::reweight;
  set_verdict(system, facts,
              {plain, plain ? "plain reweighting cancels no signs"
                            : "merons cancel all negative configurations"});
}

/// For all other models. With an odd number of layers even a weak on-site energy leaves signs that
/// no meron cancels, so such a run must be asked for by its method.
/// @throws InputError
inline void judge_weighted_signs(System& system, const Description& model, const BondKinds& kinds,
                                 const BondSetFacts& facts, bool method_given) {
  SignVerdict verdict{false, {}};
  if (kinds.fermionic() || facts.has_signs()) {
    verdict = cluster_signs(model, kinds, facts, system.graph);
  }
  set_verdict(system, facts, verdict);
  system.reports_sign = verdict.problem;
  if (!system.plan.sign_problem || model.layers() % 2 == 0 || method_given) return;
  refuse(model.name, " has a sign problem with layers or flavours = ", model.layers(), ": ",
         verdict.reason,
         "; use an even number of flavours or layers, leave out mu, or ask for method = ",
         name_of(system.settings.method), " to sample with the sign");
}

}  // namespace meron::detail
