/// @file
/// Signals as a request to save and stop. POSIX.
#pragma once

#include <array>
#include <atomic>
#include <csignal>
#include <cstddef>

namespace meron {

/// While one of these lives, SIGINT, SIGTERM and SIGUSR1 are noted and do not end the process. So
/// are SIGHUP, SIGUSR2 and SIGXCPU, unless the program handles them or, as under nohup, ignores
/// them. Set ScanOptions::should_stop to `StopSignals::raised`.
class StopSignals {
 public:
  StopSignals() {
    received_ = 0;
    struct sigaction action{};
    action.sa_handler = [](int number) { received_ = number; };
    action.sa_flags = SA_RESTART;
    for (std::size_t k = 0; k < numbers.size(); ++k) {
      ::sigaction(numbers[k], nullptr, &before_[k]);
      if (k >= always_taken && before_[k].sa_handler != SIG_DFL) continue;
      ::sigaction(numbers[k], &action, nullptr);
    }
  }
  StopSignals(const StopSignals&) = delete;
  StopSignals& operator=(const StopSignals&) = delete;
  ~StopSignals() {
    for (std::size_t k = 0; k < numbers.size(); ++k) ::sigaction(numbers[k], &before_[k], nullptr);
  }

  [[nodiscard]] static bool raised() { return received_ != 0; }
  /// The number of the last signal, or 0.
  [[nodiscard]] static int received() { return received_; }

 private:
  static constexpr std::array<int, 6> numbers{SIGINT, SIGTERM, SIGUSR1, SIGHUP, SIGUSR2, SIGXCPU};
  static constexpr std::size_t always_taken = 3;
  static_assert(std::atomic<int>::is_always_lock_free);
  static inline std::atomic<int> received_ = 0;

  std::array<struct sigaction, numbers.size()> before_{};
};

}  // namespace meron
