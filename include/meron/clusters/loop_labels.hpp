/// @file
/// For each vertex, the loop on its stretches and the position along it.
#pragma once

#include <cstdint>
#include <vector>

#include "meron/worldlines/worldlines.hpp"

namespace meron::detail {

/// Filled while all loops are traced, one after the other. Lengths are in ticks.
class LoopLabels {
 public:
  void clear(const Worldlines& lines) {
    labels_.reserve(lines.id_capacity());
    labels_.resize(lines.id_bound());
    lengths_.clear();
  }

  /// `length` is LoopSum::length of the points passed so far.
  void add_stretch(VertexId id, unsigned side, std::int64_t length) {
    labels_[id].loop = static_cast<std::uint32_t>(lengths_.size());
    if (side == 0) labels_[id].origin = static_cast<float>(length);
  }
  void end_loop(std::int64_t length) { lengths_.push_back(static_cast<float>(length)); }

  /// The loop on the stretches above a vertex.
  [[nodiscard]] std::uint32_t loop(VertexId id) const { return labels_[id].loop; }
  [[nodiscard]] double loop_length(VertexId id) const { return lengths_[loop(id)]; }
  /// The point at tick t of the even stretch above a vertex lies at origin + t along its loop.
  [[nodiscard]] double origin(VertexId id) const { return labels_[id].origin; }

 private:
  struct Label {
    std::uint32_t loop;
    float origin;
  };

  std::vector<Label> labels_;
  std::vector<float> lengths_;
};

}  // namespace meron::detail
