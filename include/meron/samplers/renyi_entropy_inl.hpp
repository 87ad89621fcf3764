/// @file
/// The Rényi entropy as an integral along a path from no swap to all.
///
/// With Z_B the weight of two replicas that are swapped on the sites B of a region of N sites, let
/// Z(λ) = Σ_B (cλ)^|B| (1 - λ)^(N - |B|) Z_B. Then Tr ρ_A² = Z(1)/(c^N Z(0)) for any c, and
///
///     S₂ = N ln c - ∫dλ (⟨|B|⟩ - Nλ)/(λ (1 - λ)).
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <memory>
#include <numbers>
#include <span>
#include <string>
#include <vector>

#include "meron/samplers/renyi_entropy.hpp"
#include "meron/samplers/replica_chain.hpp"
#include "meron/statistics/quadrature.hpp"
#include "meron/statistics/result.hpp"

namespace meron {
namespace detail {

class ReplicaPath {
 public:
  ReplicaPath(std::shared_ptr<const ReplicaPlan> plan, int nodes, const Settings& settings)
      : plan_(std::move(plan)),
        nodes_(gauss_legendre(nodes)),
        sites_(static_cast<double>(plan_->region.size())) {
    std::uint64_t stream = scramble(settings.stream);  // Other regions are independent.
    for (const Site site : plan_->region) stream = scramble(stream ^ site);
    Random streams(settings.seed, stream);
    for (int k = 0; k < nodes; ++k) {
      chains_.emplace_back(*plan_, Random(settings.seed, streams.bits()));
    }
  }

  /// Tunes c towards Z(1) = Z(0), where the integrand is flattest. The gain falls so slowly that
  /// the first sweeps are forgotten.
  void warm_up(std::uint64_t step) {
    double integral = 0;
    for (std::size_t k = 0; k < nodes_.size(); ++k) {
      integral += nodes_[k].weight * integrand(k, chains_[k].warm_up(step, odds(k)));
    }
    log_c_ -= 2 * integral / (std::max(sites_, 1.0) * static_cast<double>(step + 2));
    log_c_ = std::clamp(log_c_, 0.0, plan_->loops->model.layers * std::numbers::ln2);
  }

  /// Sets S₂, and the two highest coefficients of the integrand. The nodes near the ends weigh
  /// less, but have more noise.
  void measure(std::span<double> sums) {
    sums[0] = sites_ * log_c_;
    for (std::size_t k = 0; k < nodes_.size(); ++k) {
      const QuadratureNode& node = nodes_[k];
      const double share = node.weight * static_cast<double>(nodes_.size());
      const double rounds = std::ceil(std::sqrt(share) * plan_->rounds / 2);
      const double value =
          integrand(k, chains_[k].measure(odds(k), static_cast<std::uint32_t>(rounds)));
      sums[0] -= node.weight * value;
      sums[1] += node.highest[0] * value;
      sums[2] += node.highest[1] * value;
    }
  }

  void serialize(Archive& archive) {
    archive(log_c_);
    Archive::expect(std::isfinite(log_c_), "the weight of a swap is not finite");
    for (ReplicaChain& chain : chains_) archive(chain);
  }

 private:
  [[nodiscard]] double odds(std::size_t k) const {
    return std::exp(log_c_) * nodes_[k].place / (1 - nodes_[k].place);
  }
  [[nodiscard]] double integrand(std::size_t k, double swaps) const {
    const double lambda = nodes_[k].place;
    return (swaps - (sites_ * lambda)) / (lambda * (1 - lambda));
  }

  std::shared_ptr<const ReplicaPlan> plan_;
  std::vector<QuadratureNode> nodes_;
  double sites_;
  double log_c_ = 0;
  std::deque<ReplicaChain> chains_;
};

/// Adds as much of the remainder to the error as stands out from its noise.
inline void add_quadrature_error(Result& result, int nodes) {
  const Estimate remainder = result["renyi_remainder"];
  Estimate& entropy =
      std::ranges::find(result.observables, RenyiEntropy::key, &Observable::name)->estimate;
  if (!remainder.mean || !remainder.error || !entropy.error) return;
  const double noise = 3 * std::max({*remainder.error, *entropy.error, 1e-10});
  if (*remainder.mean <= noise) return;
  const double missed = std::sqrt((*remainder.mean * *remainder.mean) - (noise * noise));
  entropy.error = std::hypot(*entropy.error, missed);
  // A run that is too short has too small an idea of the noise.
  if (missed < noise || !result.doubts(RenyiEntropy::key).empty()) return;
  result.warn(concat("the quadrature makes most of the error of renyi_entropy, so more sweeps do ",
                     "not lower it; raise renyi-nodes = ", nodes),
              {});
}

}  // namespace detail

MERON_INLINE void RenyiEntropy::foresee(const detail::Request& request, System& system) {
  if (const int steps = system.settings.time_steps; steps > 0) {
    detail::refuse("renyi_entropy needs continuous time; leave out time-steps = ", steps);
  }
  plan_ = std::make_shared<const detail::ReplicaPlan>(detail::plan_replicas(
      request, region_.sites(system.graph), system.settings.warmup.value_or(0)));
  system.plan.bytes += nodes_ * plan_->loops->system.plan.bytes;
  if (system.plan.bytes <= system.settings.max_memory) return;
  detail::refuse("renyi_entropy with renyi-nodes = ", nodes_, " would need ",
                 std::ceil(system.plan.bytes / 1e6), " MB per chain, above the limit of ",
                 std::floor(system.settings.max_memory / 1e6),
                 " MB; use a smaller size or beta, or raise max-memory");
}

MERON_INLINE std::size_t RenyiEntropy::prepare(const System& system) {
  if (!plan_) detail::refuse("renyi_entropy needs a model; give it to a Simulator or make_point");
  path_ = std::make_shared<detail::ReplicaPath>(plan_, nodes_, system.settings);
  return 3;
}

MERON_INLINE void RenyiEntropy::warm_up(std::uint64_t step) { path_->warm_up(step); }

MERON_INLINE void RenyiEntropy::configuration(const Snapshot& /*snapshot*/,
                                              std::span<double> sums) {
  path_->measure(sums);
}

MERON_INLINE void RenyiEntropy::serialize(Archive& archive) { archive(*path_); }

MERON_INLINE void RenyiEntropy::report(const System& system, Report& report) const {
  std::string sites;
  for (const Site site : plan_->region) sites += detail::concat(sites.empty() ? "" : ",", site);
  report.add_setting("region", sites);
  report.add_setting("renyi_nodes", detail::text_of(nodes_));
  if (sites.empty() || system.invariants.no_bonds) report.expect_constant("renyi_entropy");
  report.set_term_size("renyi_entropy", 0.2);  // one particle more or less, at one node
  report.add("renyi_entropy", [](Averages mean) { return mean.sampled(0); });
  report.add_diagnostic("renyi_remainder",
                        [](Averages mean) { return std::hypot(mean.sampled(1), mean.sampled(2)); });
  report.add_check(
      [nodes = nodes_](Result& result) { detail::add_quadrature_error(result, nodes); });
}

}  // namespace meron
