/// @file
/// Shows the marked loop to the Green function at some moves of the worms.
#pragma once

#include "meron/description/fermion_loop.hpp"
#include "meron/samplers/loop_chain.hpp"
#include "meron/updates/move_sample.hpp"

namespace meron::detail {

/// For one sweep.
class OpenLoops final : public MoveSample, private OpenLoop {
 public:
  OpenLoops(LoopChain& chain, WeightedLoopMoves& moves, Observer& observer)
      : MoveSample(chain.random), chain_(&chain), moves_(&moves), observer_(&observer) {}

  void see(const HeadStep& move, VertexId stretch) override {
    step = move;
    step.weight *= stride;
    stretch_ = stretch;
    observer_->fermion_loop(
        {&chain_->lines, &chain_->plan.model.action, chain_->worms_shown, this});
  }

 private:
  [[nodiscard]] Sums sums() const override {
    const LoopWeight& weight = chain_->weight;
    const unsigned side = chain_->lines.graph().sublattice(step.site);
    const auto [whole, arc] = moves_->cut(chain_->points, step.tail, stretch_, side);
    return {{weight.words(whole), whole.sign()},
            {weight.words(arc), arc.sign()},
            weight.sampled(whole, weight.g(whole), chain_->merons) *
                weight.charge_weight(whole.field())};
  }

  LoopChain* chain_;
  WeightedLoopMoves* moves_;
  Observer* observer_;
  VertexId stretch_ = 0;
};

}  // namespace meron::detail
