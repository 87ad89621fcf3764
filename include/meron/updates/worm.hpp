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
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <utility>
#include <vector>

#include "meron/models/loop_model.hpp"
#include "meron/models/observer.hpp"
#include "meron/support/compact_table.hpp"
#include "meron/support/random.hpp"
#include "meron/updates/loop_moves.hpp"

namespace meron::detail {

/// The rates of the worm's events.
struct WormRates {
  CompactTable uphill;     ///< Per site: 2m_i per tick.
  CompactTable drive;      ///< Per site: m_i/z_i.
  CompactTable bond_rate;  ///< Per link: r.
  /// By the occupation that the head flips: the largest probability to remove a bond.
  std::array<double, 2> removal_bound{};
  std::array<double, 2> removal_hazard{};  ///< -ln(1 - removal_bound)

  WormRates(const Worldlines& lines, const LoopModel& model) {
    const Graph& graph = lines.graph();
    std::vector<double> rates;
    for (const Link& link : graph.links()) rates.push_back(model.rate * link.coupling);
    std::vector<double> uphills;
    std::vector<double> drives;
    for (Site site = 0; site < graph.sites(); ++site) {
      const double m = model.layers * model.mu[site] / 2;
      const auto neighbours = graph.neighbours(site);
      uphills.push_back(2 * m * lines.time().tick_length());
      drives.push_back(m / std::max(1.0, static_cast<double>(neighbours.size())));
      for (const Neighbour& neighbour : neighbours) {
        double& bound = removal_bound[m < 0 ? 1 : 0];
        const double rate = rates[neighbour.link];
        if (rate > 0) bound = std::max(bound, std::min(1.0, std::abs(drives.back()) / rate));
      }
    }
    uphill = CompactTable(std::move(uphills));
    drive = CompactTable(std::move(drives));
    bond_rate = CompactTable(std::move(rates));
    removal_hazard = {-std::log1p(-removal_bound[0]), -std::log1p(-removal_bound[1])};
  }
};

/// Runs worms. `Arrival` is called with the tail's site and the marked loop's g whenever the head
/// reaches the tail. The head's own stretch stores the charge ahead of the head.
template <class Moves, class Arrival>
class Worm {
 public:
  /// If there is a `watcher`, it sees each step, with `share` as a factor of its weight.
  Worm(Worldlines& lines, const WormRates& rates, Moves& moves, Random& random, Arrival arrival,
       Observer* watcher, double share)
      : lines_(&lines),
        rates_(&rates),
        moves_(&moves),
        random_(&random),
        arrival_(arrival),
        watcher_(watcher),
        share_(share),
        sites_(lines.graph().sites()),
        period_(lines.time().period()) {}

  /// One attempt to open a worm, which then runs until it closes.
  void attempt() {
    tail_ = random_->below(sites_);
    steps_ += 2;
    if (!moves_->try_open(tail_)) return;
    const unsigned side = lines_->graph().sublattice(tail_);
    Head head{tail_, side, 0, random_->exponential()};
    bool open = true;
    if (random_->coin()) {
      head.stretch = (*lines_)[tail_].below[side];
      head.tick = period_;
      open = advance<false>(head);
    }
    while (open) open = advance<true>(head) && advance<false>(head);
    steps_ += head.steps;
  }

  /// The work done so far.
  [[nodiscard]] std::uint64_t steps() const { return steps_; }
  /// The imaginary time that the heads travelled, reweighted and multiplied by `share`.
  [[nodiscard]] double travel() const { return travel_ * lines_->time().tick_length() * share_; }

 private:
  struct Head {
    VertexId stretch;
    unsigned side;
    Tick tick;
    double clock;  // the hazard that is left until the next event or attempt at a removal
    std::uint64_t travel = 0;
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
      const Tick end_tick = Up && end < sites_ ? period_ : lines[end].tick;
      const Tick distance = Up ? end_tick - head.tick : head.tick - end_tick;
      const bool occupied = stretch.occupied(head.side);
      const double slope = rates_->uphill[stretch.site[head.side]];
      const double rate = ((occupied ? slope : -slope) + std::abs(slope)) / 2;
      const double hazard = rate * distance;
      if (head.clock < hazard) {
        const auto ticks = static_cast<Tick>(head.clock / rate);
        move<Up>(head, ticks, occupied);
        head.clock = random_->exponential();
        if (ticks != 0 && ticks < distance && try_hop<Up>(head, occupied)) continue;
        lines[head.stretch].flip(head.side);
        return true;
      }
      head.clock -= hazard;
      move<Up>(head, distance, occupied);
      stretch.flip(head.side);
      if (end < sites_) {
        if (end == tail_ && try_close(head)) return false;
        head.stretch = Up ? end : lines[end].below[head.side];
        head.tick = Up ? 0 : period_;
        continue;
      }
      if ((head.clock -= rates_->removal_hazard[occupied]) < 0) {
        head.clock = random_->exponential();
        if (try_remove<Up>(head, end, occupied)) continue;
      }
      head.side ^= 1;
      head.stretch = Up ? lines[end].below[head.side] : end;
      return true;
    }
  }

  template <bool Up>
  [[gnu::always_inline]] void move(Head& head, Tick ticks, bool occupied) {
    const Tick from = head.tick;
    head.tick = Up ? from + ticks : from - ticks;
    head.travel += ticks;
    if (watcher_ != nullptr) [[unlikely]] {
      // Going up, a head that leaves a full site behind has an empty one above it.
      report((*lines_)[head.stretch].site[head.side], from, head.tick, occupied != Up);
    }
  }

  [[gnu::noinline]] void report(Site site, Tick from, Tick to, bool annihilates) {
    const auto time = [&](Tick tick) {
      return lines_->time().beta() * (static_cast<double>(tick) / period_);
    };
    watcher_->head(
        {tail_, site, time(from), time(to), annihilates, share_ * moves_->unmarked_weight()});
  }

  /// Call this before the weight of the unmarked loops may change.
  void settle_travel(Head& head) {
    travel_ += moves_->unmarked_weight() *
               static_cast<double>(static_cast<std::int64_t>(std::exchange(head.travel, 0)));
  }

  [[gnu::always_inline]] bool try_close(Head& head) {
    settle_travel(head);
    const double g = moves_->marked_weight(tail_);
    arrival_(tail_, g);
    return moves_->try_close(g);
  }

  template <bool Up>
  [[gnu::always_inline]] bool try_hop(Head& head, bool occupied) {
    Worldlines& lines = *lines_;
    const Site site = lines[head.stretch].site[head.side];
    const auto neighbours = lines.graph().neighbours(site);
    if (neighbours.empty()) return false;
    const Neighbour neighbour =
        neighbours[random_->below(static_cast<std::uint32_t>(neighbours.size()))];
    const unsigned other = head.side ^ 1;
    const VertexId beside = lines.find(neighbour.site, other, head.tick);
    if (lines[beside].occupied(other) != occupied || lines[beside].tick == head.tick) return false;
    const double u = random_->uniform() * std::max(1.0, std::abs(rates_->drive[site]) /
                                                            rates_->bond_rate[neighbour.link]);
    if (!(u < 1)) return false;
    Gap gap{neighbour.link, head.tick, {}};
    gap.below[head.side] = head.stretch;
    gap.below[other] = beside;
    settle_travel(head);
    if (!moves_->worm_insert(gap, {Up ? 0U : 1U, other}, u)) return false;
    const VertexId bond = lines[beside].above[other];
    lines[Up ? head.stretch : bond].flip(head.side);
    head.side = random_->coin();
    head.stretch = Up ? bond : gap.below[head.side];
    return true;
  }

  template <bool Up>
  [[gnu::always_inline]] bool try_remove(Head& head, VertexId id, bool occupied) {
    Worldlines& lines = *lines_;
    const Vertex& bond = lines[id];
    // Beyond the bond, the charge that the head flips is on one of the two sites.
    const unsigned target = lines[Up ? id : bond.below[0]].occupied(0) == occupied ? 0 : 1;
    const double drive = rates_->drive[bond.site[target]];
    const double chance =
        std::min(1.0, (occupied ? -drive : drive) / rates_->bond_rate[bond.link()]);
    const double u = random_->uniform() * rates_->removal_bound[occupied];
    if (u >= chance) return false;
    const VertexId stretch = bond.below[target];
    settle_travel(head);
    if (!moves_->worm_erase(id, {target ^ 1, Up ? 1U : 0U}, u / chance)) return false;
    lines[stretch].set_occupied(target, occupied);
    head.stretch = stretch;
    head.side = target;
    return true;
  }

  Worldlines* lines_;
  const WormRates* rates_;
  Moves* moves_;
  Random* random_;
  Arrival arrival_;
  Observer* watcher_;
  double share_;
  Site sites_;
  Tick period_;
  Site tail_ = 0;
  std::uint64_t steps_ = 0;
  double travel_ = 0;
};

}  // namespace meron::detail
