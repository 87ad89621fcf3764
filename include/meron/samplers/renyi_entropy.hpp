/// @file
/// The second Rényi entropy of a region.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "meron/estimators/any_estimator.hpp"
#include "meron/lattice/region.hpp"
#include "meron/support/compiled.hpp"

namespace meron {
namespace detail {

struct ReplicaPlan;
class ReplicaPath;

}  // namespace detail

/// `renyi_entropy` = -ln Tr ρ_A², for models of horizontal bonds without a sign problem. It goes
/// where a Simulator, `exact` or `make_point` takes an extra estimator.
///
/// It runs a chain of two replicas for each node of a quadrature beside the usual chain. Its error
/// includes that of the quadrature, which the diagnostic `renyi_remainder` bounds.
class RenyiEntropy final : public detail::Extension {
 public:
  static constexpr std::string_view key = "renyi_entropy";
  static constexpr int default_nodes = 12;

  /// @throws InputError
  explicit RenyiEntropy(Region region, int nodes = default_nodes)
      : region_(std::move(region)), nodes_(nodes) {
    if (nodes >= 4 && nodes <= 256) return;
    detail::refuse("renyi-nodes = ", nodes, " is not allowed; give 4 to 256");
  }

  MERON_INLINE std::size_t prepare(const System& system);
  MERON_INLINE void configuration(const Snapshot& snapshot, std::span<double> sums);
  MERON_INLINE void report(const System& system, Report& report) const;

  void exact(auto& exact) const {
    exact.add("renyi_entropy", exact.solver().renyi_entropy(region_.sites(exact.system().graph)));
  }

 private:
  MERON_INLINE void foresee(const detail::Request& request, System& system) override;
  MERON_INLINE void warm_up(std::uint64_t step) override;
  MERON_INLINE void serialize(Archive& archive) override;

  Region region_;
  int nodes_;
  std::shared_ptr<const detail::ReplicaPlan> plan_;
  std::shared_ptr<detail::ReplicaPath> path_;  // of one chain
};

}  // namespace meron

#ifndef MERON_COMPILED
#include "meron/samplers/renyi_entropy_inl.hpp"
#endif
