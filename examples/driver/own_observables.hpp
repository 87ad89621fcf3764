// Observables whose functions are outside the driver, in Python.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "meron/statistics/report.hpp"
#include "recorded_sweep.hpp"

namespace driver {

// What the functions give on one system.
struct OwnLayout {
  struct Output {
    std::string name;
    std::vector<meron::Column> columns;  // none for a number
    std::vector<std::size_t> channels;   // its own, or those of the means that it is derived from
    bool derived;
  };

  std::vector<Output> outputs{};
  std::size_t channels = 0;
  std::string description{};  // for the functions' side
};

// Without a layout it asks for that of a trial sweep, with a layout for the sums of a sweep, and
// without a sweep for a derived output.
struct OwnQuestion {
  std::shared_ptr<const RecordedSweep> sweep{};
  std::shared_ptr<const OwnLayout> layout{};
  std::size_t output = 0;
  std::vector<double> means{};
};

struct OwnAnswer {
  std::vector<double> values{};
  OwnLayout layout{};
};

struct OwnObservables {
  meron::Needs needs;
  std::string version;  // of the functions; a checkpoint fits only the same
  // Called from any thread. It throws if there is no answer.
  std::function<OwnAnswer(OwnQuestion)> ask{};
};

}  // namespace driver
