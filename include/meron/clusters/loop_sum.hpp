/// @file
/// All that the weight of a loop depends on, as exact sums over the points it passes.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "meron/support/compact_table.hpp"
#include "meron/worldlines/worldlines.hpp"

namespace meron {

/// The field Φ in fixed point, the parity of the number of minus signs, and optionally the length S
/// in ticks. The parity is the top bit of the field's word, so one addition sums both.
/// Energies that vary from site to site in several ways need `Extra` more words like the field.
template <bool WithLength, std::size_t Extra = 0>
class LoopSum {
 public:
  static constexpr std::size_t extra_words = Extra;

  LoopSum() = default;
  LoopSum(std::int64_t field, bool minus, [[maybe_unused]] std::int64_t length) {
    words_[0] = static_cast<std::uint64_t>(field) + (static_cast<std::uint64_t>(minus) << 63);
    if constexpr (WithLength) words_[1] = static_cast<std::uint64_t>(length);
  }

  /// The two corners of a bond together. Two loops that join sum to their own sums plus this.
  static LoopSum both_corners() { return {0, true, 0}; }

  [[nodiscard]] std::int64_t field() const {
    return static_cast<std::int64_t>(words_[0] << 1) >> 1;
  }
  [[nodiscard]] std::int64_t length() const {
    return WithLength ? static_cast<std::int64_t>(words_[first_extra - 1]) : 0;
  }
  [[nodiscard]] std::int64_t extra(std::size_t k) const {
    return static_cast<std::int64_t>(words_[first_extra + k]);
  }
  void set_extra(std::size_t k, std::int64_t value) {
    words_[first_extra + k] = static_cast<std::uint64_t>(value);
  }
  /// σ of a closed loop: minus the product of its points' signs.
  [[nodiscard]] int sign() const {
    return words_[0] == static_cast<std::uint64_t>(field()) ? -1 : 1;
  }

  LoopSum& operator+=(const LoopSum& other) {
    for (std::size_t k = 0; k < words_.size(); ++k) words_[k] += other.words_[k];
    return *this;
  }
  LoopSum& operator-=(const LoopSum& other) {
    for (std::size_t k = 0; k < words_.size(); ++k) words_[k] -= other.words_[k];
    return *this;
  }
  friend LoopSum operator+(LoopSum left, const LoopSum& right) { return left += right; }
  friend LoopSum operator-(LoopSum left, const LoopSum& right) { return left -= right; }
  friend bool operator==(const LoopSum& left, const LoopSum& right) {
    if constexpr (Extra > 0) return left.words_ == right.words_;
    return left.words_.front() == right.words_.front() && left.words_.back() == right.words_.back();
  }

 private:
  static constexpr std::size_t first_extra = WithLength ? 2 : 1;

  std::array<std::uint64_t, first_extra + Extra> words_{};
};

/// It fills a cache line, and serves any on-site energy of up to three layers.
using WideLoopSum = LoopSum<true, 6>;

/// What each point adds to its loop. Loops run up on even sites and down on odd ones.
///
/// | point          | sign | length | field          |
/// |----------------|------|--------|----------------|
/// | lower corner   | -η   | 2t     | t (μ_a - μ_b)  |
/// | upper corner   | η    | -2t    | -t (μ_a - μ_b) |
/// | time boundary  | -1   | β      | ±β μ_i         |
class LoopPoints {
 public:
  /// `mu` has one entry per site, or none for no field.
  explicit LoopPoints(const Worldlines& lines, std::span<const double> mu = {})
      : period_(lines.time().period()) {
    double largest = 0;
    for (const double value : mu) largest = std::max(largest, std::abs(value));
    field_unit_ = largest * lines.time().tick_length();
    std::vector<double> slopes(mu.begin(), mu.end());
    for (double& slope : slopes) slope = largest > 0 ? slope / largest : 0;
    slope_ = detail::CompactTable(std::move(slopes));
    for (const Link& link : lines.graph().links()) {
      link_flags_.push_back(static_cast<std::uint8_t>((link.sign > 0 ? positive : 0) |
                                                      (link.crosses() ? crossing : 0)));
    }
  }

  /// Adds an extra word, with a slope per site from -1 to 1 in the place of μ.
  void add_word(std::vector<double> slopes) { extra_slopes_.emplace_back(std::move(slopes)); }

  /// Takes the minus sign from the time boundary of a site, or gives it back. Two world lines whose
  /// ends are exchanged are one, and fermions are antiperiodic over its whole length.
  void toggle_boundary(Site site) {
    if (site >= periodic_.size()) periodic_.resize(site + 1);
    periodic_[site] ^= 1;
  }
  [[nodiscard]] bool periodic(Site site) const {
    return site < periodic_.size() && periodic_[site] != 0;
  }

  /// Φ is this times LoopSum::field.
  [[nodiscard]] double field_unit() const { return field_unit_; }
  /// With uniform μ, the field is a multiple of the period.
  [[nodiscard]] bool uniform() const { return slope_.uniform(); }
  [[nodiscard]] bool crosses(std::uint32_t link) const {
    return (link_flags_[link] & crossing) != 0;
  }

  /// μ_i t in the units of LoopSum::field.
  [[nodiscard]] std::int64_t potential(Site site, Tick tick) const {
    return static_cast<std::int64_t>(slope_[site] * tick);
  }

  template <class Sum>
  [[nodiscard]] Sum lower(std::uint32_t link, std::array<Site, 2> site, Tick tick) const {
    const std::int64_t field = uniform() ? 0 : potential(site[0], tick) - potential(site[1], tick);
    Sum sum{field, (link_flags_[link] & positive) != 0, 2 * std::int64_t{tick}};
    if constexpr (Sum::extra_words > 0) {
      for (std::size_t k = 0; k < extra_slopes_.size(); ++k) {
        sum.set_extra(k, extra_potential(k, site[0], tick) - extra_potential(k, site[1], tick));
      }
    }
    return sum;
  }
  template <class Sum>
  [[nodiscard]] Sum lower(const Vertex& bond) const {
    return lower<Sum>(bond.link(), bond.site, bond.tick);
  }
  template <class Sum>
  [[nodiscard]] Sum upper(const Vertex& bond) const {
    return Sum::both_corners() - lower<Sum>(bond);
  }
  template <class Sum>
  [[nodiscard]] Sum boundary(Site site, unsigned side) const {
    const std::int64_t field = potential(site, period_);
    Sum sum{side == 0 ? field : -field, !periodic(site), period_};
    if constexpr (Sum::extra_words > 0) {
      for (std::size_t k = 0; k < extra_slopes_.size(); ++k) {
        sum.set_extra(k, (side == 0 ? 1 : -1) * extra_potential(k, site, period_));
      }
    }
    return sum;
  }

 private:
  [[nodiscard]] std::int64_t extra_potential(std::size_t k, Site site, Tick tick) const {
    return static_cast<std::int64_t>(extra_slopes_[k][site] * tick);
  }

  static constexpr unsigned positive = 1;
  static constexpr unsigned crossing = 2;

  Tick period_;
  double field_unit_ = 0;
  detail::CompactTable slope_;
  std::vector<detail::CompactTable> extra_slopes_;
  std::vector<std::uint8_t> link_flags_;
  std::vector<std::uint8_t> periodic_;
};

}  // namespace meron
