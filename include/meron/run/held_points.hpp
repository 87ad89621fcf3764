/// @file
/// Which defaults the points of a checkpoint were started with.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>

#include "meron/old_releases.hpp"
#include "meron/run/checkpoint.hpp"
#include "meron/run/point_facts.hpp"
#include "meron/run/task.hpp"

namespace meron::detail {

class HeldPoints {
 public:
  /// `checkpoint` is null if there is none yet.
  /// @throws InputError
  explicit HeldPoints(const Checkpoint* checkpoint) : checkpoint_(checkpoint) {
    if (checkpoint == nullptr) return;
    for (const Identity& point : checkpoint->index()) keys_.insert(point.key());
    for (const auto& path : checkpoint->files_ending_in(".chain")) {
      const std::string name = path.filename().string();
      one_chain_.try_emplace(name.substr(0, name.find('-')), name);
    }
  }

  /// The facts under the current defaults, unless the checkpoint holds the point only as an old
  /// release sampled it. All its chains then follow that release, so that they can be pooled.
  /// @throws InputError
  [[nodiscard]] PointFacts facts_of(const ScanPoint& point, const ScanOptions& options) const {
    std::optional<PointFacts> current;
    try {
      current.emplace(point, Defaults::current, options);
    } catch (const InputError&) {  // such as a target error for an observable of the old method
      if (const auto released = held_as_released(point, options)) return *released;
      throw;
    }
    return holds(*current) ? *current : held_as_released(point, options).value_or(*current);
  }

 private:
  /// Two samplers may share a method and a warm-up, but not the format of their states.
  [[nodiscard]] bool holds(const PointFacts& facts) const {
    if (!keys_.contains(facts.key)) return false;
    const auto file = one_chain_.find(hexadecimal(facts.key));
    SavedChain chain;
    return file == one_chain_.end() || !checkpoint_->load(file->second, chain) ||
           state_format_of(chain.state) == facts.state_format;
  }

  [[nodiscard]] std::optional<PointFacts> held_as_released(const ScanPoint& point,
                                                           const ScanOptions& options) const {
    if (keys_.empty()) return std::nullopt;
    for (const Defaults defaults : old_defaults) {
      try {
        if (PointFacts facts(point, defaults, options); holds(facts)) return facts;
      } catch (const InputError&) {
        continue;  // that release could not run this point
      }
    }
    return std::nullopt;
  }

  const Checkpoint* checkpoint_;
  std::set<std::uint64_t> keys_;
  std::map<std::string, std::string> one_chain_;  // the name of a file, by its point's key
};

}  // namespace meron::detail
