/// @file
/// A periodic grid of cells and its discrete Fourier transform.
#pragma once

#include <complex>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "meron/estimators/line_transform.hpp"

namespace meron::detail {

/// Points are numbered with the first axis fastest.
class CellGrid {
 public:
  CellGrid() = default;
  explicit CellGrid(std::vector<int> extents) : extents_(std::move(extents)) {
    for (const int extent : extents_) size_ *= static_cast<std::size_t>(extent);
  }

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] const std::vector<int>& extents() const { return extents_; }

  [[nodiscard]] std::vector<int> coordinates(std::size_t point) const {
    std::vector<int> result;
    for (const int extent : extents_) {
      result.push_back(static_cast<int>(point % static_cast<std::size_t>(extent)));
      point /= static_cast<std::size_t>(extent);
    }
    return result;
  }

  /// The point at `direction` times these coordinates, each taken modulo its extent.
  [[nodiscard]] std::size_t point(const std::vector<int>& coordinates, int direction = 1) const {
    std::size_t result = 0;
    for (std::size_t axis = extents_.size(); axis-- > 0;) {
      const int extent = extents_[axis];
      const int x = ((direction * coordinates[axis] % extent) + extent) % extent;
      result = (result * static_cast<std::size_t>(extent)) + static_cast<std::size_t>(x);
    }
    return result;
  }

  /// Replaces f(x) by Σ_x f(x) exp(-ik·x). A template, so that only its users compile the FFT.
  template <class Real>
  void transform(std::span<std::complex<Real>> values) const {
    std::size_t stride = 1;
    for (const int extent : extents_) {
      if (extent == 1) continue;  // nothing to do, and Eigen's FFT needs two points
      const auto length = static_cast<std::size_t>(extent);
      LineTransform<Real>& fourier = LineTransform<Real>::of_length(length);
      std::vector<std::complex<Real>> line(length);
      std::vector<std::complex<Real>> transformed(length);
      for (std::size_t block = 0; block < size_; block += stride * length) {
        for (std::size_t first = block; first < block + stride; ++first) {
          for (std::size_t x = 0; x < length; ++x) line[x] = values[first + (x * stride)];
          fourier.apply(line, transformed);
          for (std::size_t x = 0; x < length; ++x) values[first + (x * stride)] = transformed[x];
        }
      }
      stride *= length;
    }
  }

 private:
  std::vector<int> extents_;
  std::size_t size_ = 1;
};

}  // namespace meron::detail
