// The options of the commands that work on result files.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "meron/analysis/collapse.hpp"
#include "meron/analysis/continuation.hpp"
#include "meron/analysis/crossing.hpp"
#include "meron/analysis/gap.hpp"
#include "result_points.hpp"

namespace driver {

struct AnalysisRequest {
  ResultSelection selection{};
  bool json = false;
  std::string help{};  // if there is one, nothing else is done
};

struct MergeRequest : AnalysisRequest {
  std::optional<std::string> output{};
};

struct FitRequest : AnalysisRequest {
  std::string form{};
  std::string against{};  // empty for the parameter that varies
  ValueRange values{};    // of that parameter
  double size_power = 0;
  meron::CrossingOptions crossing{};
  meron::CollapseOptions collapse{};
  meron::GapOptions gap{};
};

struct ContinuationRequest : AnalysisRequest {
  std::optional<meron::SpectralChannel> channel{};
  std::optional<double> error{};
  std::optional<std::string> folder{};
};

// All throw meron::InputError.
AnalysisRequest read_select_request(const std::vector<std::string>& words,
                                    const std::vector<std::string>& documents);
MergeRequest read_merge_request(const std::vector<std::string>& words,
                                const std::vector<std::string>& documents);
FitRequest read_fit_request(const std::vector<std::string>& words,
                            const std::vector<std::string>& documents);
ContinuationRequest read_continuation_request(const std::vector<std::string>& words,
                                              const std::vector<std::string>& documents);

}  // namespace driver
