/// @file
/// The discrete Fourier transform of one line, in O(N log N) for every length N.
#pragma once

#include <complex>
#include <cstddef>
#include <cstdint>
#include <map>
#include <numbers>
#include <unsupported/Eigen/FFT>
#include <vector>

namespace meron::detail {

/// The sum of the prime factors above 5. Eigen's FFT spends that many products on each point.
inline std::size_t sum_of_large_factors(std::size_t length) {
  std::size_t sum = 0;
  for (std::size_t factor = 2; length > 1; ++factor) {
    if (factor * factor > length) factor = length;
    for (; length % factor == 0; length /= factor) sum += factor > 5 ? factor : 0;
  }
  return sum;
}

/// A length with large prime factors goes by Bluestein's convolution: with the chirp
/// w(x) = exp(-iπx²/N), exp(-2πi kx/N) = w(k) w(x) w*(k - x), and the sum over x is a product of
/// transforms of any length from 2N - 1 on.
template <class Real>
class LineTransform {
 public:
  using Line = std::vector<std::complex<Real>>;

  /// The tables cost more than a transform, so each thread keeps its own.
  static LineTransform& of_length(std::size_t length) {
    thread_local std::map<std::size_t, LineTransform> transforms;
    return transforms.try_emplace(length, length).first->second;
  }

  explicit LineTransform(std::size_t length) {
    constexpr std::size_t cost_of_convolution = 40;  // products per point
    if (sum_of_large_factors(length) <= cost_of_convolution) return;
    std::size_t padded = 2 * length;
    while (padded % 4 != 0 || sum_of_large_factors(padded) != 0) ++padded;
    work_.resize(padded);
    spectrum_.resize(padded);
    kernel_.resize(padded);
    for (std::uint64_t x = 0; x < length; ++x) {
      const Real turns = static_cast<Real>(x * x % (2 * length)) / static_cast<Real>(length);
      chirp_.push_back(std::polar(Real{1}, -std::numbers::pi_v<Real> * turns));
      work_[x] = work_[(padded - x) % padded] =
          std::conj(chirp_.back()) / static_cast<Real>(padded);
    }
    forward(work_, kernel_);
  }

  /// out(k) = Σ_x in(x) exp(-2πi kx/N). Both have the length N, which is at least 2.
  void apply(const Line& in, Line& out) {
    if (chirp_.empty()) return forward(in, out);
    work_.assign(work_.size(), {});
    for (std::size_t x = 0; x < in.size(); ++x) work_[x] = in[x] * chirp_[x];
    forward(work_, spectrum_);
    // Conjugating before and after makes the second transform an inverse one.
    for (std::size_t k = 0; k < work_.size(); ++k) work_[k] = std::conj(spectrum_[k] * kernel_[k]);
    forward(work_, spectrum_);
    for (std::size_t k = 0; k < out.size(); ++k) out[k] = std::conj(spectrum_[k]) * chirp_[k];
  }

 private:
  void forward(const Line& in, Line& out) {
    fft_.fwd(out.data(), in.data(), static_cast<Eigen::Index>(in.size()));
  }

  Eigen::FFT<Real> fft_;
  Line chirp_;   // empty if the length needs no convolution
  Line kernel_;  // the transform of w*, over the padded length
  Line work_;
  Line spectrum_;
};

}  // namespace meron::detail
