/// @file
/// The words of the clusters of any bond set, kept up to date while bonds come and go.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "meron/clusters/cluster_sums.hpp"
#include "meron/description/cluster_weight.hpp"
#include "meron/merons/any_counter.hpp"
#include "meron/merons/meron_labels.hpp"

namespace meron::detail {

/// It follows the labels of a MeronLabels. Words are in fixed point, so those of the largest piece
/// are exactly what the others leave.
class WeightedClusters {
 public:
  /// Both arguments must outlive this.
  WeightedClusters(const Worldlines& lines, const ClusterAction& action)
      : lines_(&lines),
        action_(&action),
        weight_(action),
        size_(action.words()),
        field_scale_(action.has_field() ? action.largest_mu() : 1),
        constant_(action.energies().none()),
        sum_(size_),
        rest_(size_),
        physical_(size_) {}

  [[nodiscard]] const ClusterWeight& weight() const { return weight_; }

  /// Of a cluster with its present occupations; valid until the next call. Without an on-site
  /// energy, one layer needs none and gets zeros.
  ClusterWeight::Words words(std::span<const Stretch> stretches) {
    if (constant_ && action_->energies().layers() == 1) return physical_;
    return physical(sum(stretches));
  }

  /// Call `forget` before MeronLabels::relabel, and `add` for each cluster after its flip.
  void forget() { by_label_.clear(); }
  void add(std::span<const Stretch> stretches) { append(by_label_, sum(stretches)); }

  /// The ratio of the sampled weights after and before the last proposal of the labels.
  double ratio(const MeronLabels& labels, const Merons& merons) {
    const auto sampled = [&](std::span<const std::int64_t> fixed, bool meron) {
      const ClusterWeight::Words values = physical(fixed);
      const ScaledWeight g = weight_.g(values, meron ? -1 : 1);
      return ScaledWeight{merons.sampled(g.value, values[1] / lines_->time().beta()), g.log_scale};
    };
    ScaledWeight change{1};
    std::ranges::fill(rest_, 0);
    for (const MeronLabels::Label root : labels.roots()) {
      const auto old = std::span(by_label_).subspan(root * size_, size_);
      for (std::size_t k = 0; k < size_; ++k) rest_[k] += old[k];
      change = change / sampled(old, labels.is_meron(root));
    }
    pieces_.clear();
    labels.for_each_piece([&](std::span<const Stretch> stretches, bool meron) {
      const auto piece = sum(stretches);
      for (std::size_t k = 0; k < size_; ++k) rest_[k] -= piece[k];
      append(pieces_, piece);
      change = change * sampled(piece, meron);
    });
    return (change * sampled(rest_, labels.rest_is_meron())).unscaled();
  }

  /// Follows MeronLabels::accept for that proposal.
  void accept(const MeronLabels& labels) {
    const auto oldest = std::span(by_label_).subspan(std::ranges::min(labels.roots()) * size_);
    std::ranges::copy(rest_, oldest.begin());
    append(by_label_, pieces_);
  }

 private:
  static void append(std::vector<std::int64_t>& list, std::span<const std::int64_t> more) {
    for (const std::int64_t word : more) list.push_back(word);
  }

  std::span<const std::int64_t> sum(std::span<const Stretch> stretches) {
    const Worldlines& lines = *lines_;
    std::ranges::fill(sum_, 0);
    for (const Stretch stretch : stretches) {
      const unsigned side = stretch & 1;
      const Vertex& lower = lines[stretch / 2];
      const Tick from = slice_start(lines.time(), lower.tick);
      const Tick to = slice_start(lines.time(), lines.end_tick(stretch / 2, side));
      const auto integral = [&](std::size_t word, double scale) {
        const double slope =
            action_->profile(word, lower.site[side], lower.occupied(side) ? 1 : -1) / scale;
        return static_cast<std::int64_t>(slope * to) - static_cast<std::int64_t>(slope * from);
      };
      sum_[0] += integral(0, field_scale_);
      sum_[1] += to - from;
      for (std::size_t k = 2; k < size_; ++k) sum_[k] += integral(k, 1);
    }
    return sum_;
  }

  ClusterWeight::Words physical(std::span<const std::int64_t> fixed) {
    const double tick_length = lines_->time().tick_length();
    for (std::size_t k = 0; k < size_; ++k) {
      physical_[k] = static_cast<double>(fixed[k]) * tick_length;
    }
    physical_[0] *= field_scale_;
    return physical_;
  }

  const Worldlines* lines_;
  const ClusterAction* action_;
  ClusterWeight weight_;
  std::size_t size_;
  double field_scale_;
  bool constant_;
  std::vector<std::int64_t> by_label_;
  std::vector<std::int64_t> sum_;
  std::vector<std::int64_t> rest_;    // of the last proposal
  std::vector<std::int64_t> pieces_;  // likewise
  std::vector<double> physical_;
};

}  // namespace meron::detail
