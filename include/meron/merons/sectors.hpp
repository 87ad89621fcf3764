/// @file
/// Meron counting: how often clusters of zero or nearly zero weight are sampled.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstdint>

#include "meron/support/archive.hpp"

namespace meron {
namespace detail {

/// The step size of Robbins-Monro tuning in a sweep of the warm-up.
inline double tuning_gain(std::uint64_t step) {
  return 2 * std::pow(static_cast<double>(step + 4), -0.6);
}

}  // namespace detail

struct SectorOptions {
  double floor = 0;    ///< p at the start.
  int max_merons = 2;  ///< The cap on clusters of zero weight.
  /// Tuning brings the mean of |true weight|/sampled weight to this value; 0 keeps p as it is.
  double target = 0;
  double smallest_floor = 1e-12;
  double largest_floor = 1;
  /// Whether tuning damps only the fall of p, and so errs on the high side.
  bool rises_fast = false;
  bool by_length = false;  ///< Whether a cluster of length S has the floor p (1 + S/β).
};

/// Samples a cluster of weight g with max(|g|, p), and estimators make up the difference.
///
/// Without a field g is 1 or 0, so n merons weigh pⁿ: the paper's meron sectors. With one, the
/// same floor keeps pairs of nearly weightless loops in the sample. Long merons are rare and carry
/// the susceptibilities, so a floor that grows with the length samples them as often as they
/// matter.
class MeronSectors {
 public:
  explicit MeronSectors(const SectorOptions& options) : options_(options), floor_(options.floor) {}

  [[nodiscard]] double floor() const { return floor_; }
  /// `length` is S/β.
  [[nodiscard]] double sampled(double g, double length = 0) const {
    if (!options_.by_length) return std::max(std::abs(g), floor_);
    return std::max(std::abs(g), std::min(floor_ * (1 + length), options_.largest_floor));
  }

  /// The number of clusters whose weight is zero.
  [[nodiscard]] int count() const { return count_; }
  void set_count(int count) { count_ = count; }
  [[nodiscard]] bool allows(int change) const { return count_ + change <= options_.max_merons; }

  /// One Robbins-Monro step on ln p, from the |true weight|/sampled weight of warm-up sweep `step`.
  ///
  /// Two merons may wander for hundreds of sweeps before they meet again, whatever p is. Were each
  /// of those sweeps to count in full, p would fall so far that no merons came back.
  void tune(std::uint64_t step, double weight) {
    if (options_.target == 0) return;
    const double miss = std::min(weight, 1.0) - options_.target;
    streak_ = miss * streak_ > 0 ? streak_ + miss : miss;
    const bool hurries = options_.rises_fast && miss > 0;
    const double discount = hurries ? 1 : std::sqrt(std::max(1.0, 2 * std::abs(streak_)));
    floor_ *= std::exp(detail::tuning_gain(step) * miss / discount);
    floor_ = std::clamp(floor_, options_.smallest_floor, options_.largest_floor);
  }

  void serialize(Archive& archive) { archive(floor_, streak_, count_); }

 private:
  SectorOptions options_;
  double floor_;
  double streak_ = 0;  // the sum of the misses since their sign last changed
  std::int32_t count_ = 0;
};

/// The part of a Simulator that counts merons and weighs their sectors; see MeronSectors.
template <class T>
concept MeronCounter = std::constructible_from<T, SectorOptions> &&
                       requires(T counter, const T view, double g, int n, Archive archive) {
                         { view.floor() } -> std::convertible_to<double>;
                         { view.sampled(g) } -> std::convertible_to<double>;
                         { view.sampled(g, g) } -> std::convertible_to<double>;
                         { view.count() } -> std::convertible_to<int>;
                         { view.allows(n) } -> std::convertible_to<bool>;
                         counter.set_count(n);
                         counter.tune(std::uint64_t{}, g);
                         counter.serialize(archive);
                       };

}  // namespace meron
