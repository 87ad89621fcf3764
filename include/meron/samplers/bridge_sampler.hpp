/// @file
/// The paper's algorithm in a field: bond sweeps with bridges, and loops found by tracing.
#pragma once

#include <cstdint>

#include "meron/samplers/loop_chain.hpp"
#include "meron/samplers/sampler.hpp"
#include "meron/updates/bridge.hpp"

namespace meron::detail {

class BridgeSampler final : public Sampler {
 public:
  BridgeSampler(const LoopPlan& plan, Random random) : chain_(plan, random), moves_(chain_) {}

  void warm_up(std::uint64_t step) override {
    update(nullptr);
    chain_.tune_floor(step);
    moves_.tune(step);
  }

  void sweep(Observer& observer) override { observer.configuration(update(&observer)); }
  void serialize(Archive& archive) override { archive(chain_, moves_); }

  [[nodiscard]] const Worldlines& worldlines() const override { return chain_.lines; }

 private:
  Snapshot update(Observer* observer) {
    moves_.forget_loops();
    chain_.flip_loops([this](VertexId start, const LoopTally& tally, Orientation) {
      moves_.add_loop(start, tally);
    });
    chain_.sweep_bonds(chain_.lines, chain_.random, moves_);
    return chain_.flip_and_measure(observer, moves_.log_sectors());
  }

  LoopChain chain_;
  BridgeMoves moves_;
};

}  // namespace meron::detail
