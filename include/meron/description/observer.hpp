/// @file
/// What a sampler shows to the estimators.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "meron/clusters/cluster.hpp"
#include "meron/description/features.hpp"
#include "meron/description/invariants.hpp"
#include "meron/description/sampling_plan.hpp"
#include "meron/description/settings.hpp"
#include "meron/description/translation.hpp"
#include "meron/lattice/graph.hpp"

namespace meron {

/// The facts of a simulation that stay the same from sweep to sweep.
struct System {
  Graph graph;
  Settings settings;  ///< With the method and the warm-up filled in.
  int layers = 1;     ///< Spins or flavours.
  double U = 0;       ///< Of U ν↑ν↓ in two layers; its mean if it varies from site to site.
  double constant_energy = 0;  ///< The part of H that neither bonds nor clusters carry.
  bool reports_sign = false;   ///< Weights of both signs are sampled, and none is left out.
  bool counts_merons = false;  ///< Merons are sampled in sectors.
  bool has_pairs = true;  ///< Δ is a bosonic operator, and Snapshot::pair_integral is measured.
  /// Pairs of nearly weightless loops give terms that the error bars can resolve.
  bool needs_light_pairs = false;
  bool follows_head = false;  ///< An estimator wants each HeadStep.
  bool polarized = false;     ///< The on-site energy tells two spins apart.
  Needs needs{};              ///< Of all estimators together.
  SamplingPlan plan{};
  bool follows_marks = false;  ///< An estimator wants the steps of meron worms, if there are any.
  Invariants invariants{};
  bool fermionic = false;
  bool has_loops = false;  ///< The sampler knows the loops of horizontal bonds.
  /// By the type of a link, the constant in its term of H for a coupling of 1.
  std::vector<double> link_energies{};
  /// What the sampler shows of a model that has it. A System that is made by hand has none.
  std::optional<detail::Features> features{};
  bool shows_open_loops = false;  ///< The worms of a field measure the Green function too.
  double charge_field = 0;        ///< The largest |μ_i|, or its like in another on-site energy.
  double spin_field = 0;          ///< Of two layers, the largest |h_i|/2.
  /// For the library. Null unless the model is made of terms.
  std::shared_ptr<const detail::Translation> translation{};

  [[nodiscard]] double beta() const { return settings.beta; }
  [[nodiscard]] double volume() const { return graph.sites(); }
  [[nodiscard]] double field() const { return std::max(charge_field, spin_field); }

  /// Whether the sampler shows this to the estimators.
  [[nodiscard]] bool shows(Feature feature) const {
    if (feature == Feature::fermion_loops) return fermionic && has_loops;
    if (feature == Feature::pair_integral && !has_pairs) return false;
    if (features) return features->has(feature);
    if (feature == Feature::head) return settings.method == Method::worm;
    if (feature == Feature::marks) return settings.method == Method::meron_worm;
    return settings.method != Method::broken_bonds;
  }

  /// @throws InputError, with the name of the `observable` and the remedy, if it does not.
  void require(Feature feature, std::string_view observable) const {
    if (shows(feature)) return;
    if (feature == Feature::pair_integral) {
      detail::refuse(observable, " needs horizontal bonds in an even number of layers, or bosons ",
                     "without signs whose number is conserved, and a method that follows pairs; ",
                     "use method = auto, or leave it out");
    }
    if (feature == Feature::fermion_loops) {
      if (!fermionic) detail::refuse(observable, " needs fermions, not bosons; leave it out");
      if (needs.merons > 2 && counts_merons) {
        detail::refuse(observable, " needs loops, and a fourth moment such as binder_ratio needs ",
                       "the sectors of these clusters; measure them in separate runs");
      }
      detail::refuse(observable, " needs loops, which method = ", name_of(settings.method),
                     " does not have here; use horizontal bonds and method = auto, where one ",
                     "layer without an on-site energy may have frozen bonds too, or leave it out");
    }
    if (feature == Feature::marks) {
      detail::refuse(observable, " needs method = meron-worm, which takes one layer of horizontal ",
                     "and frozen bonds without an on-site energy; use that, or leave it out");
    }
    detail::refuse("method = ", name_of(settings.method), " cannot measure ", observable,
                   feature == Feature::head
                       ? ", since it runs no worms; use method = worm in continuous time"
                       : ", since its spins are quantised across the field; use method = auto");
  }
};

/// Terms whose mean is 0. Added to the sum that they are named after, they reduce its noise.
struct Controls {
  double charge = 0;  ///< N - V N_f/2.
  double charge_squared = 0;
  std::array<double, max_axes> winding_squared{};
  double action = 0;  ///< Snapshot::action less the on-site action, which is -βH up to a constant.
  double pair_integral = 0;  ///< Of unknown scale: it needs a factor from a regression.
  double spin = 0;           ///< (N↑ - N↓)/2.
};

namespace detail {

/// What the meron worms of a sweep measured. Their sums do not carry Snapshot::weight: the
/// expectation value of such a sum X is ⟨X⟩/⟨overlap⟩ × ⟨closed_overlap⟩/⟨weight⟩.
struct MarkSums {
  double travel = 0;  ///< Estimates 4∫dτ ⟨O(τ)O(0)⟩/V, with O = Σ ±ν_i.
  /// The travel with both marks on one loop, times a function h of its length, and c per closure.
  double overlap = 0;
  double closed_overlap = 0;  ///< Weight times (c + Σ_loops S² h(S)/βV).
  /// Where both give an observable, the worms' estimate counts with this share, and that of the
  /// clusters with the rest. It is the same in all sweeps of a chain.
  double share = 0;
};

/// A straight move of a meron worm's head. It adds `weight`, a sum like those of MarkSums, to
/// 4⟨±ν_site(τ) ±ν_tail(0)⟩/V at each τ that it passes.
struct MarkStep {
  Site tail = 0;
  Site site = 0;
  double first = 0;  ///< The lowest τ of the move, counted from the tail: in [0, β).
  double last = 0;   ///< The highest, in (first, β].
  double weight = 0;
};

}  // namespace detail

/// A configuration as a whole. It follows the configuration's clusters.
///
/// An observable is ⟨sum⟩/⟨weight⟩ over the sweeps, so a property of the bonds alone is summed as
/// `weight * value`.
struct Snapshot {
  double weight = 1;            ///< The true weight, summed over flips, over the sampled one.
  double factor = 1;            ///< The part of `weight` that is in no cluster's FlipSums.
  double absolute_weight = 1;   ///< `weight` without the signs, for the average sign.
  int merons = 0;               ///< The number of clusters whose weight is 0.
  bool turned_light = false;    ///< Whether light loops have just brought the weight below ½.
  double action = 0;            ///< β ∂/∂β of ln(bond weights); in continuous time, the bonds.
  double action_curvature = 0;  ///< β² ∂²/∂β² of the same; in continuous time, minus the bonds.
  /// Weight times 2∫dτ ⟨Δ†(τ)Δ(0)⟩/V, where Δ lowers a site from full to empty (for spins, ±S⁻).
  double pair_integral = 0;
  Controls controls{};
  std::span<const std::uint64_t> bonds{};  ///< The number of bonds of each kind of the bond set.
  detail::MarkSums marks{};                ///< For the library's estimators, with Feature::marks.
  /// With Needs::bond_places, the bonds that `bonds` counts, in no particular order.
  std::span<const BondPlace> bond_places{};
  Needs needs{};  ///< Those of all estimators together, which the sampler has met.
  /// The measured sweeps before this one. With the seed and the stream it can seed random numbers
  /// that a restart repeats.
  std::uint64_t sweep = 0;
};

/// A straight move of a worm's head. The tail is at τ = 0.
struct HeadStep {
  Site tail = 0;
  Site site = 0;
  double from = 0;           ///< In [0, β].
  double to = 0;             ///< In [0, β]; it is 0 or β if the head reaches the time boundary.
  bool annihilates = false;  ///< Whether the head is the Δ and the tail the Δ†.
  /// Snapshot::pair_integral is the sum of `weight * |to - from|` over a sweep's steps. If the
  /// bonds of a TermModel change the signs of sites, only the weight has these changes undone.
  double weight = 0;
};

namespace detail {

struct FermionLoop;

/// Hides the estimators from the samplers.
class Observer {
 public:
  void cluster(const Cluster& cluster) { clusters({&cluster, 1}); }
  /// A sampler whose clusters are cheap saves calls by showing many at once.
  virtual void clusters(std::span<const Cluster> clusters) = 0;
  virtual void head(const HeadStep& step) = 0;
  virtual void mark_step(const MarkStep& step) = 0;
  virtual void fermion_loop(const FermionLoop& loop) = 0;
  virtual void configuration(const Snapshot& snapshot) = 0;

 protected:
  ~Observer() = default;
};

}  // namespace detail
}  // namespace meron
