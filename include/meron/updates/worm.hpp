/// @file
/// The worm: a Δ† and a Δ on one marked loop, which counts g = 1.
///
/// The head follows its loop and flips the charge q ahead of it. Let m_i = N μ_i/2, let z_i be the
/// number of links of site i and r the rate of a link's bonds.
///
/// Balance is skew: each move has the same flux as its reverse with the head turned round.
/// - Against the field the weight falls at the rate 2|m_i|, so the head meets events at that rate.
///   With the field it meets none.
/// - At an event it picks a link. If the charge there is q too, it adds a bond behind itself with
///   probability min(1, z_i r/|m_i|) min(1, R), and goes on along either site. Else it turns round.
///   The flux into each exit is min(|m_i|/z_i, r) min(1, R).
/// - The reverse removes the bond and goes on along site i, with the field of that site. Its
///   probability min(1, |m_i|/(z_i r)) min(1, 1/R), times the bond's weight r R, is the same flux.
/// - Otherwise the head takes the corner, which is its own reverse.
/// - A move to another site must also pass min(1, w'/w) of the Funnel, or the head turns round.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>

#include "meron/description/observer.hpp"
#include "meron/support/random.hpp"
#include "meron/updates/charge_tracker.hpp"
#include "meron/updates/loop_moves.hpp"
#include "meron/updates/worm_rates.hpp"

namespace meron::detail {

/// Runs worms. `Arrival` is called with the tail's site whenever the head reaches it on a light
/// loop. The head's own stretch stores the charge ahead of the head.
template <class Moves, class Arrival>
class Worm {
 public:
  /// If there is a `watcher`, it sees each step, with `share` as a factor of its weight.
  template <class Chain>
  Worm(Chain& chain, const WormRates& rates, Moves& moves, Arrival arrival, Observer* watcher,
       double share)
      : lines_(&chain.lines),
        points_(&chain.points),
        charges_(&chain.charges),
        random_(&chain.random),
        rates_(&rates),
        moves_(&moves),
        arrival_(arrival),
        watcher_(watcher),
        share_(share),
        sites_(chain.lines.graph().sites()),
        period_(chain.lines.time().period()) {}

  /// One attempt to open a worm, which then runs until it closes.
  void attempt() {
    tail_ = random_->below(sites_);
    steps_ += 2;
    if (!moves_->try_open(tail_)) return;
    centre_ = rates_->funnel.centre(tail_);
    Head head{.side = lines_->graph().sublattice(tail_), .clock = random_->exponential()};
    bool up = random_->coin();
    leave_boundary(head, tail_, up);
    while ((!up || advance<true>(head)) && advance<false>(head)) up = true;
    steps_ += head.steps;
  }

  /// The work done so far.
  [[nodiscard]] std::uint64_t steps() const { return steps_; }
  /// The imaginary time that the heads travelled, reweighted and multiplied by `share`.
  [[nodiscard]] double travel() const { return travel_ * lines_->time().tick_length() * share_; }

 private:
  struct Head {
    VertexId stretch = 0;
    unsigned side = 0;
    Tick tick = 0;
    bool annihilates = false;  // a head that goes up and fills the site behind itself is a Δ
    double clock = 0;          // the hazard that is left until anything but a plain step happens
    int level = 0;             // in the funnel
    double travel = 0;
    std::uint64_t steps = 0;
  };

  /// Moves on in one direction of time. True when the head has turned, false when it has closed.
  template <bool Up>
  [[gnu::always_inline]] bool advance(Head& head) {
    Worldlines& lines = *lines_;
    for (;;) {
      ++head.steps;
      Vertex& stretch = lines[head.stretch];
      const VertexId end = Up ? stretch.above[head.side] : head.stretch;
      const Vertex& vertex = lines[end];
      const Tick distance = Up ? std::min(vertex.tick - 1, period_ - 1) + 1 - head.tick  //
                               : head.tick - vertex.tick;
      const bool occupied = head.annihilates != Up;
      const double rate = rates_->uphill[occupied][stretch.site[head.side]];
      const double hazard = rate * distance;
      if (head.clock < hazard) {
        const auto ticks = static_cast<Tick>(head.clock / rate);
        move<Up>(head, ticks);
        head.clock = random_->exponential();
        if (ticks != 0 && ticks < distance && try_hop<Up>(head, occupied)) continue;
        lines[head.stretch].flip(head.side);
        return true;
      }
      head.clock -= hazard;
      move<Up>(head, distance);
      stretch.flip(head.side);
      if (end < sites_) {
        charges_->flip_at_boundary(occupied);
        if (end == tail_ && try_close(head)) return false;
        leave_boundary(head, end, Up);
        continue;
      }
      const int level = rates_->funnel.level(centre_, vertex.site[head.side ^ 1]);
      const bool may_cross = may_climb(head, level);
      if (!survives(head, rates_->removal_hazard[occupied]) &&
          try_remove<Up>(head, end, occupied, may_cross, level)) {
        continue;
      }
      if (!may_cross) return true;
      cross_if(true, head, vertex.link(), level);
      head.stretch = Up ? vertex.below[head.side] : end;
      return true;
    }
  }

  [[gnu::always_inline]] void leave_boundary(Head& head, Site site, bool up) {
    head.stretch = up ? site : (*lines_)[site].below[head.side];
    head.tick = up ? 0 : period_;
    const bool occupied = (*lines_)[head.stretch].occupied(head.side);
    head.annihilates = occupied != up;
    charges_->flip_at_boundary(occupied);
  }

  /// True with probability e^{-hazard}. The clock has no memory, so one draw serves many tests.
  [[gnu::always_inline]] bool survives(Head& head, double hazard) {
    head.clock -= hazard;
    if (head.clock >= 0) return true;
    head.clock = random_->exponential();
    return false;
  }

  /// True with probability min(1, w'/w) for a move to this level of the funnel.
  [[gnu::always_inline]] bool may_climb(Head& head, int level) {
    return survives(head, Funnel::level_step * std::max(level - head.level, 0));
  }

  /// Changes to the other site of a link. `crosses` may be a coin toss, so it takes no branch.
  [[gnu::always_inline]] void cross_if(bool crosses, Head& head, std::uint32_t link, int level) {
    if (points_->crosses(link)) [[unlikely]] {
      const int forwards = int{head.annihilates} ^ static_cast<int>(head.side);
      charges_->carry(lines_->graph().links()[link], int{crosses} * ((4 * forwards) - 2));
    }
    head.side ^= unsigned{crosses};
    head.level += (level - head.level) * int{crosses};
  }

  template <bool Up>
  [[gnu::always_inline]] void move(Head& head, Tick ticks) {
    const Tick from = head.tick;
    const double weight = rates_->funnel.inverse_weight(head.level);
    head.tick = Up ? from + ticks : from - ticks;
    head.travel += weight * ticks;
    if (watcher_ != nullptr) [[unlikely]] {
      report((*lines_)[head.stretch].site[head.side], from, head.tick, head.annihilates, weight);
    }
  }

  [[gnu::noinline]] void report(Site site, Tick from, Tick to, bool annihilates, double weight) {
    const auto time = [&](Tick tick) {
      return lines_->time().beta() * (static_cast<double>(tick) / period_);
    };
    weight *= share_ * moves_->unmarked_weight();
    watcher_->head({tail_, site, time(from), time(to), annihilates, weight});
  }

  /// Call this before the weight of the unmarked loops may change.
  [[gnu::always_inline]] void settle_travel(Head& head) {
    travel_ += moves_->unmarked_weight() * std::exchange(head.travel, 0);
  }

  [[gnu::always_inline]] bool try_close(Head& head) {
    settle_travel(head);
    return moves_->try_close(tail_, [this] { arrival_(tail_); });
  }

  template <bool Up>
  [[gnu::always_inline]] bool try_hop(Head& head, bool occupied) {
    Worldlines& lines = *lines_;
    const Site site = lines[head.stretch].site[head.side];
    const auto neighbours = lines.graph().neighbours(site);
    if (neighbours.empty()) return false;
    const auto [neighbour, link] =
        neighbours[random_->below(static_cast<std::uint32_t>(neighbours.size()))];
    const unsigned other = head.side ^ 1;
    const VertexId beside = lines.find(neighbour, other, head.tick);
    if (lines[beside].occupied(other) != occupied || lines[beside].tick == head.tick) return false;
    const double u = random_->uniform() * std::max(1.0, std::abs(rates_->drive(link, head.side)));
    const bool crosses = random_->coin();
    const int level = rates_->funnel.level(centre_, neighbour);
    // Level 0 is never a climb, so a head that stays on its site passes.
    if (!(u < 1) || !may_climb(head, level * int{crosses})) return false;
    const VertexId swap = (head.stretch ^ beside) * head.side;  // puts the even site first
    const Gap gap{link, head.tick, {head.stretch ^ swap, beside ^ swap}};
    settle_travel(head);
    if (!moves_->worm_insert(gap, {Up ? 0U : 1U, other}, u)) return false;
    const VertexId bond = lines[beside].above[other];
    lines[Up ? head.stretch : bond].flip(head.side);
    cross_if(crosses, head, link, level);
    head.stretch = Up ? bond : gap.below[head.side];
    return true;
  }

  template <bool Up>
  [[gnu::always_inline]] bool try_remove(Head& head, VertexId id, bool occupied, bool may_cross,
                                         int level) {
    Worldlines& lines = *lines_;
    const Vertex& bond = lines[id];
    // Beyond the bond, the charge that the head flips is on one of the two sites.
    const unsigned target = lines[Up ? id : bond.below[0]].occupied(0) == occupied ? 0 : 1;
    const std::uint32_t link = bond.link();
    const double drive = rates_->drive(link, target);
    const double chance = std::min(1.0, occupied ? -drive : drive);
    const double u = random_->uniform() * rates_->removal_bound[occupied];
    if (u >= chance || (!may_cross && target != head.side)) return false;
    const VertexId stretch = bond.below[target];
    settle_travel(head);
    if (!moves_->worm_erase(id, {target ^ 1, Up ? 1U : 0U}, u / chance)) return false;
    lines[stretch].set_occupied(target, occupied);
    cross_if(target != head.side, head, link, level);
    head.stretch = stretch;
    return true;
  }

  Worldlines* lines_;
  const LoopPoints* points_;
  ChargeTracker* charges_;
  Random* random_;
  const WormRates* rates_;
  Moves* moves_;
  Arrival arrival_;
  Observer* watcher_;
  double share_;
  Site sites_;
  Tick period_;
  Site tail_ = 0;
  std::uint32_t centre_ = 0;
  std::uint64_t steps_ = 0;
  double travel_ = 0;
};

}  // namespace meron::detail
