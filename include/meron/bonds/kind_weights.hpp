/// @file
/// The weights of the kinds of bond on one plaquette or site, in continuous or discrete time.
///
/// In discrete time exp(x Σ w_k O_k) = c_0 + Σ c_k O_k, and a bond weighs c_k/c_0. Two bonds on top
/// of each other are a multiple of one bond, so the Taylor series can be summed in the space of the
/// c_k, where all its terms are positive. In N layers O_k stands for Π_f O_k,f.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <vector>

#include "meron/bonds/bond_kinds.hpp"
#include "meron/support/random.hpp"

namespace meron::detail {

/// β ∂/∂β and β² ∂²/∂β² of the logarithm of a weight.
struct Action {
  double slope = 0;
  double curvature = 0;

  void add(const Action& other, double times = 1) {
    slope += times * other.slope;
    curvature += times * other.curvature;
  }
};

class KindWeights {
 public:
  struct Entry {
    unsigned kind;
    double weight;  ///< Above 0: a rate, or the weight against an empty place.
    Action action;  ///< Against an empty place.
  };

  /// Continuous time.
  KindWeights(const BondKinds& kinds, Spot spot) {
    for (const unsigned kind : kinds.occurring_at(spot)) {
      entries_.push_back({kind, kinds.bond(kind).weight, {1, -1}});
    }
    tabulate(kinds);
  }

  /// Discrete time, with `step` = ε J for a link, or the time that a site's place stands for.
  /// @throws InputError if the transfer matrix needs a kind that the set lacks.
  KindWeights(const BondKinds& kinds, Spot spot, double step, std::size_t eta = 0) {
    const Algebra algebra(kinds, spot, step, eta);
    const std::vector<double> c = algebra.exponential();
    const std::vector<double> first = algebra.times(c);
    const std::vector<double> second = algebra.times(first);
    const auto action = [&](std::size_t k) {
      return Action{first[k] / c[k], (second[k] / c[k]) - std::pow(first[k] / c[k], 2)};
    };
    if (!finite(second)) {
      refuse("a time step of ", step, " overflows the weights of the bonds; use more time-steps");
    }
    empty_ = action(0);
    empty_weight_ = c[0];
    for (std::size_t k = 1; k < c.size(); ++k) {
      if (c[k] == 0) continue;
      entries_.push_back({algebra.listed[k - 1], c[k] / c[0], action(k)});
      entries_.back().action.add(empty_, -1);
    }
    tabulate(kinds);
  }

  [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }
  [[nodiscard]] const Action& empty_action() const { return empty_; }
  [[nodiscard]] double empty_weight() const { return empty_weight_; }  ///< c_0.
  [[nodiscard]] bool has(unsigned kind) const { return index_of(kind) < entries_.size(); }
  [[nodiscard]] const Action& action(unsigned kind) const {
    return entries_[index_of(kind)].action;
  }
  /// The largest total weight of the kinds that fit one diagonal element.
  [[nodiscard]] double largest() const { return largest_; }
  /// The total weight of the kinds that fit these occupations, over `largest`.
  [[nodiscard]] double share(unsigned bits) const { return shares_[bits]; }

  /// One of the kinds that fit, by weight. There must be one.
  unsigned draw(unsigned bits, Random& random) const {
    const std::vector<Choice>& choices = choices_[bits];
    if (choices.size() == 1) return choices.front().kind;
    const double u = random.uniform() * choices.back().cumulated;
    std::size_t k = 0;
    while (k + 1 < choices.size() && u >= choices[k].cumulated) ++k;
    return choices[k].kind;
  }

 private:
  struct Choice {
    unsigned kind;
    double cumulated;
  };

  [[nodiscard]] std::size_t index_of(unsigned kind) const {
    std::size_t index = 0;
    while (index < entries_.size() && entries_[index].kind != kind) ++index;
    return index;
  }

  /// For numbers that are not negative.
  static bool finite(const std::vector<double>& values) {
    return std::isfinite(std::accumulate(values.begin(), values.end(), 0.0));
  }

  /// Multiplies by A = step Σ w_k O_k. Component 0 is the identity, and the `listed` kinds follow.
  class Algebra {
   public:
    std::vector<unsigned> listed;

    Algebra(const BondKinds& kinds, Spot spot, double step, std::size_t eta)
        : listed(kinds.listed_at(spot)) {
      basis_.push_back(kinds.identity(spot.place == Place::plaquette).elements[eta]);
      for (const unsigned kind : listed) basis_.push_back(kinds[kind].elements[eta]);
      std::vector<std::size_t> reached{0};
      std::vector<std::size_t> seen(basis_.size());
      seen[0] = 1;
      for (std::size_t next = 0; next < reached.size(); ++next) {
        const std::size_t from = reached[next];
        for (const unsigned kind : listed) {
          if (kinds.bond(kind).weight == 0) continue;
          const Term term = match(product(kinds[kind].elements[eta], basis_[from]), kinds.layers());
          if (term.factor < 0) refuse_open(kinds.bond(kind), kinds.bond(listed[from - 1]));
          if (term.factor == 0) continue;
          terms_.push_back({from, term.to, term.factor * step * kinds.bond(kind).weight});
          if (seen[term.to]++ == 0) reached.push_back(term.to);
        }
      }
    }

    [[nodiscard]] std::vector<double> times(const std::vector<double>& c) const {
      std::vector<double> result(c.size());
      for (const Term& term : terms_) result[term.to] += term.factor * c[term.from];
      return result;
    }

    [[nodiscard]] std::vector<double> exponential() const {
      std::vector<double> sum(basis_.size());
      sum[0] = 1;
      std::vector<double> power = sum;
      for (double order = 1;; ++order) {
        const std::vector<double> before = sum;
        power = times(power);
        for (std::size_t k = 0; k < sum.size(); ++k) sum[k] += power[k] /= order;
        if (sum == before || !finite(sum)) return sum;
      }
    }

   private:
    using Elements = std::array<std::int8_t, 16>;
    struct Term {
      std::size_t from = 0;
      std::size_t to = 0;
      double factor = 0;
    };

    static std::array<int, 16> product(const Elements& later, const Elements& earlier) {
      std::array<int, 16> result{};
      for (unsigned bits = 0; bits < 16; ++bits) {
        const Legs legs = Legs::from_bits(bits);
        for (unsigned between = 0; between < 4; ++between) {
          result[bits] +=
              later[Legs{between, legs.upper}.bits()] * earlier[Legs{legs.lower, between}.bits()];
        }
      }
      return result;
    }

    /// The component of which `matrix` in all layers is a multiple; the factor is negative if there
    /// is none.
    [[nodiscard]] Term match(const std::array<int, 16>& matrix, int layers) const {
      int factor = 0;
      for (const int element : matrix) factor = std::max(factor, std::abs(element));
      for (const int multiple : {factor, layers % 2 == 0 ? -factor : factor}) {
        for (std::size_t k = 0; k < basis_.size(); ++k) {
          unsigned bits = 0;
          while (bits < 16 && matrix[bits] == multiple * basis_[k][bits]) ++bits;
          if (bits == 16) return {.to = k, .factor = std::pow(factor, layers)};
        }
      }
      return {.factor = -1};
    }

    [[noreturn]] static void refuse_open(const Bond& later, const Bond& earlier) {
      refuse("time-steps needs bonds that close under products, but \"", later.name, "\" after \"",
             earlier.name, "\" is no positive multiple of a bond of the set; add that product as ",
             "a bond of weight 0, or leave out time-steps");
    }

    std::vector<Elements> basis_;
    std::vector<Term> terms_;
  };

  void tabulate(const BondKinds& kinds) {
    for (unsigned bits = 0; bits < 16; ++bits) {
      for (const Entry& entry : entries_) {
        if (!kinds[entry.kind].fits(bits)) continue;
        shares_[bits] += entry.weight;
        choices_[bits].push_back({entry.kind, shares_[bits]});
      }
      if (Legs::from_bits(bits).diagonal()) largest_ = std::max(largest_, shares_[bits]);
    }
    for (double& share : shares_) share = largest_ > 0 ? share / largest_ : 0;
  }

  std::vector<Entry> entries_;
  std::array<std::vector<Choice>, 16> choices_;
  std::array<double, 16> shares_{};
  double largest_ = 0;
  Action empty_;
  double empty_weight_ = 1;
};

}  // namespace meron::detail
