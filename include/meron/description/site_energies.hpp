/// @file
/// A model's on-site energy on one lattice, split by its behaviour under a flip of all layers.
#pragma once

#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "meron/description/model.hpp"
#include "meron/support/compiled.hpp"

namespace meron::detail {

using OnSiteEnergy = std::function<double(const SiteState&)>;

/// A flip o is numbered like the state that it gives a stretch of charge q = +1: bit f is set if
/// o_f = +1. With the charge q, the site has the energy `reference + even(o) + q odd(o)`, where the
/// reference is the mean over the states nearest to half filling.
///
/// Sites of one sublattice that follow each other with equal energies share a row.
class SiteEnergies {
 public:
  /// @throws InputError
  SiteEnergies(const Graph& graph, int layers, const OnSiteEnergy& energy);

  [[nodiscard]] int layers() const { return layers_; }
  [[nodiscard]] unsigned states() const { return 1U << layers_; }
  /// The flip (+, …, +).
  [[nodiscard]] unsigned full() const { return states() - 1; }
  /// Σ_f o_f.
  [[nodiscard]] int total(unsigned flip) const { return (2 * std::popcount(flip)) - layers_; }

  [[nodiscard]] std::size_t sites() const { return row_of_.size(); }
  [[nodiscard]] std::size_t rows() const { return rows_.size(); }
  [[nodiscard]] std::size_t row_of(Site site) const { return row_of_[site]; }
  [[nodiscard]] unsigned side(std::size_t row) const { return rows_[row].side; }
  [[nodiscard]] double reference(std::size_t row) const { return rows_[row].reference; }
  [[nodiscard]] double even(std::size_t row, unsigned flip) const { return part(row, flip).even; }
  [[nodiscard]] double odd(std::size_t row, unsigned flip) const { return part(row, flip).odd; }
  /// Counted from the reference.
  [[nodiscard]] double at(std::size_t row, unsigned flip, int q = 1) const {
    return even(row, flip) + (q * odd(row, flip));
  }

  /// The mean over the sites of `value(row)`.
  template <class Value>
  [[nodiscard]] double mean(Value value) const {
    const double first = value(std::size_t{0});
    double excess = 0;
    for (std::size_t row = 1; row < rows(); ++row)
      excess += rows_[row].sites * (value(row) - first);
    return first + (excess / static_cast<double>(sites()));
  }

  /// The largest term; for two layers that is the largest of |μ|, |U| and |h|/2.
  [[nodiscard]] double scale() const { return scale_; }
  /// Whether the energy is the same in all states.
  [[nodiscard]] bool none() const { return scale_ == 0; }
  /// Differences below this are rounding errors.
  [[nodiscard]] double noise() const { return 1e-14 * layers_ * scale_; }

  /// Whether the energy is -μ_i Σ_f n_f.
  [[nodiscard]] bool is_chemical_potential() const {
    return all_near([this](std::size_t row, unsigned flip) {
      return odd(row, full()) * total(flip) / layers_;
    });
  }
  /// Whether it does not change when the layers are permuted.
  [[nodiscard]] bool treats_layers_alike() const {
    return all_near([this](std::size_t row, unsigned flip) {
      return at(row, (1U << std::popcount(flip)) - 1);
    });
  }

 private:
  struct Row {
    double reference;
    std::uint32_t sites;
    unsigned side;
  };
  struct Parts {
    double even;
    double odd;
  };

  [[nodiscard]] const Parts& part(std::size_t row, unsigned flip) const {
    return parts_[(row * states()) + flip];
  }

  template <class Expected>
  [[nodiscard]] bool all_near(Expected expected) const {
    for (std::size_t row = 0; row < rows(); ++row) {
      for (unsigned flip = 0; flip < states(); ++flip) {
        if (std::abs(at(row, flip) - expected(row, flip)) > noise()) return false;
      }
    }
    return true;
  }

  void add_row(std::span<const double> values, Site site, unsigned side);

  int layers_;
  double scale_ = 0;
  std::vector<std::uint32_t> row_of_;
  std::vector<Row> rows_;
  std::vector<Parts> parts_;
};

}  // namespace meron::detail

#ifndef MERON_COMPILED
#include "meron/description/site_energies_inl.hpp"
#endif
