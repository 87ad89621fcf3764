/// @file
/// The built-in models that are sums of terms.
#pragma once

#include "meron/terms/term_model.hpp"

namespace meron {

// NOLINTBEGIN(readability-identifier-naming): the names of the literature
struct XxzCouplings {
  double Jxy = 1;
  double Jz = 1;
  double field = 0;
};

struct IsingCouplings {
  double J = 1;
  double transverse_field = 1;
  double field = 0;
};
// NOLINTEND(readability-identifier-naming)

/// H = Σ_links [Jxy (SˣSˣ + SʸSʸ) + Jz SᶻSᶻ] - h Σ_i Sᶻ.
/// @throws InputError
inline TermModel xxz(const XxzCouplings& given = {}) {
  using namespace terms;
  TermModel model = spins((given.Jxy * (link(Sx, Sx) + link(Sy, Sy))) + (given.Jz * link(Sz, Sz)) -
                          (given.field * site(Sz)));
  model.name = "xxz";
  model.parameters = {{"Jxy", given.Jxy}, {"Jz", given.Jz}, {"field", given.field}};
  return model;
}

/// H = -J Σ_links ZZ - Γ Σ_i X - h Σ_i Z, in Pauli matrices.
/// @throws InputError
inline TermModel ising(const IsingCouplings& given = {}) {
  using namespace terms;
  TermModel model =
      spins((-given.J * link(Z, Z)) - (given.transverse_field * site(X)) - (given.field * site(Z)));
  model.name = "ising";
  model.parameters = {
      {"J", given.J}, {"transverse_field", given.transverse_field}, {"field", given.field}};
  return model;
}

}  // namespace meron
