/// @file
/// The sums of terms as a few real amplitudes, and the reasons to refuse them on any lattice.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <cstddef>
#include <map>
#include <string>

#include "meron/terms/operators.hpp"

namespace meron::detail {

/// A sum that is smaller than this share of its largest term is a rounding error.
inline constexpr double term_noise = 1e-13;

/// h = constant + Σ (linear ν + flip σˣ) + zz ν_a ν_b + hop (S⁺_a S⁻_b + h.c.) + pair (S⁺_a S⁺_b +
/// h.c.), with the sum over the sites a and b. A site has only what belongs to a.
struct TermParts {
  double constant = 0;
  std::array<double, 2> linear{};
  std::array<double, 2> flip{};
  double zz = 0;
  double hop = 0;
  double pair = 0;

  bool operator==(const TermParts&) const = default;
};

/// By the places of Terms. A type of link includes what acts on all links.
///
/// All spins may be turned about z by one angle, to make the amplitudes real. That changes no
/// observable of the library.
class PartsOfTerms {
 public:
  /// @throws InputError
  PartsOfTerms(const Terms& terms, bool fermionic) : fermionic_(fermionic) {
    if (fermionic && !terms.spin_flip().empty()) {
      refuse("the operator ", terms.spin_flip(), " belongs to spins; write fermions with c+, c, n ",
             "and nu, or take bosons");
    }
    std::map<int, TermMatrix> matrices;
    for (int place = Terms::even_sites; place < max_link_types; ++place) {
      if (place >= 0 && !terms.has(place)) continue;
      TermMatrix& h = matrices[place] = terms.matrix(place, fermionic);
      const TermMatrix shared = place >= 0 ? matrices[Terms::all_links] : TermMatrix{};
      for (std::size_t k = 0; k < 16; ++k) h[k / 4][k % 4] += shared[k / 4][k % 4];
    }
    const std::complex<double> turn = turn_for(matrices);
    for (const auto& [place, h] : matrices) parts_[place] = split(h, place, turn);
  }

  [[nodiscard]] const std::map<int, TermParts>& all() const { return parts_; }
  [[nodiscard]] const TermParts& of_site(unsigned side) const {
    return parts_.at(side == 0 ? Terms::even_sites : Terms::odd_sites);
  }
  [[nodiscard]] const TermParts& of_link(int type) const {
    return parts_.at(parts_.contains(type) ? type : Terms::all_links);
  }
  /// Whether some term flips a single spin.
  [[nodiscard]] bool flips() const {
    return any([](const TermParts& h) { return h.flip != std::array<double, 2>{}; });
  }
  template <class Test>
  [[nodiscard]] bool any(Test test) const {
    return std::ranges::any_of(parts_, [&](const auto& entry) { return test(entry.second); });
  }

 private:
  static double noise_of(const TermMatrix& h) {
    double largest = 0;
    for (std::size_t k = 0; k < 16; ++k) largest = std::max(largest, std::abs(h[k / 4][k % 4]));
    return term_noise * largest;
  }

  /// The factor of S⁺ that makes the first amplitude real that creates one particle, or else two.
  static std::complex<double> turn_for(const std::map<int, TermMatrix>& matrices) {
    for (const std::size_t row : {1U, 2U, 3U}) {
      for (const auto& [place, h] : matrices) {
        const std::complex<double> element = h[row][0];
        if (std::abs(element) <= noise_of(h)) continue;
        return element.imag() == 0 ? 1 : std::polar(1.0, -std::arg(element) / (row == 3 ? 2 : 1));
      }
    }
    return 1;
  }

  void check(const TermMatrix& h, const std::string& terms) const {
    const double noise = noise_of(h);
    for (std::size_t k = 0; k < 16; ++k) {
      const auto [row, column] = std::pair(k / 4, k % 4);
      if (!std::isfinite(std::abs(h[row][column]))) {
        refuse(terms, " have an element that is not finite; give finite coefficients");
      }
      if (std::abs(h[row][column] - std::conj(h[column][row])) > noise) {
        refuse(terms, " are not Hermitian: they take state ", column, " to state ", row,
               " (n_a + 2 n_b) with another amplitude than back; add the adjoint, with plus_hc");
      }
      if (fermionic_ && row != column && row * column != 2 && std::abs(h[row][column]) > noise) {
        refuse(terms, " change the number of fermions, which no bond can; leave out the pairing, ",
               "or write a chain as spins");
      }
    }
  }

  [[nodiscard]] TermParts split(const TermMatrix& h, int place, std::complex<double> turn) const {
    const bool of_link = place >= Terms::all_links;
    const std::string terms = concat("the terms of ", of_link ? "links" : "sites",
                                     place >= 0 ? concat(" of type ", place) : "");
    check(h, terms);
    const double noise = noise_of(h);
    const auto clean = [&](double value) { return std::abs(value) <= noise ? 0 : value; };
    const auto real = [&](std::complex<double> amplitude) {
      if (std::abs(amplitude.imag()) <= noise) return clean(amplitude.real());
      refuse(terms, " have a complex amplitude that no common rotation about z makes real; put ",
             "the field and the couplings along the axes x, y and z");
    };
    const auto at = [&](std::size_t state) { return h[state][state].real(); };
    if (!of_link) {
      return {clean((at(0) + at(1)) / 2), {clean(at(1) - at(0))}, {real(h[1][0] * turn)}};
    }
    if (std::abs(h[1][0] - h[3][2]) > noise || std::abs(h[2][0] - h[3][1]) > noise) {
      refuse(terms, " flip one spin with an amplitude that depends on the other, as X Z does, and ",
             "no bond can; turn the axes so that only X X, Y Y and Z Z couple two spins");
    }
    if (std::abs(h[1][2].imag()) > noise) {
      refuse(terms, " have a complex hopping, as X Y - Y X does; give a real one, whose sign may ",
             "vary with the links' hopping signs");
    }
    return {.constant = clean(((at(0) + at(3)) + (at(1) + at(2))) / 4),
            .linear = {clean(((at(3) - at(0)) + (at(1) - at(2))) / 2),
                       clean(((at(3) - at(0)) - (at(1) - at(2))) / 2)},
            .flip = {real(h[1][0] * turn), real(h[2][0] * turn)},
            .zz = clean((at(0) + at(3)) - (at(1) + at(2))),
            .hop = clean(h[1][2].real()),
            .pair = real(h[3][0] * turn * turn)};
  }

  bool fermionic_;
  std::map<int, TermParts> parts_;
};

}  // namespace meron::detail
