/// @file
/// The operators of one site, and sums of their products on links and sites.
#pragma once

#include <array>
#include <complex>
#include <cstddef>
#include <map>
#include <string_view>
#include <utility>

#include "meron/lattice/graph.hpp"
#include "meron/support/error.hpp"

namespace meron {
namespace detail {

/// By row and column, which are numbered n_a + 2 n_b. A site fills the upper left quarter.
using TermMatrix = std::array<std::array<std::complex<double>, 4>, 4>;

}  // namespace detail

/// An operator on one site, whose state 0 is empty or spin down.
struct SiteOperator {
  std::string_view name;
  std::array<std::array<std::complex<double>, 2>, 2> elements;
  bool anticommutes = false;  ///< Whether it is a c or a c†, which for fermions do.
};

/// A sum of terms. Each acts on every link, times the link's coupling, or on every site.
class Terms {
 public:
  /// 0.
  Terms() = default;

  /// `first` on a link's even site times `second` on its odd one. The link's hopping sign η
  /// multiplies the elements that move a particle or exchange two spins.
  static Terms link(const SiteOperator& first, const SiteOperator& second) {
    Terms terms = of_operators(first, second);
    Sum& sum = terms.sums_[all_links];
    for (std::size_t row = 0; row < 4; ++row) {
      for (std::size_t column = 0; column < 4; ++column) {
        const auto element =
            first.elements[row % 2][column % 2] * second.elements[row / 2][column / 2];
        sum[0][row][column] = element;
        sum[1][row][column] = second.anticommutes && column % 2 == 1 ? -element : element;
      }
    }
    return terms;
  }

  static Terms site(const SiteOperator& one) {
    Terms terms = of_operators(one, one);
    terms.set_sites([&](std::size_t row, std::size_t column) { return one.elements[row][column]; });
    return terms;
  }

  /// From the 4 × 4 matrix of a link or the 2 × 2 one of a site, such as an Eigen matrix. Fermionic
  /// elements refer to the states (c†_a)^n_a (c†_b)^n_b |0⟩, numbered n_a + 2 n_b.
  /// @throws InputError
  template <class Matrix>
  static Terms of_matrix(const Matrix& matrix, bool of_link) {
    const int size = of_link ? 4 : 2;
    if (std::cmp_not_equal(matrix.rows(), size) || std::cmp_not_equal(matrix.cols(), size)) {
      detail::refuse("the matrix of a ", of_link ? "link" : "site", " is ", matrix.rows(), "x",
                     matrix.cols(), "; give one of ", size, "x", size);
    }
    const auto element = [&](std::size_t row, std::size_t column) {
      return std::complex<double>(matrix(static_cast<int>(row), static_cast<int>(column)));
    };
    Terms terms;
    of_link ? terms.set(all_links, 4, element) : terms.set_sites(element);
    return terms;
  }

  /// These terms of links, on the links of one type only.
  /// @throws InputError
  [[nodiscard]] Terms of_type(int link_type) const {
    if (link_type < 0 || link_type >= max_link_types) {
      detail::refuse("link_type = ", link_type, " does not exist; give 0 to ", max_link_types - 1);
    }
    if (sums_.size() != 1 || !sums_.contains(all_links)) {
      detail::refuse("link_type = ", link_type, " applies only to terms that act on all links");
    }
    Terms terms = *this;
    terms.sums_ = {{link_type, sums_.at(all_links)}};
    return terms;
  }

  /// These terms of sites, on the even (0) or the odd (1) sites only.
  /// @throws InputError
  [[nodiscard]] Terms on_sublattice(int side) const {
    if ((side != 0 && side != 1) || sums_.lower_bound(all_links) != sums_.end()) {
      detail::refuse("sublattice = ", side, " must be 0 or 1, and applies only to terms of sites");
    }
    Terms terms = *this;
    terms.sums_.erase(side == 0 ? odd_sites : even_sites);
    return terms;
  }

  [[nodiscard]] Terms adjoint() const {
    Terms terms = *this;
    terms.change([this](int place, std::size_t kind, std::size_t row, std::size_t column) {
      return std::conj(sums_.at(place)[kind][column][row]);
    });
    return terms;
  }

  Terms& operator+=(const Terms& other) {
    for (const auto& entry : other.sums_) sums_.try_emplace(entry.first);
    change([&](int place, std::size_t kind, std::size_t row, std::size_t column) {
      return sums_.at(place)[kind][row][column] + other.matrix(place, kind == 1)[row][column];
    });
    if (spin_flip_.empty()) spin_flip_ = other.spin_flip_;
    return *this;
  }
  Terms& operator-=(const Terms& other) { return *this += -other; }

  friend Terms operator*(std::complex<double> factor, Terms terms) {
    terms.change([&](int place, std::size_t kind, std::size_t row, std::size_t column) {
      return factor * terms.sums_.at(place)[kind][row][column];
    });
    return terms;
  }
  friend Terms operator*(Terms terms, std::complex<double> factor) {
    return factor * std::move(terms);
  }
  friend Terms operator/(Terms terms, double divisor) { return (1 / divisor) * std::move(terms); }
  friend Terms operator-(Terms terms) { return -1.0 * std::move(terms); }
  friend Terms operator+(Terms left, const Terms& right) { return left += right; }
  friend Terms operator-(Terms left, const Terms& right) { return left -= right; }

  // The rest is for the library. A place is one of these three, or a type of link.
  static constexpr int even_sites = -3;
  static constexpr int odd_sites = -2;
  static constexpr int all_links = -1;

  [[nodiscard]] bool has(int place) const { return sums_.contains(place); }
  /// The sum of the terms that were given for just this place.
  [[nodiscard]] detail::TermMatrix matrix(int place, bool fermionic) const {
    return has(place) ? sums_.at(place)[fermionic ? 1 : 0] : detail::TermMatrix{};
  }
  /// The name of an operator among them that fermions do not have, or nothing.
  [[nodiscard]] std::string_view spin_flip() const { return spin_flip_; }

 private:
  using Sum = std::array<detail::TermMatrix, 2>;  // for bosons and for fermions

  static Terms of_operators(const SiteOperator& first, const SiteOperator& second) {
    Terms terms;
    for (const SiteOperator* one : {&second, &first}) {
      const bool flips = one->elements[0][1] != 0.0 || one->elements[1][0] != 0.0;
      if (flips && !one->anticommutes) terms.spin_flip_ = one->name;
    }
    return terms;
  }

  template <class Element>
  void set(int place, std::size_t size, Element element) {
    for (detail::TermMatrix& matrix : sums_[place]) {
      for (std::size_t k = 0; k < size * size; ++k) {
        matrix[k / size][k % size] = element(k / size, k % size);
      }
    }
  }
  template <class Element>
  void set_sites(Element element) {
    for (const int place : {even_sites, odd_sites}) set(place, 2, element);
  }

  template <class Element>
  void change(Element element) {
    for (auto& [place, sum] : sums_) {
      for (std::size_t k = 0; k < 32; ++k) {
        sum[k / 16][k / 4 % 4][k % 4] = element(place, k / 16, k / 4 % 4, k % 4);
      }
    }
  }

  std::map<int, Sum> sums_;
  std::string_view spin_flip_;
};

/// For `using namespace meron::terms`, after which the Ising model is `-link(Z, Z) - 3 * site(X)`.
/// An occupied site has spin up.
namespace terms {

// NOLINTBEGIN(readability-identifier-naming): the names of the literature
inline constexpr SiteOperator X{"X", {{{0, 1}, {1, 0}}}};
inline constexpr SiteOperator Y{"Y", {{{{{0, 0}, {0, 1}}}, {{{0, -1}, {0, 0}}}}}};
inline constexpr SiteOperator Z{"Z", {{{-1, 0}, {0, 1}}}};
inline constexpr SiteOperator Sx{"Sx", {{{0, 0.5}, {0.5, 0}}}};
inline constexpr SiteOperator Sy{"Sy", {{{{{0, 0}, {0, 0.5}}}, {{{0, -0.5}, {0, 0}}}}}};
inline constexpr SiteOperator Sz{"Sz", {{{-0.5, 0}, {0, 0.5}}}};
inline constexpr SiteOperator S_plus{"S+", {{{0, 0}, {1, 0}}}};
inline constexpr SiteOperator S_minus{"S-", {{{0, 1}, {0, 0}}}};
// NOLINTEND(readability-identifier-naming)
inline constexpr SiteOperator n{"n", {{{0, 0}, {0, 1}}}};
inline constexpr SiteOperator nu{"nu", Sz.elements};  ///< n - ½.
inline constexpr SiteOperator c_dagger{"c+", S_plus.elements, true};
inline constexpr SiteOperator c{"c", S_minus.elements, true};
inline constexpr SiteOperator identity{"1", {{{1, 0}, {0, 1}}}};

/// All of them, whose names are those of model files.
inline constexpr std::array site_operators{Sx, Sy, Sz, S_plus,   S_minus, X,       Y,
                                           Z,  n,  nu, c_dagger, c,       identity};

/// See Terms::link.
inline Terms link(const SiteOperator& first, const SiteOperator& second) {
  return Terms::link(first, second);
}
inline Terms site(const SiteOperator& one) { return Terms::site(one); }

/// See Terms::of_matrix.
template <class Matrix>
Terms link(const Matrix& matrix) {
  return Terms::of_matrix(matrix, true);
}
template <class Matrix>
Terms site(const Matrix& matrix) {
  return Terms::of_matrix(matrix, false);
}

/// The terms and their adjoint.
inline Terms plus_hc(const Terms& some) { return some + some.adjoint(); }

}  // namespace terms
}  // namespace meron
