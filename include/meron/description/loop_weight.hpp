/// @file
/// The ClusterWeight of a loop, from its LoopSum.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "meron/clusters/loop_sum.hpp"
#include "meron/description/cluster_weight.hpp"
#include "meron/description/loop_model.hpp"
#include "meron/merons/any_counter.hpp"

namespace meron::detail {

class LoopWeight {
 public:
  LoopWeight(const LoopModel& model, const LoopPoints& points, const TimeAxis& time)
      : weight_(model.action),
        fermionic_(model.fermionic),
        field_unit_(points.field_unit()),
        tick_length_(time.tick_length()),
        per_period_(1.0 / time.period()),
        tabulated_(weight_.field_only() && points.uniform()) {
    for (std::size_t row = 0; tabulated_ && row < table_.size(); ++row) {
      const double winding = static_cast<double>(row) - most_windings;
      const std::array<double, 2> words{field_unit_ * winding * time.period(), 0};
      table_[row] = {weight_.g(words, fermionic_ ? -1 : 1), weight_.g(words, 1)};
    }
  }

  [[nodiscard]] const ClusterWeight& of_words() const { return weight_; }
  /// g of a loop with σ = +1 and neither field nor length.
  [[nodiscard]] double neutral() const { return weight_.neutral(); }

  // These take a field in the units of LoopSum.
  [[nodiscard]] double charge_action(std::int64_t field) const {
    return weight_.charge_action(physical(field));
  }
  [[nodiscard]] ScaledWeight charge_weight(std::int64_t field) const {
    return weight_.charge_weight(physical(field));
  }
  [[nodiscard]] double charge_chance(std::int64_t field) const {
    return weight_.charge_chance(physical(field));
  }

  /// The weight that is sampled in place of a loop's g.
  template <class Sum>
  [[nodiscard]] ScaledWeight sampled(const Sum& sum, const ScaledWeight& g,
                                     const Merons& merons) const {
    return {merons.sampled(g.value, static_cast<double>(sum.length()) * per_period_), g.log_scale};
  }

  template <class Sum>
  [[nodiscard]] ScaledWeight g(const Sum& sum) const {
    if (tabulated_) {
      const double row = (static_cast<double>(sum.field()) * per_period_) + (most_windings + 0.5);
      if (row >= 0 && row < static_cast<double>(table_.size())) {
        return table_[static_cast<unsigned>(row)][sum.sign() > 0 ? 1 : 0];
      }
    }
    return weight_.g(words(sum), sign(sum));
  }

  /// Bosons have σ = +1.
  template <class Sum>
  [[nodiscard]] int sign(const Sum& sum) const {
    return fermionic_ ? sum.sign() : 1;
  }

  template <class Sum>
  [[nodiscard]] auto words(const Sum& sum) const {
    std::array<double, 2 + Sum::extra_words> values{
        physical(sum.field()), static_cast<double>(sum.length()) * tick_length_};
    for (std::size_t k = 2; k < values.size(); ++k) {
      values[k] = static_cast<double>(sum.extra(k - 2)) * tick_length_;
    }
    return values;
  }

 private:
  static constexpr unsigned most_windings = 128;

  [[nodiscard]] double physical(std::int64_t field) const {
    return field_unit_ * static_cast<double>(field);
  }

  ClusterWeight weight_;
  bool fermionic_;
  double field_unit_;
  double tick_length_;
  double per_period_;
  bool tabulated_;
  std::array<std::array<ScaledWeight, 2>, (2 * most_windings) + 1> table_{};  // by W, then σ
};

}  // namespace meron::detail
