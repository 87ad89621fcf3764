/// @file
/// The plan and the sampler for one layer without signs and without an on-site energy.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <memory>
#include <numeric>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "meron/one_pass/contact_control.hpp"
#include "meron/one_pass/cut_pairs.hpp"
#include "meron/one_pass/pass_view.hpp"
#include "meron/samplers/cluster_plan.hpp"

namespace meron::detail {

inline bool has_frozen_bonds(const BondKinds& kinds, const BondWeights& weights) {
  for (const unsigned kind : weights.used()) {
    if (kinds[kind].group[0] == 15) return true;
  }
  return false;
}

/// Whether each configuration with a Δ† and a Δ comes from cutting a closed one. Any loop can be
/// closed, and so can any cluster whose bonds all fit one filling.
inline bool one_pass_gives_pairs(const Facts& facts) {
  if (facts.system.fermionic || !facts.kinds.conserves_particles() ||
      facts.bonds.has_negative_elements()) {
    return false;
  }
  return !has_frozen_bonds(facts.kinds, facts.rates) || facts.bonds.fits(0) || facts.bonds.fits(1);
}

inline bool prefers_one_pass(const Facts& facts) {
  const System& system = facts.system;
  const OwnParts& parts = facts.request.own_parts;
  const bool lacks_pairs = system.needs.pair_integral && !system.fermionic &&
                           facts.kinds.conserves_particles() && !one_pass_gives_pairs(facts);
  return !lacks_pairs && !system.follows_head && !system.needs.fermion_loops &&
         !facts.needs_worms() && !has_sector_options(facts.settings) && parts.loops == nullptr &&
         parts.merons == nullptr;
}

struct OnePassPlan : MethodPlan {
  BondKinds kinds;
  BondWeights weights;
  bool counts_contacts = false;
  bool can_freeze = false;
};

/// @throws InputError
inline std::shared_ptr<MethodPlan> plan_one_pass(const Facts& facts, System system) {
  const double bonds = facts.rates.expected_bonds();
  if (!facts.bonds.is_ergodic()) {
    refuse_unreachable(facts.bonds.frustrated_cycle(),
                       facts.needs_worms() && facts.kinds.conserves_particles());
  }
  reserve(system, bonds, Mixing::loops);
  require_resolution(system, bonds);
  judge_meron_signs(system, facts.bonds);
  system.has_pairs = one_pass_gives_pairs(facts);
  system.plan.sampler = "one pass in time order, and flips of all clusters";
  if (!system.graph.bipartite()) system.plan.sampler += without_staggering;
  const std::string doubt = freezing_by_frustration(facts.kinds, system);
  if (!doubt.empty()) system.plan.warnings.push_back(doubt);
  // On a small lattice the control is not worth its time.
  const bool contacts = facts.all_horizontal && bonds > 3000;
  return std::make_shared<OnePassPlan>(
      OnePassPlan{{std::move(system), bonds}, facts.kinds, facts.rates, contacts, !doubt.empty()});
}

class OnePassSampler final : public Sampler {
 public:
  OnePassSampler(const OnePassPlan& plan, Random random)
      : plan_(plan),
        graph_(plan.system.graph),
        time_(plan.system.beta()),
        random_(random),
        places_(graph_, plan.weights),
        rules_(plan.kinds, places_, plan.system.needs.bond_places ? Keep::all : Keep::needed),
        pass_(graph_, places_, time_),
        view_(pass_, places_, plan.system),
        state_{std::vector<std::uint8_t>(graph_.sites())} {
    // From fillings of their own, chains that freeze disagree.
    for (Site site = 0; site < graph_.sites(); ++site) {
      state_.at_zero[site] = plan.can_freeze ? random_.coin() : graph_.side(site) == 0;
    }
  }

  void warm_up(std::uint64_t step) override {
    const ContactControl::Terms terms = run_pass();
    const std::array values{bonds(), terms.windings * terms.windings,
                            terms.windings * (terms.winding_squares - typical_[3]),
                            terms.winding_squares};
    for (std::size_t k = 0; k < values.size(); ++k) {  // It forgets the first sweeps.
      typical_[k] += (values[k] - typical_[k]) * 4 / (static_cast<double>(step) + 4);
    }
    if (lines_) draw_lines();
  }

  void sweep(Observer& observer) override {
    const ContactControl::Terms terms = run_pass();
    view_.show_clusters(state_, observer);
    const auto counts = pass_.counts();
    const std::vector<std::uint64_t> own_counts(counts.begin(), counts.end());
    Snapshot snapshot{.action = bonds(), .action_curvature = -bonds(), .bonds = own_counts};
    // A control term: with more candidates than usual there are more bonds, in proportion.
    if (const double usual = time_.beta() * places_.rate(); usual > 1) {
      snapshot.controls.action =
          typical_[0] * (1 - (static_cast<double>(pass_.candidates()) / usual));
    }
    if (plan_.system.needs.bond_places) snapshot.bond_places = view_.bond_places();
    snapshot.controls.pair_integral = terms.lengths;
    if (typical_[1] > 0)
      snapshot.controls.charge_squared = -typical_[2] / typical_[1] * terms.windings / 4;
    if (plan_.system.has_pairs) snapshot.pair_integral = pair_integral();
    observer.configuration(snapshot);
    if (lines_) draw_lines();
  }

  void serialize(Archive& archive) override {
    std::vector<std::array<std::uint32_t, 2>> changes;
    changes.reserve(state_.changes.size());
    for (const PassEvent& change : state_.changes) changes.push_back({change.tick, change.what});
    archive(random_, state_.at_zero, changes, typical_, pairs_, sweeps_to_pairs_);
    if (!archive.loading()) return;
    state_.changes.clear();
    for (const auto [tick, what] : changes) state_.changes.push_back({tick, what, 0});
    Archive::expect(is_possible(), "its world lines do not fit the bonds");
    if (lines_) draw_lines();
  }

  /// The sampler keeps no bonds, so these are the ones that the next sweep will draw.
  [[nodiscard]] const Worldlines& worldlines() const override {
    return lines_ ? *lines_ : draw_lines();
  }

 private:
  using Keep = PassRules::Keep;

  /// The terms are 0 unless the plan counts contacts.
  ContactControl::Terms run_pass() {
    pass_.run(state_, rules_, random_, plan_.counts_contacts ? ContactControl::cuts : 1);
    if (!plan_.counts_contacts) return {};
    return contacts_(pass_, graph_, plan_.weights, time_);
  }

  [[nodiscard]] double bonds() const {
    return static_cast<double>(
        std::accumulate(pass_.counts().begin(), pass_.counts().end(), std::uint64_t{0}));
  }

  /// With frozen bonds it costs several sweeps, so on a large lattice a value stands for several.
  double pair_integral() {
    const double scale = std::pow(time_.tick_length(), 2) / (time_.beta() * graph_.sites());
    if (!has_frozen_bonds(plan_.kinds, plan_.weights)) {
      double squares = 0;
      for (std::uint32_t loop = 0; loop < pass_.clusters(); ++loop) {
        squares += std::pow(static_cast<double>(pass_.ticks(loop)), 2);
      }
      return scale * squares;
    }
    if (sweeps_to_pairs_-- > 0) return pairs_;
    sweeps_to_pairs_ = static_cast<std::uint32_t>(std::min(plan_.bonds / 200, 15.0));
    Occupations copy = state_;
    pass_.run(copy, PassRules(plan_.kinds, places_, Keep::cut), random_);
    return pairs_ = scale * squares_of_cut_classes(pass_, plan_.kinds, random_);
  }

  [[nodiscard]] bool is_possible() const {
    std::vector<std::uint8_t> now = state_.at_zero;
    if (now.size() != graph_.sites() || std::ranges::max(now) > 1) return false;
    Tick last = 0;
    for (const auto [tick, what, u] : state_.changes) {
      if (tick < last || tick >= time_.period() || what / 4 >= places_.nowhere()) return false;
      const PassPlace& place = places_.data()[what / 4];
      const unsigned row = place.table + now[place.a] + (2U * now[place.b]) + (4 * (what & 3));
      if (rules_.draw(row, 0).kind == PassRule::no_kind) return false;
      now[place.a] ^= what & 1;
      now[place.b] ^= (what >> 1) & 1;
      last = tick;
    }
    return now == state_.at_zero;
  }

  const Worldlines& draw_lines() const {
    Occupations copy = state_;
    Random random = random_;
    ClusterPass pass(graph_, places_, time_);
    pass.run(copy, PassRules(plan_.kinds, places_, Keep::all), random);
    PassView(pass, places_, plan_.system).copy_to(lines_.emplace(graph_, time_), state_);
    return *lines_;
  }

  const OnePassPlan& plan_;
  Graph graph_;
  TimeAxis time_;
  Random random_;
  PassPlaces places_;
  PassRules rules_;
  ClusterPass pass_;
  PassView view_;
  ContactControl contacts_;
  Occupations state_;
  // Means of the warm-up: the bonds; the control of Σ W² times itself and times Σ W²; and Σ W².
  std::array<double, 4> typical_{};
  double pairs_ = 0;
  std::uint32_t sweeps_to_pairs_ = 0;
  mutable std::optional<Worldlines> lines_;  // once asked for, they follow the chain
};

}  // namespace meron::detail
