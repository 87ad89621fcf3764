/// @file
/// Progress for people: a bar on a terminal, rare lines in a log.
#pragma once

#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <iostream>
#include <string>

#include "meron/run/scan_options.hpp"
#include "meron/statistics/estimate.hpp"

namespace meron {
namespace detail {

inline std::string duration_text(double seconds) {
  if (seconds < 100) return with_decimals(seconds, 0) + " s";
  if (seconds < 6000) return with_decimals(seconds / 60, 0) + " min";
  if (seconds < 360000) return with_decimals(seconds / 3600, 1) + " h";
  return with_digits(std::round(seconds / 86400), 6) + " days";
}

}  // namespace detail

/// For ScanOptions::on_progress.
class ProgressPrinter {
 public:
  /// Prints to standard error.
  ProgressPrinter() : ProgressPrinter(std::cerr, ::isatty(STDERR_FILENO) != 0) {}
  ProgressPrinter(std::ostream& out, bool terminal) : out_(&out), terminal_(terminal) {}

  void operator()(const Progress& progress) {
    if (terminal_) {
      constexpr std::size_t width = 24;
      const auto full = static_cast<std::size_t>(std::clamp(progress.fraction, 0.0, 1.0) * width);
      const std::string bar = "[" + std::string(full, '#') + std::string(width - full, '.') + "] ";
      *out_ << "\r" + (progress.last ? "" : bar + text(progress)) + "\x1b[K" << std::flush;
    } else if (!progress.last && progress.seconds >= next_line_) {
      *out_ << "meron: " + text(progress) + "\n" << std::flush;
      next_line_ = progress.seconds + std::min(progress.seconds, 1800.0);
    }
  }

 private:
  static std::string text(const Progress& progress) {
    std::string line = detail::concat(std::floor(100 * progress.fraction), "% after ",
                                      detail::duration_text(progress.seconds));
    if (progress.seconds_left)
      line += ", " + detail::duration_text(*progress.seconds_left) + " left";
    if (progress.points > 1) {
      line += detail::concat(", ", progress.points_done, "/", progress.points, " points");
    }
    return line;
  }

  std::ostream* out_;
  bool terminal_;
  double next_line_ = 10;  // seconds; the pauses double up to half an hour
};

}  // namespace meron
