/// @file
/// When the meron worm is the best method, and its plan.
#pragma once

#include <memory>
#include <string>
#include <utility>

#include "meron/samplers/facts.hpp"
#include "meron/samplers/plan.hpp"
#include "meron/samplers/sampler.hpp"
#include "meron/samplers/sign_verdict.hpp"

namespace meron::detail {

struct MeronWormPlan : MethodPlan {
  MarkedBonds marked;
};

/// Whether frozen bonds tie nearly all loops into one cluster: for spinless fermions, V ≥ 4 and a
/// temperature well below the transition. Two separate merons are then so rare that only a weight
/// of their own, as in meron sectors, brings them into the sample.
inline bool is_deep_in_order(const MarkedBonds& bonds, const System& system) {
  const double horizontal = bonds.total_rate(1, 0);
  const double pairs = bonds.total_rate(0, 1);
  // The Ising coupling of a link is V/4. Mean-field theory orders where this exceeds 1.
  const double over_mean_field = system.beta() * ((2 * pairs) + horizontal) / system.volume();
  return 2 * pairs >= horizontal && over_mean_field >= 2.2;
}

/// A bound on the mean number of horizontal bonds and pairs.
inline double marked_vertices(const Facts& facts) {
  return facts.system.beta() * facts.marked->total_rate(2, 1);
}

inline std::string meron_worm_obstacle(const Facts& facts) {
  if (facts.discrete()) {
    return concat("needs continuous time; leave out time-steps = ", facts.settings.time_steps);
  }
  const int merons = facts.system.needs.merons;
  return merons <= 2
             ? ""
             : concat("has two merons, and an estimator needs ", merons, "; leave that out");
}

inline bool prefers_meron_worm(const Facts& facts) {
  const System& system = facts.system;
  const OwnParts& parts = facts.request.own_parts;  // the worm would not use them
  if (has_sector_options(facts.settings) || system.follows_head || parts.loops != nullptr ||
      parts.merons != nullptr) {
    return false;
  }
  // No other sampler has loops beside frozen bonds.
  if (system.needs.fermion_loops && system.fermionic && !facts.all_horizontal) return true;
  return facts.has_signs && !is_deep_in_order(*facts.marked, system) &&
         chain_bytes(system, marked_vertices(facts)) <= facts.settings.max_memory;
}

/// @throws InputError
inline std::shared_ptr<MethodPlan> plan_meron_worm(const Facts& facts, System system) {
  const double vertices = marked_vertices(facts);
  reserve(system, vertices, Mixing::fast);
  require_resolution(system, vertices);
  judge_meron_signs(system, facts.bonds);
  system.has_pairs = false;
  system.counts_merons = true;
  system.plan.sampler = facts.marked->has_pairs() ? "the meron worm on loops with pairs of marks"
                                                  : "the meron worm on loops";
  return std::make_shared<MeronWormPlan>(
      MeronWormPlan{{std::move(system), vertices}, *facts.marked});
}

}  // namespace meron::detail
