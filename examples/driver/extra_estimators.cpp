#include "extra_estimators.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <string>
#include <vector>

namespace driver {
namespace {

using meron::input::refuse;

std::shared_ptr<const OwnLayout> layout_of(const OwnObservables& own,
                                           const std::shared_ptr<const SweptSystem>& system) {
  const auto trial = std::make_shared<const RecordedSweep>(RecordedSweep::trial(system));
  return std::make_shared<const OwnLayout>(own.ask({trial}).layout);
}

std::vector<double> sums_of(const OwnObservables& own, RecordedSweep sweep,
                            const std::shared_ptr<const OwnLayout>& layout) {
  return own.ask({std::make_shared<const RecordedSweep>(std::move(sweep)), layout}).values;
}

std::vector<double> values_of(const OwnObservables& own,
                              const std::shared_ptr<const OwnLayout>& layout, std::size_t output,
                              meron::Averages mean) {
  std::vector<double> means;
  for (const std::size_t channel : layout->outputs[output].channels) means.push_back(mean[channel]);
  if (!layout->outputs[output].derived) return means;
  return own.ask({nullptr, layout, output, std::move(means)}).values;
}

void refuse_if_taken(bool taken, const std::string& name) {
  if (taken) refuse("the run has an observable '", name, "' already; give yours another name");
}

// ⟨X²⟩ of the mean X over time. Each state asks for the same forms, so their values are kept.
class ExactSquares {
 public:
  explicit ExactSquares(const meron::ExactReport<>& exact)
      : solver_(exact.solver()), scale_(exact.system().volume() / exact.system().beta()) {}

  double operator()(const LinearForm& form) {
    const auto is_used = [](double weight) { return weight != 0; };
    const bool of_spin = std::ranges::any_of(form.spin, is_used);
    if (of_spin && std::ranges::any_of(form.nu, is_used)) {
      refuse("method = exact has no moment over time of the density and the spin at once; ",
             "measure each by itself");
    }
    const std::span<const double> weights = of_spin ? form.spin : form.nu;
    std::pair key(of_spin, std::vector(weights.begin(), weights.end()));
    if (const auto known = known_.find(key); known != known_.end()) return known->second;
    return known_[std::move(key)] = (scale_ * solver_.order_susceptibility(weights, of_spin)) +
                                    std::pow(solver_.moment(weights, 1, of_spin), 2);
  }

 private:
  meron::ExactSolver<> solver_;
  double scale_;
  std::map<std::pair<bool, std::vector<double>>, double> known_;
};

}  // namespace

std::size_t OwnEstimator::prepare(const meron::System& system) {
  system.require(meron::Feature::occupations, "an observable of your own");
  system_ = std::make_shared<const SweptSystem>(system);
  sweep_ = RecordedSweep(system_);
  layout_ = layout_of(*own_, system_);
  return layout_->channels;
}

void OwnEstimator::configuration(const meron::Snapshot& snapshot, std::span<double> sums) {
  sweep_.finish(snapshot);
  const auto values = sums_of(*own_, std::exchange(sweep_, RecordedSweep(system_)), layout_);
  for (std::size_t k = 0; k < sums.size(); ++k) sums[k] = values.at(k);
}

void OwnEstimator::report(const meron::System& /*system*/, meron::Report& report) const {
  report.add_setting("the version of your observables", own_->version);
  for (std::size_t k = 0; k < layout_->outputs.size(); ++k) {
    const OwnLayout::Output& output = layout_->outputs[k];
    refuse_if_taken(report.contains(output.name), output.name);
    const auto values = [own = own_, layout = layout_, k](meron::Averages mean) {
      return values_of(*own, layout, k, mean);
    };
    if (output.columns.empty()) {
      report.add(output.name, [values](meron::Averages mean) { return values(mean).at(0); });
    } else {
      report.add_table(output.name, output.columns, values);
    }
  }
}

void OwnEstimator::exact(meron::ExactReport<>& exact) const {
  auto system = std::make_shared<SweptSystem>(exact.system());
  system->system.needs = meron::detail::both(own_->needs, {.merons = 4});
  system->exact_square = ExactSquares(exact);
  const auto layout = layout_of(*own_, system);
  for (const OwnLayout::Output& output : layout->outputs) {
    refuse_if_taken(exact.result().contains(output.name), output.name);
  }

  std::vector<double> sums(1 + layout->channels);  // the weight comes first
  const std::vector<double> chances = exact.solver().probabilities();
  for (std::size_t state = 0; state < chances.size(); ++state) {
    if (chances[state] <= 0) continue;
    const auto values =
        sums_of(*own_, RecordedSweep::of_state(system, state, chances[state]), layout);
    sums[0] += chances[state];
    for (std::size_t k = 0; k < layout->channels; ++k) sums[k + 1] += values.at(k);
  }
  for (std::size_t k = 0; k < layout->outputs.size(); ++k) {
    const OwnLayout::Output& output = layout->outputs[k];
    const std::vector<double> values = values_of(*own_, layout, k, meron::Averages(sums, 1));
    if (output.columns.empty()) {
      exact.add(output.name, values.at(0));
    } else {
      exact.add_table(output.name, output.columns, values);
    }
  }
}

ExtraEstimators extra_estimators(const Problem& problem) {
  ExtraEstimators extra;
  if (problem.own) {
    extra.entries.emplace_back(OwnEstimator(problem.own), false).traits.needs = problem.own->needs;
  }
  if (problem.table_bins) extra.entries.emplace_back(meron::KeepTableBins{}, false);
  if (problem.entropy) extra.entries.emplace_back(*problem.entropy, false);
  if (problem.density) extra.entries.emplace_back(meron::FixedDensity(*problem.density), false);
  return extra;
}

}  // namespace driver
