/// @file
/// The search for a counter-example to the meron conditions.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "meron/merons/bond_sequence.hpp"
#include "meron/merons/conditions.hpp"
#include "meron/merons/patches.hpp"

namespace meron::detail {

/// Tries all sequences of bonds on one patch, by length, and each with all flips of its clusters.
class ConditionSearch {
 public:
  ConditionSearch(const BondKinds& kinds, const Graph& graph, const Patch& patch)
      : sites_(sites_of(graph, patch)), sequence_(kinds, sites_) {
    const auto local = [&](Site site) {
      return static_cast<unsigned>(std::ranges::find(sites_, site) - sites_.begin());
    };
    for (unsigned kind = 0; kind < kinds.size(); ++kind) {
      const Bond& bond = kinds.bond(kind);
      if (bond.weight == 0 || kinds.is_identity(kind)) continue;
      for (const std::uint32_t index : patch) {
        const Link& link = graph.links()[index];
        if (!bond.on_link_type(link.type) || link.coupling == 0) continue;
        alphabet_.push_back({kind, local(link.a), local(link.b), link.sign < 0 ? 1U : 0U});
      }
      for (const Site site : sites_) {
        if (bond.on_sublattice(graph.sublattice(site)))
          alphabet_.push_back({kind, local(site), local(site), 0});
      }
    }
  }
  ConditionSearch(const ConditionSearch&) = delete;
  ConditionSearch& operator=(const ConditionSearch&) = delete;
  ~ConditionSearch() = default;

  /// Adds to `check`, which has not failed yet.
  void run(MeronCheck& check, std::uint64_t configurations) {
    work_left_ = configurations;
    for (std::size_t length = 1; length <= BondSequence::max_bonds; ++length) {
      if (extend(check, length, 0, 0)) continue;
      check.bonds = std::min(check.bonds, length - 1);
      return;
    }
  }

 private:
  using Mask = BondSequence::Mask;

  static std::vector<Site> sites_of(const Graph& graph, const Patch& patch) {
    std::vector<Site> sites;
    const auto add = [&](Site site) {
      if (std::ranges::count(sites, site) == 0) sites.push_back(site);
    };
    for (const std::uint32_t link : patch) {
      add(graph.links()[link].a);
      add(graph.links()[link].b);
    }
    for (Site site = 0; patch.empty() && site < std::min<Site>(graph.sites(), 2); ++site) add(site);
    std::ranges::sort(sites);
    return sites;
  }

  /// Time is periodic, and bonds without a common site commute. So a sequence may start with its
  /// lowest letter, and have such neighbours in order. False ends the search.
  bool extend(MeronCheck& check, std::size_t length, std::size_t lowest, std::size_t last) {
    if (bonds_.size() == length) return examine(check);
    for (std::size_t letter = lowest; letter < alphabet_.size(); ++letter) {
      if (letter < last && !touch(alphabet_[letter], alphabet_[last])) continue;
      bonds_.push_back(alphabet_[letter]);
      if (!extend(check, length, bonds_.size() == 1 ? letter : lowest, letter)) return false;
      bonds_.pop_back();
    }
    return true;
  }

  static bool touch(const PlacedBond& x, const PlacedBond& y) {
    return x.a == y.a || x.a == y.b || x.b == y.a || x.b == y.b;
  }

  bool examine(MeronCheck& check) {
    const Mask flips = sequence_.assign(bonds_) ? Mask{1} << sequence_.clusters() : 0;
    const std::uint64_t work = std::max<Mask>(flips, 1);
    if (work > work_left_) return false;
    work_left_ -= work;
    check.configurations += flips;

    signs_.resize(flips);
    int sum = 0;
    for (Mask mask = 0; mask < flips; ++mask) {
      sum += signs_[mask] = sequence_.sign(mask);
      const Mask one = mask & (~mask + 1);
      if (signs_[mask] * signs_[mask ^ one] == signs_[one] * signs_[0]) continue;
      const bool keeps = signs_[one] == signs_[0];
      return fail(check, MeronCheck::Failure::dependent_flips,
                  concat("meron condition 1 fails: flipping cluster ", BondSequence::letters(one),
                         keeps ? " keeps" : " changes", " the sign of this configuration, but ",
                         keeps ? "changes" : "keeps", " it after a flip of ",
                         BondSequence::letters(mask ^ one)));
    }
    if (sum >= 0) return true;
    return fail(check, MeronCheck::Failure::uncancelled_sign,
                "meron condition 2 fails: this configuration is negative, and no flip cancels it");
  }

  bool fail(MeronCheck& check, MeronCheck::Failure failure, const std::string& what) const {
    check.failure = failure;
    check.counter_example = concat(what, "\n", sequence_.picture());
    return false;
  }

  std::vector<Site> sites_;
  BondSequence sequence_;  // refers to sites_
  std::vector<PlacedBond> alphabet_;
  std::vector<PlacedBond> bonds_;
  std::vector<int> signs_;
  std::uint64_t work_left_ = 0;
};

MERON_INLINE MeronCheck check_conditions(const BondKinds& kinds, const Graph& graph,
                                         const MeronCheckOptions& options) {
  graph.require_bipartite("the check of the meron conditions", "use another lattice");
  MeronCheck check{.bonds = BondSequence::max_bonds};
  for (const Patch& patch : patches(graph)) {
    if (check) ConditionSearch(kinds, graph, patch).run(check, options.configurations);
  }
  return check;
}

}  // namespace meron::detail
