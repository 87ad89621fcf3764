/// @file
/// The signs that an on-site energy gives the weight of a meron.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "meron/description/site_energies.hpp"

namespace meron::detail {

/// A meron of length S weighs f = Σ_o (-1)^(number of o_f = -1) e^{-S E(o)}, where E(o) is the mean
/// energy of the stretches that it passes. This scans S, and E(o) over the mixtures of any two
/// extreme sites. A sign that it misses is still sampled; only the verdict would be too kind.
class MeronSigns {
 public:
  /// `reference` is a state n_a + 2 n_b that all clusters fit, if there is one.
  MeronSigns(const SiteEnergies& energies, std::optional<unsigned> reference)
      : energies_(&energies) {
    if (energies.none()) return;
    if (energies.layers() % 2 == 0 && energies.is_chemical_potential()) {
      positive_ = true;  // f is a square
      return;
    }
    const std::vector<Point> points = extremes(reference);
    constexpr int mixtures = 16;
    for (std::size_t i = 0; i < points.size(); ++i) {
      scan(points[i], points[i], 1);
      for (std::size_t j = 0; j < i; ++j) {
        for (int k = 1; k < mixtures; ++k) scan(points[i], points[j], 1.0 * k / mixtures);
      }
    }
  }

  [[nodiscard]] bool can_be_positive() const { return positive_; }
  [[nodiscard]] bool can_be_negative() const { return negative_; }

 private:
  using Point = std::pair<std::size_t, int>;  // a row and a charge

  [[nodiscard]] double at(Point point, unsigned flip) const {
    return energies_->at(point.first, flip, point.second);
  }

  /// The points at which some flip has its lowest or its highest energy, or odd part.
  [[nodiscard]] std::vector<Point> extremes(std::optional<unsigned> reference) const {
    std::vector<Point> all;
    for (std::size_t row = 0; row < energies_->rows(); ++row) {
      for (const unsigned occupied : {0U, 1U}) {
        if (reference && ((*reference >> energies_->side(row)) & 1) != occupied) continue;
        all.emplace_back(row, occupied == 1 ? 1 : -1);
      }
    }
    std::vector<Point> chosen;
    const auto choose = [&](auto value) {
      const auto [lowest, highest] = std::ranges::minmax(all, {}, value);
      for (const Point& point : {lowest, highest}) {
        if (std::ranges::find(chosen, point) == chosen.end()) chosen.push_back(point);
      }
    };
    constexpr std::size_t most = 12;
    for (unsigned flip = energies_->states(); flip-- > 0 && chosen.size() < most;) {
      choose([&](Point point) { return at(point, flip); });
      choose([&](Point point) { return point.second * energies_->odd(point.first, flip); });
    }
    return chosen;
  }

  void scan(Point first, Point second, double share) {
    if (positive_ && negative_) return;
    std::vector<double> levels;
    std::vector<double> sums;  // of the signs at each of them
    for (unsigned flip = 0; flip < energies_->states(); ++flip) {
      const double energy = (share * at(first, flip)) + ((1 - share) * at(second, flip));
      const auto level =
          static_cast<std::size_t>(std::ranges::find(levels, energy) - levels.begin());
      if (level == levels.size()) levels.push_back(energy);
      sums.resize(levels.size());
      sums[level] += (energies_->layers() - std::popcount(flip)) % 2 != 0 ? -1 : 1;
    }
    const double lowest = std::ranges::min(levels);
    constexpr int octaves = 40;
    for (int octave = -octaves; octave <= octaves; ++octave) {
      const double length = std::ldexp(1 / energies_->scale(), octave);
      // The signs sum to 0, so e^x - 1 may stand for e^x; it keeps the digits of short merons.
      double weight = 0;
      double rounding = 0;
      for (std::size_t level = 0; level < levels.size(); ++level) {
        const double signs = sums[level];
        const double change = std::expm1(-length * (levels[level] - lowest));
        weight += signs * change;
        rounding +=
            std::abs(signs) * ((1e-14 * -change) + ((1 + change) * length * energies_->noise()));
      }
      positive_ = positive_ || weight > rounding;
      negative_ = negative_ || weight < -rounding;
    }
  }

  const SiteEnergies* energies_;
  bool positive_ = false;
  bool negative_ = false;
};

}  // namespace meron::detail
