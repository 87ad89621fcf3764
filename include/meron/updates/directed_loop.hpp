/// @file
/// The worm for one layer without signs, and any bonds that conserve particles: the directed loops
/// of O. F. Syljuåsen and A. W. Sandvik (cond-mat/0202316), with the field on the world lines.
///
/// A vertex weighs the sum over the kinds that fit it. While the head is at a vertex, one site i is
/// broken there, and three exits mend that: up and down along i, which leave a diagonal element,
/// and one along the other site, which leaves a hop. Let W be their elements.
///
/// Balance is skew, as in worm.hpp: each move has the flux of its reverse.
/// - Against the field the weight falls at the rate |μ_i|, so the head meets events at that rate,
///   F = |μ_i|/z_i on each link. An event is a vertex that is not there yet: F adds to the W of the
///   exit that runs along i with the field. A head that leaves by that exit removes the vertex with
///   probability F/(W + F).
/// - With those weights, the flux between the exits e and x, with y the third, is
///   (W_e + W_x - W_y)/2, but from 0 to min(W_e, W_x). It is symmetric, and what it leaves of W_e
///   turns round. Nothing turns round if the three weights obey the triangle inequality.
/// - A move to another site must also pass min(1, w'/w) of the Funnel, or the head turns round.
#pragma once

#include <algorithm>
#include <cstdint>

#include "meron/description/observer.hpp"
#include "meron/support/branchless.hpp"
#include "meron/support/random.hpp"
#include "meron/updates/charge_tracker.hpp"
#include "meron/updates/directed_loop_rates.hpp"

namespace meron::detail {

/// Runs worms, and leaves the kinds of the bonds to be redrawn. The head's own stretch stores the
/// occupation ahead of the head.
class DirectedLoop {
 public:
  /// If there is a `watcher`, it sees each step, with `share` as a factor of its weight.
  DirectedLoop(Worldlines& lines, const DirectedLoopRates& rates, ChargeTracker& charges,
               Random& random, Observer* watcher, double share)
      : lines_(&lines),
        rates_(&rates),
        charges_(&charges),
        random_(&random),
        links_(lines.graph().links().data()),
        watcher_(watcher),
        share_(share),
        sites_(lines.graph().sites()),
        period_(lines.time().period()) {}

  /// Opens a worm at τ = 0 on a random site, and runs it until it closes.
  void attempt() {
    Head head{.random = *random_};
    tail_ = head.random.below(sites_);
    centre_ = rates_->funnel.centre(tail_);
    head.side = lines_->graph().sublattice(tail_);
    head.clock = head.random.exponential();
    head.up = head.random.coin();
    leave_boundary(head, tail_);
    std::uint64_t steps = 2;
    while (advance(head)) ++steps;
    steps_ += steps;
    travel_ += head.travel;
    *random_ = head.random;
  }

  /// The work done so far.
  [[nodiscard]] std::uint64_t steps() const { return steps_; }
  /// The imaginary time that the heads travelled, reweighted and multiplied by `share`.
  [[nodiscard]] double travel() const { return travel_ * lines_->time().tick_length() * share_; }

 private:
  struct Head {
    Random random;  // a copy, which no store to the world lines can alias
    VertexId stretch = 0;
    unsigned side = 0;
    Tick tick = 0;
    bool up = false;
    bool annihilates = false;  // whether its site is full below it and empty above
    double clock = 0;          // the hazard that is left until an event
    int level = 0;             // in the funnel
    double travel = 0;

    [[nodiscard]] bool occupied_ahead() const { return annihilates != up; }
  };

  /// Moves to the next event or vertex, and through it. False when the worm has closed.
  [[gnu::always_inline]] bool advance(Head& head) {
    Worldlines& lines = *lines_;
    Vertex& stretch = lines[head.stretch];
    const VertexId end = select(head.up, stretch.above[head.side], head.stretch);
    const Tick end_tick = lines[end].tick;
    const Tick distance =
        select(head.up, std::min(wrapped_predecessor(end_tick), period_ - 1) + 1 - head.tick,
               head.tick - end_tick);
    const double field = rates_->field[stretch.site[head.side]];
    const double rate = positive_part(field * ((2 * int{head.occupied_ahead()}) - 1));
    if (const double hazard = rate * distance; head.clock >= hazard) {
      head.clock -= hazard;
    } else {
      const auto ticks = static_cast<Tick>(head.clock / rate);
      move(head, ticks);
      head.clock = head.random.exponential();
      if (ticks != 0 && ticks < distance && try_insert(head)) return true;
      stretch.flip(head.side);
      head.up = !head.up;
      return true;
    }
    move(head, distance);
    stretch.flip(head.side);
    if (end >= sites_) {
      pass(head, end);
      return true;
    }
    charges_->flip_at_boundary(head.occupied_ahead());
    if (end == tail_) return false;
    leave_boundary(head, end);
    return true;
  }

  [[gnu::always_inline]] void leave_boundary(Head& head, Site site) {
    head.stretch = head.up ? site : (*lines_)[site].below[head.side];
    head.tick = head.up ? 0 : period_;
    const bool occupied = (*lines_)[head.stretch].occupied(head.side);
    head.annihilates = occupied != head.up;
    charges_->flip_at_boundary(occupied);
  }

  [[gnu::always_inline]] void move(Head& head, Tick ticks) {
    const Tick from = head.tick;
    const double weight = rates_->funnel.inverse_weight(head.level);
    head.tick = select(head.up, from + ticks, from - ticks);
    head.travel += weight * ticks;
    if (watcher_ == nullptr) [[likely]] {
      return;
    }
    const auto time = [&](Tick tick) {
      return lines_->time().beta() * (static_cast<double>(tick) / period_);
    };
    watcher_->head({tail_, (*lines_)[head.stretch].site[head.side], time(from), time(head.tick),
                    head.annihilates, weight * share_});
  }

  /// If `crosses`, moves the head to the other site of a link. False if the funnel refuses.
  [[gnu::always_inline]] bool try_cross(Head& head, bool crosses, std::uint32_t link, Site other) {
    const int level = select(crosses, rates_->funnel.level(centre_, other), head.level);
    head.clock -= Funnel::level_step * std::max(level - head.level, 0);
    if (head.clock < 0) {
      head.clock = head.random.exponential();
      return false;
    }
    if (links_[link].crosses()) [[unlikely]] {
      const int forwards = head.annihilates != (head.side == 1) ? 2 : -2;
      charges_->carry(links_[link], int{crosses} * forwards);
    }
    head.side ^= unsigned{crosses};
    head.level = level;
    return true;
  }

  /// `rises` tells whether the exit with the field is the one upwards. Going up along the broken
  /// site gives it the occupation that it has below the head. Going up along the other site, whose
  /// occupation is `beside`, must do the same.
  static bool leaves_upwards(const Head& head, Exit exit, bool rises, bool beside) {
    return select(exit == Exit::across, unsigned{beside != head.annihilates},
                  unsigned{rises != (exit == Exit::against_field)}) != 0;
  }

  /// The head has flipped its leg of a bond.
  [[gnu::always_inline]] void pass(Head& head, VertexId id) {
    Worldlines& lines = *lines_;
    const Vertex& bond = lines[id];
    const bool hopped =
        bond.occupied(head.side) == lines[bond.below[head.side]].occupied(head.side);
    const bool beside = bond.occupied(head.side ^ unsigned{!hopped});
    const std::uint32_t end = select(hopped, rates_->end(bond.link(), head.side ^ 1),
                                     rates_->end(bond.link(), head.side));
    const bool rises = DirectedLoopRates::favours_particles(end) == head.annihilates;
    // The entrance is named after the exit that would turn the head round.
    const auto entrance = static_cast<Exit>(select(hopped, 2U, unsigned{head.up == rises}));
    const bool alike = beside == DirectedLoopRates::favours_particles(end);
    const Exit exit = rates_->exit(end, alike, entrance, head.random.bits());
    const bool crosses = hopped != (exit == Exit::across);
    if (!try_cross(head, crosses, bond.link(), bond.site[head.side ^ 1])) {
      head.up = !head.up;
      return;
    }
    head.up = leaves_upwards(head, exit, rises, beside);
    const VertexId below = select(head.side == 0, bond.below[0], bond.below[1]);
    head.stretch = select(head.up, id, below);
    if (exit != Exit::removing) return;
    head.stretch = below;
    lines.erase(id);
    lines[below].set_occupied(head.side, head.occupied_ahead());
  }

  /// At an event. False if the head must turn round.
  [[gnu::always_inline]] bool try_insert(Head& head) {
    Worldlines& lines = *lines_;
    const unsigned own = head.side;
    const Site site = lines[head.stretch].site[own];
    const auto neighbours = lines.graph().neighbours(site);
    if (neighbours.empty()) return false;
    const auto [neighbour, link] =
        neighbours[head.random.below(static_cast<std::uint32_t>(neighbours.size()))];
    Gap gap{link, head.tick, {}};
    gap.below[own] = head.stretch;
    gap.below[own ^ 1] = lines.find(neighbour, own ^ 1, head.tick);
    const Vertex& other = lines[gap.below[own ^ 1]];
    if (other.tick == head.tick) return false;
    const bool beside = other.occupied(own ^ 1);
    const bool rises = !head.up;  // events happen against the field
    const Exit exit = rates_->exit(rates_->end(link, own), beside == head.occupied_ahead(),
                                   Exit::with_field, head.random.bits());
    if (exit == Exit::with_field || !try_cross(head, exit == Exit::across, link, neighbour))
      return false;
    const VertexId bond = lines.insert(gap);
    lines[select(head.up, head.stretch, bond)].flip(own);
    head.up = leaves_upwards(head, exit, rises, beside);
    head.stretch = select(head.up, bond, gap.below[head.side]);
    return true;
  }

  Worldlines* lines_;
  const DirectedLoopRates* rates_;
  ChargeTracker* charges_;
  Random* random_;
  const Link* links_;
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
