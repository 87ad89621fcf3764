/// @file
/// What the samplers of loops show to the estimator of the Green function.
#pragma once

#include <array>

#include "meron/clusters/loop_sum.hpp"
#include "meron/description/cluster_weight.hpp"
#include "meron/description/observer.hpp"
#include "meron/worldlines/marked_bonds.hpp"

namespace meron::detail {

/// The sums over the points of a loop, or of a part of one.
struct LoopTotals {
  std::array<double, 2 + WideLoopSum::extra_words> words{};  ///< Those of the ClusterAction.
  int sign = 1;  ///< Minus the product of the points' signs, which for a whole loop is σ.
};

/// The marked loop during a move of the worm's head.
class OpenLoop {
 public:
  struct Sums {
    LoopTotals whole;
    LoopTotals arc;  ///< In the loop's direction, from the tail at τ = 0⁺ to the head's stretch.
    ScaledWeight sampled;  ///< As in FermionLoop, were the loop closed.
  };

  HeadStep step;  ///< Its weight makes up for the moves that are not shown.
  /// Asks the loop index, which takes longer than the move.
  [[nodiscard]] virtual Sums sums() const = 0;

 protected:
  ~OpenLoop() = default;
};

/// A closed loop of the measured configuration, or the `open` one. It is valid during one call.
struct FermionLoop {
  const Worldlines* lines = nullptr;
  const ClusterAction* action = nullptr;  ///< None for one layer without an on-site energy.
  /// The worms per site and sweep, times the share of their moves that is shown; 0 if none is.
  double worms_shown = 0;
  const OpenLoop* open = nullptr;  ///< If there is one, nothing below is set.

  VertexId start = 0;                  ///< As for walk_loop.
  const MarkedBonds* marks = nullptr;  ///< If the loop may pass pairs of marks.
  double weight = 1;                   ///< As FlipSums::weight.
  LoopTotals whole{};
  ScaledWeight sampled{1};  ///< The weight f with which it was sampled, over e^{-A*}.
};

}  // namespace meron::detail
