/// @file
/// The weight of a loop on which a fermion of the first layer is created and annihilated.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <limits>
#include <numeric>
#include <vector>

#include "meron/description/cluster_weight.hpp"

namespace meron::detail {

/// The first layer has the flip +1 on the arc n from the c† to the c, and -1 on the rest. Summed
/// over the flips o' of the other layers, and but for its signs, the loop then weighs
///
///     Σ_o' σ^(number of o'_f = -1) e^{-A(-, o')} exp(-∫_n dτ [E_i(+, o') - E_i(-, o')])
///
/// Flips with the same integrand form a *branch*. A chemical potential alone has one.
class FirstLayer {
 public:
  /// One layer without an on-site energy.
  FirstLayer() : branches_{{.terms = {{.count = {1, 1}}}}} {}

  explicit FirstLayer(const ClusterAction& action) : layers_(action.energies().layers()) {
    const SiteEnergies& energies = action.energies();
    for (Site site = 0; site < energies.sites(); ++site) {
      worm_slopes_.push_back(layers_ * action.profile(0, site, 0));
    }
    for (unsigned others = 0; others < energies.states(); others += 2) {
      std::vector<double> slopes(energies.sites());
      for (Site site = 0; site < slopes.size(); ++site) {
        const std::size_t row = energies.row_of(site);
        const int q = energies.side(row) == 0 ? 1 : -1;
        slopes[site] = energies.at(row, others + 1, q) - energies.at(row, others, q);
      }
      const auto near = [&](double a, double b) { return std::abs(a - b) <= energies.noise(); };
      auto branch = std::ranges::find_if(
          branches_, [&](const Branch& b) { return std::ranges::equal(b.slopes, slopes, near); });
      if (branch == branches_.end()) {
        branch = branches_.insert(branch, {std::move(slopes), raising_action(action, others)});
      }
      add_term(*branch, action, others);
    }
  }

  [[nodiscard]] std::size_t branches() const { return branches_.size(); }
  /// The integrand on a site.
  [[nodiscard]] double slope(std::size_t branch, Site site) const {
    const std::vector<double>& slopes = branches_[branch].slopes;
    return slopes.empty() ? 0 : slopes[site];
  }
  /// Its integral over a part of a loop with these words.
  [[nodiscard]] double integral(std::size_t branch, ClusterWeight::Words words) const {
    return dot(branches_[branch].in_words, words);
  }

  /// The same two for NΦ*: by so much the logarithm of a worm's weight grows with its arc n.
  [[nodiscard]] double worm_slope(Site site) const {
    return worm_slopes_.empty() ? 0 : worm_slopes_[site];
  }
  [[nodiscard]] double worm_action(ClusterWeight::Words words) const { return layers_ * words[0]; }

  /// The factor of each branch's exponential, over e^{-A*} (see ClusterWeight) and over `sampled`.
  void weigh(ClusterWeight::Words words, int sign, ScaledWeight sampled,
             std::vector<ScaledWeight>& factors) const {
    const auto exponent = [&](const Term& term) { return dot(term.exponent, words); };
    factors.clear();
    for (const Branch& branch : branches_) {
      ScaledWeight sum{0, -std::numeric_limits<double>::infinity()};
      for (const Term& term : branch.terms) sum.log_scale = std::max(sum.log_scale, exponent(term));
      for (const Term& term : branch.terms) {
        sum.value += term.count[sign > 0 ? 1 : 0] * std::exp(exponent(term) - sum.log_scale);
      }
      factors.push_back(sum / sampled);
    }
  }

 private:
  struct Term {
    std::vector<double> exponent{};  // of A* - A(-, o'), by word
    std::array<double, 2> count{};   // Σ σ^(number of o'_f = -1), for σ = -1 and +1
  };
  struct Branch {
    std::vector<double> slopes{};
    std::vector<double> in_words{};  // their integral
    std::vector<Term> terms{};
  };

  static double dot(const std::vector<double>& coefficients, ClusterWeight::Words words) {
    return std::inner_product(coefficients.begin(), coefficients.end(), words.begin(), 0.0);
  }

  /// A(+, o') - A(-, o'), by word.
  static std::vector<double> raising_action(const ClusterAction& action, unsigned others) {
    std::vector<double> values = action.even(others + 1);
    for (std::size_t k = 0; k < values.size(); ++k) {
      values[k] += action.odd(others + 1)[k] - action.even(others)[k] - action.odd(others)[k];
    }
    return values;
  }

  static void add_term(Branch& branch, const ClusterAction& action, unsigned others) {
    std::vector<double> exponent = action.even(action.dominant());
    for (std::size_t k = 0; k < exponent.size(); ++k) {
      exponent[k] -= action.even(others)[k] + action.odd(others)[k];
    }
    auto term = std::ranges::find(branch.terms, exponent, &Term::exponent);
    if (term == branch.terms.end()) term = branch.terms.insert(term, {std::move(exponent)});
    const int flipped = action.energies().layers() - 1 - std::popcount(others);
    term->count[0] += flipped % 2 == 0 ? 1 : -1;
    term->count[1] += 1;
  }

  int layers_ = 1;
  std::vector<Branch> branches_;
  std::vector<double> worm_slopes_;
};

}  // namespace meron::detail
