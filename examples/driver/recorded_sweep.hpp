// A copy of what an estimator sees in one sweep, for functions that are written in Python.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "meron/description/observer.hpp"

namespace driver {

// X = constant + Σ_i (nu[i] ν_i + spin[i] S_i), where ν is summed over the layers. `spin` is empty
// unless there are two.
struct LinearForm {
  std::span<const double> nu;
  std::span<const double> spin{};
  double constant = 0;
  bool over_time = false;  // X is averaged over τ, and not taken at τ = 0
};

// What all sweeps of a chain share.
struct SweptSystem {
  explicit SweptSystem(meron::System given);

  meron::System system;
  std::vector<double> positions;  // [axis][site]
  // Only of an exact solution, whose sweeps are the states of the occupations: the mean square of a
  // form over time.
  std::function<double(const LinearForm&)> exact_square{};
};

// The members that give a value throw meron::InputError, with the reason, where it would be wrong.
class RecordedSweep {
 public:
  // A sweep without bonds, whose clusters flip freely. It shows what a function returns.
  static RecordedSweep trial(std::shared_ptr<const SweptSystem> system);
  // A state in the numbering of meron::ExactSolver::probabilities.
  static RecordedSweep of_state(std::shared_ptr<const SweptSystem> system, std::size_t state,
                                double probability);

  explicit RecordedSweep(std::shared_ptr<const SweptSystem> system) : shared_(std::move(system)) {}
  void add(const meron::Cluster& cluster);
  void finish(const meron::Snapshot& snapshot);

  [[nodiscard]] const meron::System& system() const { return shared_->system; }
  [[nodiscard]] bool is_exact() const { return static_cast<bool>(shared_->exact_square); }
  [[nodiscard]] double weight() const { return snapshot_.weight; }

  // The sums of X to X⁴, with the weight. The last two are NaN where they are not known.
  [[nodiscard]] std::array<double, 4> moments(const LinearForm& form) const;
  // One draw of the flips, which is the same at each call: all n_i, and then all n↑ - n↓.
  [[nodiscard]] std::vector<double> occupations() const;

  // The next three are properties of the lattice.
  [[nodiscard]] std::vector<double> positions() const { return shared_->positions; }
  [[nodiscard]] std::vector<double> sublattice() const;  // ±1
  [[nodiscard]] std::vector<double> links() const;       // the two sites of each

  // The next four are properties of the bonds.
  [[nodiscard]] std::vector<double> bonds() const;
  // For each bond its link or -1, its site, its kind and its time.
  [[nodiscard]] std::vector<double> bond_places() const;
  // For each cluster its length, sign, charge and its windings round all meron::max_axes.
  [[nodiscard]] std::vector<double> clusters() const;
  [[nodiscard]] std::vector<double> cluster_of_site() const;

 private:
  // A site with its charge: q at τ = 0, or the mean of q over time.
  struct Charge {
    meron::Site site;
    double q;
  };
  struct Piece {
    meron::Cluster cluster;  // without its spans
    meron::FlipSums flips_at_zero;
    std::vector<Charge> at_zero{};
    std::vector<Charge> over_time{};
  };

  void add_site(meron::Site site, const meron::FlipSums& flips);
  void require_bonds(const char* name) const;
  void require_time(const LinearForm& form, const char* name) const;

  std::shared_ptr<const SweptSystem> shared_;
  std::vector<Piece> pieces_;
  meron::Snapshot snapshot_;  // without its spans
  std::vector<std::uint64_t> bonds_;
  std::vector<meron::BondPlace> places_;
};

}  // namespace driver
