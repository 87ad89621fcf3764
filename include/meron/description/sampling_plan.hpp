/// @file
/// What the library derives from a model before a run.
#pragma once

#include <ostream>
#include <string>
#include <vector>

#include "meron/description/settings.hpp"

namespace meron {

struct SamplingPlan {
  Method method = Method::automatic;
  std::string sampler{};      ///< Its updates, in words.
  bool sign_problem = false;  ///< Whether weights of both signs are sampled.
  std::string signs{};        ///< Why, or why not.
  double bytes = 0;           ///< The memory that one chain needs at most.
  double bonds = 0;           ///< Roughly a bound on the mean number of bonds.
  /// Doubts about the method, whatever the data show. Results carry them too.
  std::vector<std::string> warnings{};
  /// What the terms of a TermModel became: the bonds with their weights, and the on-site energy.
  std::string translation{};
};

inline std::ostream& operator<<(std::ostream& out, const SamplingPlan& plan) {
  if (!plan.translation.empty()) out << "bonds: " << plan.translation << '\n';
  out << "method = " << name_of(plan.method) << ": " << plan.sampler << '\n'
      << (plan.sign_problem ? "sign problem: " : "no sign problem: ") << plan.signs << '\n';
  for (const std::string& warning : plan.warnings) out << "warning: " << warning << '\n';
  return out;
}

}  // namespace meron
