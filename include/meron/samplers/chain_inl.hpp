/// @file
/// The chain behind every Simulator and scan.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "meron/samplers/chain.hpp"
#include "meron/samplers/choose_method.hpp"

namespace meron::detail {

class MethodChoice final : public Plan, public std::enable_shared_from_this<MethodChoice> {
 public:
  MethodChoice(Methods methods, Request given) : table(methods), request(std::move(given)) {
    const Facts facts(request);
    row = &choose_method(table, facts);
    details = row->plan(facts, system_for(*row, facts));
    details->own_parts = request.own_parts;
    details->since =
        std::max({details->since, row->since, sums_since(request.estimators, request.settings)});
    request.estimators.each_extension(
        [this](Extension& extension) { extension.foresee(request, details->system); });
  }

  [[nodiscard]] const System& system() const override { return details->system; }
  [[nodiscard]] std::unique_ptr<Chain> start(std::uint64_t stream) const override;

  Methods table;
  Request request;
  const MethodRow* row = nullptr;
  std::shared_ptr<MethodPlan> details;
};

class SampledChain final : public Chain, private Observer {
 public:
  SampledChain(std::shared_ptr<const MethodChoice> plan, std::uint64_t stream)
      : plan_(std::move(plan)), system_(plan_->system()) {
    start(stream);
  }

  void step() override {
    if (warmup_done_ < system_.settings.warmup) {
      estimators_.each_extension([this](Extension& extension) { extension.warm_up(warmup_done_); });
      return sampler_->warm_up(warmup_done_++);
    }
    sampler_->sweep(*this);
    bins_.add(sums_);
  }

  void serialize(Archive& archive) override {
    Release format = plan_->details->since;
    archive(format);
    for (const Defaults defaults : old_defaults) {
      if (format >= plan_->details->since) break;
      Request request = plan_->request;
      request.settings.defaults = defaults;
      auto older = std::make_shared<const MethodChoice>(plan_->table, std::move(request));
      if (older->details->since != format) continue;
      sampler_.reset();  // it refers to its plan
      plan_ = std::move(older);
      start(system_.settings.stream);
    }
    Archive::expect(format == plan_->details->since, "it has an unknown format");
    archive(warmup_done_, *sampler_, bins_);
    estimators_.each_extension([&](Extension& extension) { archive(extension); });
  }

  [[nodiscard]] std::uint64_t warmup_done() const override { return warmup_done_; }
  [[nodiscard]] const System& system() const override { return system_; }
  [[nodiscard]] const Worldlines& worldlines() const override { return sampler_->worldlines(); }
  [[nodiscard]] const Report& report() const override { return report_; }
  [[nodiscard]] const Binning& bins() const override { return bins_; }
  [[nodiscard]] std::vector<std::string> warnings() const override {
    std::vector<std::string> doubts = system_.plan.warnings;
    sampler_->add_warnings(doubts);
    return doubts;
  }

 private:
  void start(std::uint64_t stream) {
    system_ = plan_->system();
    system_.settings.stream = stream;
    sampler_ = plan_->row->start(*plan_->details, Random(system_.settings.seed, stream));
    estimators_ = Estimators(plan_->request.estimators);
    report_ = estimators_.prepare(system_);
    bins_ = Binning(estimators_.channels());
  }

  void clusters(std::span<const Cluster> clusters) override { estimators_.clusters(clusters); }
  void head(const HeadStep& step) override {
    if (!system_.translation) return estimators_.head(step);
    HeadStep as_written = step;
    as_written.weight *=
        system_.translation->sign(step.site) * system_.translation->sign(step.tail);
    estimators_.head(as_written);
  }
  void mark_step(const MarkStep& step) override { estimators_.mark_step(step); }
  void fermion_loop(const FermionLoop& loop) override { estimators_.fermion_loop(loop); }
  void configuration(const Snapshot& snapshot) override {
    estimators_.configuration(snapshot, sums_, bins_.count());
  }

  std::shared_ptr<const MethodChoice> plan_;
  System system_;
  std::unique_ptr<Sampler> sampler_;
  Estimators estimators_;
  Report report_;
  std::vector<double> sums_;
  Binning bins_{1};
  std::uint64_t warmup_done_ = 0;
};

inline std::unique_ptr<Chain> MethodChoice::start(std::uint64_t stream) const {
  return std::make_unique<SampledChain>(shared_from_this(), stream);
}

inline std::shared_ptr<const Plan> plan_from(Methods methods, Request request) {
  std::shared_ptr<const Plan> plan;
  request.estimators.each_extension([&](const Extension& extension) {
    if (!plan) plan = extension.take_over(request);
  });
  return plan ? plan : std::make_shared<const MethodChoice>(methods, std::move(request));
}

MERON_INLINE std::shared_ptr<const Plan> make_plan(Request request) {
  return plan_from(method_table, std::move(request));
}

MERON_INLINE std::shared_ptr<const Plan> make_plan_for_layers(Request request) {
  return plan_from(methods_for_layers, std::move(request));
}

}  // namespace meron::detail
