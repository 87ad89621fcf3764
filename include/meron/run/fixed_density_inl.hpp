/// @file
/// Chains that first search for μ together.
///
/// Chains at different μ would disagree, so all take the mean of the same four searches. Those
/// depend on the seed alone. Whichever chains of a process are running do their sweeps, and each
/// saves them all, so no result depends on the chains, threads, ranks or restarts.
#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "meron/old_releases.hpp"
#include "meron/run/fixed_density.hpp"
#include "meron/run/mu_search.hpp"

namespace meron {
namespace detail {

/// Any thread may call its members.
class SharedSearch {
 public:
  explicit SharedSearch(SearchPlan plan) : plan_(std::move(plan)) {
    for (std::uint64_t number = 0; number < 4; ++number) slots_.emplace_back(plan_, number);
  }

  /// Does one sweep, of the search `latest` if that is free. Returns μ if there is none to do.
  std::optional<double> step(std::size_t& latest) {
    for (std::size_t tried = 0; tried < slots_.size(); ++tried) {
      Slot& slot = slots_[latest];
      if (const std::unique_lock lock(slot.mutex, std::try_to_lock); lock && !slot.search.done()) {
        slot.search.step();
        return {};
      }
      latest = (latest + 1) % slots_.size();
    }
    double sum = 0;
    for (Slot& slot : slots_) {
      const std::scoped_lock lock(slot.mutex);
      if (!slot.search.done()) {
        slot.search.step();
        return {};
      }
      sum += slot.search.mu();
    }
    return sum / static_cast<double>(slots_.size());
  }

  /// It loads only the searches that have come further than its own.
  void serialize(Archive& archive) {
    for (Slot& slot : slots_) {
      const std::scoped_lock lock(slot.mutex);
      std::uint64_t steps = slot.search.steps();
      std::string state = archive.loading() ? "" : saved(slot.search);
      archive(steps, state);
      if (steps > slot.search.steps()) restore(slot.search, std::move(state));
    }
  }

 private:
  struct Slot {
    Slot(const SearchPlan& plan, std::uint64_t number) : search(plan, number) {}

    std::mutex mutex;
    MuSearch search;
  };

  SearchPlan plan_;
  std::deque<Slot> slots_;
};

class DensityPlan final : public Plan, public std::enable_shared_from_this<DensityPlan> {
 public:
  using PlanAt = std::function<std::shared_ptr<const Plan>(double mu)>;

  /// The guess is a μ so small that it brings no sign problem which another μ might not have.
  DensityPlan(const Request& request, double density, PlanAt plan_at)
      : density_(density), plan_at_(std::move(plan_at)) {
    check(request.settings);
    check_density(density, request.model.layers());
    if (2 * density == request.model.layers()) {
      guess = plan_at_(0);
      if (guess->system().invariants.half_filled) found_ = {0, guess};
    }
    if (found_.plan) return;
    guess = plan_at_(1e-3 / request.settings.beta);
    search_ = std::make_unique<SharedSearch>(SearchPlan(request, density, guess->system()));
  }

  [[nodiscard]] const System& system() const override { return guess->system(); }
  [[nodiscard]] std::unique_ptr<Chain> start(std::uint64_t stream) const override;
  [[nodiscard]] std::optional<double> density() const override { return density_; }

  /// As SharedSearch::step.
  std::optional<double> search(std::size_t& latest) const {
    if (const std::scoped_lock lock(mutex_); found_.plan) return found_.mu;
    return search_->step(latest);
  }
  void serialize_search(Archive& archive) const {
    if (search_) archive(*search_);
  }

  /// The plan at the μ that the search has found, here or before a restart.
  [[nodiscard]] std::shared_ptr<const Plan> at(double mu) const {
    const std::scoped_lock lock(mutex_);
    if (!found_.plan) found_ = {mu, plan_at_(mu)};
    Archive::expect(mu == found_.mu, "another chain has found another mu");
    return found_.plan;
  }

  std::shared_ptr<const Plan> guess;

 private:
  struct Found {
    double mu = 0;
    std::shared_ptr<const Plan> plan{};
  };

  double density_;
  PlanAt plan_at_;
  std::unique_ptr<SharedSearch> search_;  // none at half filling by symmetry
  mutable std::mutex mutex_;
  mutable Found found_;
};

class DensityChain final : public Chain {
 public:
  DensityChain(std::shared_ptr<const DensityPlan> plan, std::uint64_t stream)
      : plan_(std::move(plan)), stream_(stream), chain_(plan_->guess->start(stream)) {}

  void step() override {
    if (!searches_) return chain_->step();
    if (const std::optional<double> mu = plan_->search(latest_)) settle(*mu);
  }

  void serialize(Archive& archive) override {
    Release format = Release::v1_2;
    bool searches = searches_;
    double mu = mu_;
    archive(format);
    Archive::expect(format == Release::v1_2, "it has an unknown format");
    archive(searches, mu);
    if (searches && !searches_) chain_ = plan_->guess->start(stream_);
    searches_ = searches;
    if (searches) return plan_->serialize_search(archive);
    if (archive.loading()) settle(mu);
    archive(*chain_);
  }

  [[nodiscard]] std::uint64_t warmup_done() const override { return chain_->warmup_done(); }
  [[nodiscard]] const System& system() const override { return chain_->system(); }
  [[nodiscard]] const Worldlines& worldlines() const override { return chain_->worldlines(); }
  [[nodiscard]] const Report& report() const override { return chain_->report(); }
  [[nodiscard]] const Binning& bins() const override { return chain_->bins(); }
  [[nodiscard]] std::vector<std::string> warnings() const override { return chain_->warnings(); }
  [[nodiscard]] bool searches() const override { return searches_; }

 private:
  void settle(double mu) {
    chain_ = plan_->at(mu)->start(stream_);
    mu_ = mu;
    searches_ = false;
  }

  std::shared_ptr<const DensityPlan> plan_;
  std::uint64_t stream_;
  std::unique_ptr<Chain> chain_;
  bool searches_ = true;
  double mu_ = 0;
  std::size_t latest_ = 0;
};

inline std::unique_ptr<Chain> DensityPlan::start(std::uint64_t stream) const {
  return std::make_unique<DensityChain>(shared_from_this(), stream);
}

}  // namespace detail

MERON_INLINE std::shared_ptr<const detail::Plan> FixedDensity::take_over(
    const detail::Request& request) const {
  if (mu_) return nullptr;
  detail::Request others = request;
  const auto is_mine = [](const detail::ListEntry& entry) { return entry.traits.key == key; };
  if (std::erase_if(others.estimators.entries, is_mine) > 1) {
    detail::refuse("the density is fixed twice; give one");
  }
  // It comes last, so that it adds only the observables that the list lacks.
  const auto plan_at = [others, fixed = *this](double mu) {
    detail::Request shifted = others;
    shifted.model = detail::with_chemical_potential(others.model, others.graph, mu);
    shifted.estimators.entries.emplace_back(fixed, false).as<FixedDensity>()->mu_ = mu;
    return detail::make_plan(std::move(shifted));
  };
  return std::make_shared<const detail::DensityPlan>(others, density_, plan_at);
}

}  // namespace meron
