// The recipes of docs/cookbook.md that are written as bonds. An occupied site of a magnet has spin
// up.
#pragma once

#include <algorithm>
#include <cmath>
#include <meron/meron.hpp>
#include <vector>

namespace cookbook {

// H = Σ_links (¼ - B↑B↓) + Σ_i (U ν↑ν↓ - μ n_i)
struct PaperModel {
  double U = 0;
  double mu = 0;

  static constexpr bool fermionic = true;
  static constexpr int layers = 2;
  static std::vector<meron::Bond> bonds() { return {meron::horizontal_bond(1)}; }
  static double link_energy() { return 0.25; }
  [[nodiscard]] double on_site_energy(meron::SiteState site) const {
    return (U * site.nu(0) * site.nu(1)) - (mu * site.particles());
  }
};

// H = -Σ_links B₁B₂ = -4 Σ_links P, where P projects two sites on their SU(4) singlet
struct Su4Chain {
  static constexpr bool fermionic = false;
  static constexpr int layers = 2;
  static std::vector<meron::Bond> bonds() { return {meron::horizontal_bond(1)}; }
};

// H = Σ_links (-η (c†c + h.c.) + 2 ν ν) - m Σ_i ±ν_i
struct StaggeredFermions {
  double mass = 0;

  static constexpr bool fermionic = true;
  static std::vector<meron::Bond> bonds() { return {meron::horizontal_bond(1)}; }
  static double link_energy() { return 0.5; }
  [[nodiscard]] double on_site_energy(meron::SiteState site) const {
    return -mass * site.sign * site.nu();
  }
};

// H = -Σ_links Π_f B_f + Σ_i (U (n_i - 2)²/2 - μ n_i), with U < 0
struct FourFlavours {
  double U = 0;
  double mu = 0;

  static constexpr bool fermionic = true;
  static constexpr int layers = 4;
  static std::vector<meron::Bond> bonds() { return {meron::horizontal_bond(1)}; }
  [[nodiscard]] double on_site_energy(meron::SiteState site) const {
    const int excess = site.particles() - 2;
    return (U * excess * excess / 2) - (mu * site.particles());
  }
};

// H = Σ_links (-SˣSˣ - SʸSʸ + Δ SᶻSᶻ) - h Σ_i Sᶻ
struct XxzInField {
  double delta = 0;
  double field = 0;

  static constexpr bool fermionic = false;
  [[nodiscard]] std::vector<meron::Bond> bonds() const {
    const double easy_plane = std::clamp(delta, -1.0, 1.0);
    return {meron::horizontal_bond((1 + easy_plane) / 4), meron::crossed_bond((1 - easy_plane) / 4),
            meron::frozen_bond(std::max(delta - 1, 0.0) / 2),
            meron::frozen_alike_bond(std::max(-delta - 1, 0.0) / 2)};
  }
  [[nodiscard]] double link_energy() const { return std::max(std::abs(delta), 1.0) / 4; }
  [[nodiscard]] double on_site_energy(meron::SiteState site) const { return -field * site.nu(); }
};

// H = -Σ_links σᶻσᶻ - Γ Σ_i σˣ, with Γ ≥ 0
struct TransverseIsing {
  double gamma = 0;

  static constexpr bool fermionic = false;
  static constexpr int layers = 1;
  [[nodiscard]] std::vector<meron::Bond> bonds() const {
    return {meron::frozen_alike_bond(2), meron::broken_bond(gamma)};
  }
  static double link_energy() { return 1; }
  [[nodiscard]] double site_energy() const { return gamma; }
};

}  // namespace cookbook
