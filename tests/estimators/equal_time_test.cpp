#include "meron/estimators/equal_time.hpp"

#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "meron/estimators/correlation_tables.hpp"
#include "meron/lattice/hypercubic.hpp"
#include "support/catch.hpp"

namespace equal_time_test {

using meron::Cluster;
using meron::Site;
using Tables = meron::detail::CorrelationTables<>;
using Values = std::vector<double>;

// Random clusters with given weights. The last one misses τ = 0.
struct Partition {
  static constexpr double factor = -0.7;
  std::vector<meron::FlipSums> flips;
  std::vector<std::size_t> cluster_of;
  std::vector<std::vector<meron::SlicePoint>> slices;
  std::vector<int> q;

  Partition(Site sites, const Values& weights, meron::Random& random) : slices(weights.size()) {
    for (const double w : weights) flips.push_back({w, random.uniform() - 0.5, random.uniform()});
    for (Site site = 0; site < sites; ++site) {
      cluster_of.push_back(random.below(static_cast<Site>(weights.size() - 1)));
      q.push_back(random.coin() ? 1 : -1);
      slices[cluster_of.back()].push_back({site, q.back()});
    }
  }

  [[nodiscard]] double weight_without(std::size_t a, std::size_t b) const {
    double weight = factor;
    for (std::size_t c = 0; c < flips.size(); ++c) weight *= c == a || c == b ? 1 : flips[c].weight;
    return weight;
  }
  [[nodiscard]] double mean(Site i) const {
    return q[i] * flips[cluster_of[i]].mean * weight_without(cluster_of[i], cluster_of[i]);
  }
  double operator()(Site i, Site j) const {
    const std::size_t a = cluster_of[i];
    const std::size_t b = cluster_of[j];
    return q[i] * q[j] * (a == b ? flips[a].square : flips[a].mean * flips[b].mean) *
           weight_without(a, b);
  }

  // The sums over the classes of pairs, and over the sites.
  [[nodiscard]] std::pair<Values, Values> measure(const Tables& tables) const {
    meron::detail::EqualTimeSums sums;
    for (std::size_t c = 0; c < flips.size(); ++c) {
      sums.add({.flips = flips[c], .slice = slices[c]}, flips[c].mean, flips[c].square);
    }
    Values pairs(tables.pairs().classes());
    Values means(q.size());
    sums.add_correlations({.factor = factor}, tables.pairs(), q.size(), pairs);
    sums.add_means({.factor = factor}, means);
    return {pairs, means};
  }
};

TEST_CASE("equal-time sums are exact with weights that are zero, tiny or negative") {
  meron::Random random(1);
  const Tables tables(meron::hypercubic<2>({12, 10}));
  for (const Values& weights : std::vector<Values>{{1, 1},
                                                   {0, 2},
                                                   {1, 0},
                                                   {0, 0, 1},
                                                   {0.5, 0, 2, 1},
                                                   {1, 0, 1, 1, -2, 0, 1, 1, 1},
                                                   {0, 0, 1, 0, 1, 1, 1, 1, 1},
                                                   {1, 1e-17, 1, 1e-200, -1, 1, 1e-9, 1, 1},
                                                   {1, -0.1, 2, 0.3, -1, 1, 1, 1, 0.5}}) {
    CAPTURE(weights);
    const Partition partition(120, weights, random);
    const auto [pairs, means] = partition.measure(tables);
    const Values expected = tables.sums_of(partition);
    double scale = 1e-300;
    for (const double value : expected) scale += std::abs(value);
    for (std::size_t k = 0; k < pairs.size(); ++k) {
      REQUIRE(pairs[k] == Approx(expected[k]).epsilon(0).margin(1e-12 * scale));
    }
    for (Site i = 0; i < 120; ++i) REQUIRE(means[i] == Approx(partition.mean(i)));
  }
}

TEST_CASE("the random signs of many large clusters repeat, and leave no bias") {
  meron::Random random(2);
  const Tables tables(meron::hypercubic<2>({20, 16}));
  constexpr int trials = 100;
  double sum = 0;
  double squares = 0;
  for (int trial = 0; trial < trials; ++trial) {
    Partition partition(320, {1, 1, 0.1, 1, 1, 1, 1}, random);
    // With all charges alike, a product of two clusters that stayed would add up over the trials.
    for (auto& slice : partition.slices) {
      for (auto& point : slice) partition.q[point.site] = point.q = 1;
    }
    const Values pairs = partition.measure(tables).first;
    if (trial == 0) REQUIRE(pairs == partition.measure(tables).first);
    const double deviation =
        tables.structure_factor(pairs)[0] - tables.structure_factor(tables.sums_of(partition))[0];
    sum += deviation;
    squares += deviation * deviation;
  }
  CHECK(squares / trials > 1e-3);  // the signs are in use
  CHECK(std::abs(sum) < 4.5 * std::sqrt(squares));
}

}  // namespace equal_time_test
