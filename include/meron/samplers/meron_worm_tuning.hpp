/// @file
/// The free parameters of a chain of meron worms. Any values are exact; the warm-up sets them.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "meron/description/observer.hpp"
#include "meron/support/archive.hpp"
#include "meron/worldlines/worldlines.hpp"

namespace meron::detail {

/// What one sweep did and saw.
struct MeronWormSweep {
  double closures = 0;
  double open_time = 0;  ///< The swaps on two merons.
  double work = 0;
  double closure_bonds = 0;  ///< The sum over the closures of the bonds, less their typical number.
  MarkSums marks{};
  double weight = 0;
  double loop_squares = 0;     ///< Σ_loops S²/βV.
  double cluster_squares = 0;  ///< The estimate of MarkSums::travel by the clusters.
};

class MeronWormTuning {
 public:
  /// The time on the chain's clock that a closure takes, and that a sweep takes.
  [[nodiscard]] double dwell() const { return dwell_; }
  [[nodiscard]] double period() const { return period_; }
  [[nodiscard]] double typical_bonds() const { return typical_bonds_; }
  [[nodiscard]] double share() const { return share_; }

  /// h(S) of MarkSums. With 1/S the sum over the loops would be 1, but the worms would have to find
  /// each short loop. With 1 the few longest loops would make that sum noisy.
  [[nodiscard]] double overlap_weight(double length) const {
    return 1 / (length + (0.1 * typical_length_));
  }

  /// What a closure adds to the overlap, and so each configuration without merons to its mean. It
  /// helps where loops are so short that few swaps, at this rate, fall on one.
  [[nodiscard]] double closure_overlap(double swaps) const {
    return 1 / (1 + (3 * swaps * typical_length_));
  }

  /// Learns from sweep `step` of the warm-up, and forgets the first ones as it goes on.
  void tune(std::uint64_t step, const MeronWormSweep& sweep, const Worldlines& lines) {
    const double gain = 4 / (static_cast<double>(step) + 4);
    const auto follow = [gain](double& mean, double value) { mean += gain * (value - mean); };
    follow(closures_, sweep.closures);
    follow(open_time_, sweep.open_time);
    follow(work_, sweep.work);
    follow(typical_bonds_, static_cast<double>(lines.bonds()));
    if (sweep.weight != 0) follow(typical_length_, sweep.loop_squares);

    // Closed and open get equal times, but no single swap may last for more than half a sweep.
    const double volume = lines.graph().sites();
    const double work = work_per_vertex(volume) * (typical_bonds_ + volume);
    const double growth = std::min(work / (work_ + 1), 16.0);
    period_ = std::max(2 * growth * open_time_, 2.0);
    dwell_ = (period_ - (growth * open_time_)) / (growth * (closures_ + (gain / 2)));

    const Terms terms{sweep.marks.travel, sweep.marks.overlap, sweep.marks.closed_overlap,
                      sweep.weight, sweep.cluster_squares};
    for (std::size_t i = 0; i < terms.size(); ++i) {
      follow(means_[i], terms[i]);
      for (std::size_t j = 0; j < terms.size(); ++j) follow(products_[i][j], terms[i] * terms[j]);
    }
    const double of_worms = relative_variance({1, -1, 1, -1, 0});
    const double of_clusters = relative_variance({0, 0, 0, -1, 1});
    share_ = of_clusters / (of_clusters + of_worms);
    if (!(share_ > 0.05)) share_ = 0;
    if (share_ > 0.95) share_ = 1;
  }

  void serialize(Archive& archive) {
    archive(dwell_, period_, typical_length_, typical_bonds_, share_);
    archive(closures_, open_time_, work_, means_, products_);
    Archive::expect(dwell_ > 0 && period_ > 0, "the worms' clock stands still");
  }

 private:
  using Terms = std::array<double, 5>;

  /// On small lattices each look at the clusters is worth much. On large ones the worms need none,
  /// but error bars need enough sweeps.
  static double work_per_vertex(double volume) {
    return std::max(std::min({volume / 32, 128.0, 12288 / std::sqrt(volume)}), 12.0);
  }

  /// Per sweep, of the product of the means of the terms to these powers.
  [[nodiscard]] double relative_variance(const Terms& powers) const {
    double sum = 0;
    for (std::size_t i = 0; i < powers.size(); ++i) {
      for (std::size_t j = 0; j < powers.size(); ++j) {
        if (powers[i] * powers[j] == 0) continue;
        sum += powers[i] * powers[j] * products_[i][j] / (means_[i] * means_[j]);
      }
    }
    return sum;
  }

  double dwell_ = 1;
  double period_ = 16;
  double typical_length_ = 0;  // of the loop through a random point
  double typical_bonds_ = 0;
  double share_ = 0;

  // Running means per sweep.
  double closures_ = 0;
  double open_time_ = 0;
  double work_ = 0;
  Terms means_{};
  std::array<Terms, 5> products_{};
};

}  // namespace meron::detail
