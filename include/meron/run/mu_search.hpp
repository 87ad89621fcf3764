/// @file
/// Newton's method for the μ of a density, with noisy values of n(μ) and of its slope.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <span>

#include "meron/description/chemical_potential.hpp"
#include "meron/estimators/density.hpp"
#include "meron/run/goal.hpp"
#include "meron/samplers/chain.hpp"
#include "meron/statistics/analyse.hpp"
#include "meron/support/random.hpp"

namespace meron::detail {

/// What the searches of one point have in common.
struct SearchPlan {
  /// `guess` is the system at some μ.
  SearchPlan(Request given, double target, const System& guess)
      : request(std::move(given)), density(target), warmup(guess.settings.warmup.value_or(0)) {
    request.estimators = EstimatorList(Density{}, Compressibility{});
    const double cost = sweep_cost(guess);
    sweeps = std::max(
        (0.25 * static_cast<double>(default_sweeps(cost))) + (0.1 * static_cast<double>(warmup)),
        static_cast<double>(request.settings.warmup.value_or(0)));
    most_sweeps = std::max(sweeps, 7.5e5 / std::max({cost, guess.plan.bonds / 4, 15.0}));
    const double bonds = guess.plan.bonds / (4 * guess.layers * guess.volume());
    scale = (std::max(bonds, 1.0) / guess.beta()) + (request.model.energies->scale() / 2);
  }

  Request request;
  double density;
  std::uint64_t warmup;
  double sweeps;       ///< Of one search: a quarter of those of a default chain.
  double most_sweeps;  ///< A lattice whose sweeps are cheap may need more for `error`.
  double error = 7e-4;
  double scale;  ///< Of the first steps in μ.
};

/// Each *stage* is a new chain at a fixed μ. Stages stay as short as they are until a step
/// of Newton's method is as good as their noise, and then grow. μ is the weighted mean of what the
/// close ones say. No bracket is kept, since noise could put the answer outside it.
class MuSearch {
 public:
  /// `plan` must outlive it. Searches with different numbers are independent.
  MuSearch(const SearchPlan& plan, std::uint64_t number)
      : plan_(&plan),
        number_(number),
        mu_((2 * plan.density < plan.request.model.layers() ? -0.7 : 0.7) * plan.scale),
        reach_(plan.scale) {}

  [[nodiscard]] bool done() const { return length_ == 0; }
  [[nodiscard]] double mu() const { return mu_; }
  [[nodiscard]] std::uint64_t steps() const { return steps_; }

  /// One sweep.
  void step() {
    if (!chain_) start_stage();
    chain_->step();
    ++steps_;
    if (chain_->bins().count() < length_) return;
    const Result found = analyse(chain_->report(), std::span(&chain_->bins(), 1));
    chain_.reset();
    end_stage(found["density"], found["compressibility"]);
  }

  void serialize(Archive& archive) {
    bool in_stage = chain_ != nullptr;
    archive(mu_, reach_, last_change_, weight_, length_, stages_, steps_, lengthened_, in_stage);
    if (archive.loading()) chain_.reset();
    if (!in_stage) return;
    if (archive.loading()) start_stage();
    archive(*chain_);
  }

 private:
  static constexpr std::uint64_t shortest_stage = 8;
  static constexpr std::uint32_t most_stages = 60;

  void start_stage() {
    Request request = plan_->request;
    request.model = with_chemical_potential(request.model, request.graph, mu_);
    request.settings.warmup = shortest_stage + std::min(length_ / 8, plan_->warmup);
    chain_ = make_plan(std::move(request))->start(scramble((number_ << 32) | stages_));
  }

  void end_stage(const Estimate& density, const Estimate& compressibility) {
    const auto length = static_cast<double>(length_);
    const double beta = plan_->request.settings.beta;
    const double volume = plan_->request.graph.sites();
    const double miss = plan_->density - density.mean.value_or(plan_->density);
    const double slope = std::max(compressibility.mean.value_or(0), 1e-100);
    // The fluctuations of single configurations stand in for an error that short stages lack, and
    // the last term for their short warm-up.
    const double noise =
        std::max(std::sqrt(slope / (beta * volume * length)), density.error.value_or(0)) +
        (0.03 / length);
    // The share of the miss that a step leaves, through the error and the change of the slope.
    const double left = (compressibility.error.value_or(slope) + (beta * std::abs(miss))) / slope;
    const bool close = std::abs(miss) * std::min(3 * left, 1.0) <= 3 * noise;
    // A locked particle number answers exponentially in βμ.
    const bool locked = slope * volume / beta < 0.25;
    const double reach = close && locked ? 1 / beta : reach_;
    const double change = std::clamp(miss / slope, -reach, reach);
    if (close) {
      const double weight = length * std::min(1.0, length / 256);
      weight_ += weight;
      mu_ += change * weight / weight_;
      lengthen(density.error.value_or(0));
    } else {
      approach(change);
    }
    if (++stages_ >= most_stages || static_cast<double>(steps_) > 4 * plan_->most_sweeps)
      length_ = 0;
  }

  /// The reach grows while it holds the steps back, and shrinks when they turn round.
  void approach(double change) {
    if (change * last_change_ < 0) {
      reach_ = std::min(reach_, 0.55 * std::abs(last_change_));
      change = std::clamp(change, -reach_, reach_);
    } else if (std::abs(change) > 0.99 * reach_) {
      reach_ *= 1.6;
    }
    mu_ += change;
    last_change_ = change;
    weight_ = 0;
  }

  /// The next stage is four times as long, or takes all the sweeps that are left.
  void lengthen(double error) {
    const auto length = static_cast<double>(length_);
    const auto used = static_cast<double>(steps_);
    const double left = 0.88 * (plan_->sweeps - used);  // The rest is for the warm-up.
    double next = left < 20 * length ? std::max(left, 2 * length) : 4 * length;
    if (length > plan_->sweeps / 3 || (left < length && length > 8 * shortest_stage)) {
      const double needed = length * std::pow(error / plan_->error, 2);
      next = std::exchange(lengthened_, true)
                 ? 0
                 : std::min(needed - weight_, plan_->most_sweeps - used);
      if (next < weight_ / 4) next = 0;
    }
    length_ = static_cast<std::uint64_t>(next);
    last_change_ = 0;
  }

  const SearchPlan* plan_;
  std::uint64_t number_;
  double mu_;
  double reach_;  // the largest change of μ
  double last_change_ = 0;
  double weight_ = 0;  // of the close stages
  std::uint64_t length_ = shortest_stage;
  std::uint32_t stages_ = 0;
  std::uint64_t steps_ = 0;
  bool lengthened_ = false;  // beyond SearchPlan::sweeps
  std::unique_ptr<Chain> chain_;
};

}  // namespace meron::detail
