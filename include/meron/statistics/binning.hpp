/// @file
/// The record of one chain's measurements, in memory that does not grow with the run.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "meron/support/archive.hpp"
#include "meron/support/error.hpp"

namespace meron {

/// Sums of consecutive sweeps. When `capacity` bins are full, neighbours merge in pairs.
///
/// All sums are of the difference from the first sweep, so 1e9 plus noise loses no digits.
class Binning {
 public:
  static constexpr std::size_t capacity = 128;
  /// Covariances of single sweeps are kept between channels fewer than this many apart, and with
  /// channel 0. That covers the channels of one formula at a fixed cost per channel.
  static constexpr std::size_t band = 6;

  explicit Binning(std::size_t channels) : channels_(channels) {}

  /// Records one sweep: a value per channel.
  void add(std::span<const double> values) {
    const std::size_t n = channels_;
    if (values.size() != n) {
      detail::refuse("a sweep has ", values.size(), " values; give one for each of the ", n,
                     " channels");
    }
    if (count_ == 0) {
      shift_.assign(values.begin(), values.end());
      products_.assign(n * (band + 1), 0);
    }
    if ((count_ & (bin_size_ - 1)) == 0) open_bin();
    ++count_;
    scratch_.resize(n + band);  // the padding stays 0
    double* const shifted = scratch_.data();
    double* const sums = sums_.data() + (sums_.size() - n);
    for (std::size_t k = 0; k < n; ++k) sums[k] += shifted[k] = values[k] - shift_[k];
    double* row = products_.data();
    for (std::size_t k = 0; k < n; ++k, row += band + 1) {
      const double value = shifted[k];
      if (value == 0) continue;
      for (std::size_t d = 0; d < band; ++d) row[d] += value * shifted[k + d];
      row[band] += value * shifted[0];
    }
  }

  [[nodiscard]] std::size_t channels() const { return channels_; }
  /// The sweeps so far.
  [[nodiscard]] std::uint64_t count() const { return count_; }
  /// The sweeps in a full bin: a power of 2.
  [[nodiscard]] std::uint64_t bin_size() const { return bin_size_; }
  /// The number of bins. The last may not be full.
  [[nodiscard]] std::size_t bins() const { return sums_.size() / channels_; }
  [[nodiscard]] std::uint64_t sweeps_in(std::size_t bin) const {
    return std::min(bin_size_, count_ - (bin * bin_size_));
  }
  /// The mean of a channel over one bin, less `origin`.
  [[nodiscard]] double mean(std::size_t bin, std::size_t channel, double origin = 0) const {
    return (shift_[channel] - origin) +
           (sums_[(bin * channels_) + channel] / static_cast<double>(sweeps_in(bin)));
  }
  /// The value of a channel in the first sweep.
  [[nodiscard]] double first(std::size_t channel) const { return shift_[channel]; }

  [[nodiscard]] static bool keeps_covariance(std::size_t a, std::size_t b) {
    return a == 0 || b == 0 || std::max(a, b) - std::min(a, b) < band;
  }
  /// Σ over the sweeps of (x_a - origin_a)(x_b - origin_b), where keeps_covariance(a, b).
  [[nodiscard]] double scatter(std::size_t a, std::size_t b, std::span<const double> origin) const {
    if (count_ == 0) return 0;
    if (a > b) std::swap(a, b);
    const double da = shift_[a] - origin[a];
    const double db = shift_[b] - origin[b];
    return products_[a == 0 ? (b * (band + 1)) + band : (a * (band + 1)) + (b - a)] +
           (da * total(b)) + (db * total(a)) + (static_cast<double>(count_) * da * db);
  }

  /// The most bytes that a record of so many channels takes.
  [[nodiscard]] static double bytes(std::size_t channels) {
    return static_cast<double>(channels * (capacity + band + 3) * sizeof(double));
  }

  void serialize(Archive& archive) {
    std::uint64_t channels = channels_;
    archive(channels);
    Archive::expect(channels == channels_, "it has other observables");
    archive(count_, bin_size_, shift_, sums_, products_);
    const std::size_t used = count_ == 0 ? 0 : channels_;
    // Bins double only when all are full. No count comes near 2⁶², so none of this overflows.
    const bool possible = std::has_single_bit(bin_size_) && count_ < (std::uint64_t{1} << 62) &&
                          (count_ + bin_size_ - 1) / bin_size_ <= capacity &&
                          (bin_size_ == 1 || count_ / bin_size_ >= capacity / 2);
    Archive::expect(possible && shift_.size() == used && products_.size() == used * (band + 1) &&
                        sums_.size() == ((count_ + bin_size_ - 1) / bin_size_) * channels_,
                    "its bins do not add up");
  }

 private:
  void open_bin() {
    if (bins() == capacity) {
      for (std::size_t bin = 0; bin < capacity / 2; ++bin) {
        for (std::size_t k = 0; k < channels_; ++k) {
          sums_[(bin * channels_) + k] =
              sums_[(2 * bin * channels_) + k] + sums_[(((2 * bin) + 1) * channels_) + k];
        }
      }
      sums_.resize(capacity / 2 * channels_);
      bin_size_ *= 2;
    }
    sums_.reserve(capacity * channels_);
    sums_.resize(sums_.size() + channels_);
  }

  [[nodiscard]] double total(std::size_t channel) const {
    double sum = 0;
    for (std::size_t k = channel; k < sums_.size(); k += channels_) sum += sums_[k];
    return sum;
  }

  std::size_t channels_;
  std::uint64_t count_ = 0;
  std::uint64_t bin_size_ = 1;
  std::vector<double> shift_;
  std::vector<double> sums_;      // [bin][channel]
  std::vector<double> products_;  // [channel][distance to the other channel, then channel 0]
  std::vector<double> scratch_;
};

}  // namespace meron
