// `meron merge`: one point for all that differ only in their seed and their length.
#pragma once

#include <cstddef>
#include <nlohmann/json.hpp>
#include <utility>
#include <vector>

#include "result_points.hpp"

namespace driver {

struct MergedPoints {
  nlohmann::ordered_json points = nlohmann::ordered_json::array();
  // For each, the numbers of the given points that are in it, with their shares.
  std::vector<std::vector<std::pair<std::size_t, double>>> sources{};
};

// Throws meron::InputError for a bad result, and for a run that is given twice.
MergedPoints merge_points(const ResultSelection& selection);

}  // namespace driver
