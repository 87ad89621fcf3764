/// @file
/// From a two-site Hamiltonian back to bonds: h = constant - Σ weight O with weights ≥ 0.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "meron/bonds/bond_set.hpp"
#include "meron/bonds/standard_bonds.hpp"
#include "meron/support/qr_factor.hpp"

namespace meron {

/// The answer of `find_weights`.
struct FoundWeights {
  std::optional<BondList> set{};  ///< The fewest candidates that give the Hamiltonian.
  std::string reason{};           ///< Why there is no such set; empty if there is one.
};

/// The bonds that `find_weights` tries unless told otherwise.
inline std::vector<Bond> standard_plaquette_bonds(bool fermionic) {
  return {horizontal_bond(), frozen_bond(), fermionic ? fermionic_crossed_bond() : crossed_bond(),
          frozen_alike_bond()};
}

namespace detail {

class WeightSearch {
 public:
  WeightSearch(const Eigen::Matrix4d& hamiltonian, bool fermionic, std::vector<Bond> candidates)
      : target_(hamiltonian.data(), hamiltonian.data() + hamiltonian.size()),
        fermionic_(fermionic),
        candidates_(std::move(candidates)) {
    for (const double value : target_) tolerance_ = std::max(tolerance_, 1e-11 * std::abs(value));
  }

  /// If any non-negative weights fit, then so do some on linearly independent bonds
  /// (Carathéodory), where least squares finds them. So trying all subsets decides the question.
  [[nodiscard]] FoundWeights run() const {
    if (std::string reason = unreachable_element(); !reason.empty()) return {{}, std::move(reason)};
    const unsigned subsets = 1U << candidates_.size();
    if (const Fit all = fit(subsets - 1); all.misfit > tolerance_) {
      return {
          {},
          concat("no combination of the bonds gives this Hamiltonian: the closest one misses ",
                 element_name(all.worst), " by ", all.misfit, "; offer more bonds", terms_remedy)};
    }
    std::string reason;
    for (int size = 0; std::cmp_less_equal(size, candidates_.size()); ++size) {
      for (unsigned subset = 0; subset < subsets; ++subset) {
        if (std::popcount(subset) != size) continue;
        Fit found = fit(subset);
        if (found.misfit > tolerance_) continue;
        const auto negative =
            std::ranges::find_if(found.bonds, [](auto& b) { return b.weight < 0; });
        if (negative == found.bonds.end()) {
          return {BondList(fermionic_, std::move(found.bonds), found.constant)};
        }
        if (!reason.empty()) continue;
        reason = concat("every combination of the bonds needs a negative weight, such as ",
                        negative->weight, " for \"", negative->name,
                        "\"; offer more bonds, or bonds with other signs");
      }
    }
    return {{}, reason};
  }

 private:
  using Vector = QrFactor::Vector;

  static constexpr const char* terms_remedy =
      ". As a term of a model, the matrix may also have fields and either sign of the hopping";

  struct Fit {
    std::vector<Bond> bonds;
    double constant = 0;
    double misfit = 0;
    std::size_t worst = 0;
  };

  /// Matrices are stored column by column.
  static Legs legs_of(std::size_t index) {
    return {static_cast<unsigned>(index / 4), static_cast<unsigned>(index % 4)};
  }
  static std::string element_name(std::size_t index) {
    return concat("h(", index % 4, ", ", index / 4, ")");
  }

  [[nodiscard]] std::string unreachable_element() const {
    for (std::size_t index = 0; index < 16; ++index) {
      const Legs legs = legs_of(index);
      const double value = target_[index];
      if (legs.diagonal() || std::abs(value) <= tolerance_) continue;
      const std::string element = concat(element_name(index), " = ", value);
      if (std::abs(value - target_[legs.bits()]) > tolerance_) {
        return element + " differs from its transpose, so the Hamiltonian is not Hermitian";
      }
      if (fermionic_ && !legs.hop()) return element + " changes the number of fermions";
      if (std::ranges::none_of(candidates_, [&](auto& b) { return b.element(legs) * value < 0; })) {
        return concat(
            element, " needs a bond whose element there is ", value > 0 ? -1 : 1, "; offer one",
            legs.hop() ? ", or turn the hopping's sign on the odd sites" : "", terms_remedy);
      }
    }
    return {};
  }

  [[nodiscard]] Fit fit(unsigned subset) const {
    Fit result;
    for (std::size_t k = 0; k < candidates_.size(); ++k) {
      if (((subset >> k) & 1) != 0) result.bonds.push_back(candidates_[k]);
    }
    // The constant comes first. A bond that depends on the earlier terms gets the weight 0.
    QrFactor factor;
    std::vector<std::pair<double*, Vector>> terms;
    const auto add = [&](double& coefficient, const auto& element) {
      Vector term(target_.size());
      for (std::size_t k = 0; k < term.size(); ++k) term[k] = element(legs_of(k));
      coefficient = 0;
      if (factor.add(term)) terms.emplace_back(&coefficient, std::move(term));
    };
    add(result.constant, [](Legs legs) { return legs.diagonal() ? 1 : 0; });
    for (Bond& bond : result.bonds) add(bond.weight, [&](Legs n) { return -bond.element(n); });

    Vector rest = target_;
    for (int round = 0; round < 2; ++round) {  // the second removes the rounding of the first
      const Vector change = factor.solve(factor.take_parts(rest));
      rest = target_;
      for (std::size_t k = 0; k < terms.size(); ++k) {
        const auto& [coefficient, term] = terms[k];
        *coefficient += change[k];
        rest = plus(std::move(rest), -*coefficient, term);
      }
    }
    for (std::size_t index = 0; index < rest.size(); ++index) {
      if (std::abs(rest[index]) <= result.misfit + tolerance_) continue;  // the first of equals
      result.misfit = std::abs(rest[index]);
      result.worst = index;
    }
    return result;
  }

  Vector target_;
  double tolerance_ = 0;
  bool fermionic_;
  std::vector<Bond> candidates_;
};

}  // namespace detail

/// Finds non-negative weights with which the `candidates` give a link's 4×4 `hamiltonian`, in the
/// basis of `link_hamiltonian`. Their own weights are ignored. Whether the set is free of a sign
/// problem is a question for `check_meron_conditions`. A TermModel also finds the on-site energy
/// and the signs of the sites.
/// @throws InputError
template <class Derived>
FoundWeights find_weights(const Eigen::MatrixBase<Derived>& hamiltonian, bool fermionic,
                          std::vector<Bond> candidates) {
  if (hamiltonian.rows() != 4 || hamiltonian.cols() != 4 || !hamiltonian.allFinite()) {
    detail::refuse("a Hamiltonian of two sites must be a 4x4 matrix of finite numbers");
  }
  if (candidates.size() > 16) {
    detail::refuse(candidates.size(), " candidate bonds are too many; give at most 16");
  }
  for (Bond& bond : candidates) {
    if (!bond.on_plaquettes()) {
      detail::refuse("the candidate \"", bond.name, "\" acts on sites; give plaquette bonds only");
    }
    bond.weight = 0;
  }
  const BondList checked(fermionic, std::move(candidates));
  return detail::WeightSearch(hamiltonian, fermionic, checked.bonds()).run();
}

/// The same with the `standard_plaquette_bonds`.
template <class Derived>
FoundWeights find_weights(const Eigen::MatrixBase<Derived>& hamiltonian, bool fermionic) {
  return find_weights(hamiltonian, fermionic, standard_plaquette_bonds(fermionic));
}

}  // namespace meron
