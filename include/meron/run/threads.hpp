/// @file
/// The threads of one process, each of which performs one task.
#pragma once

#include <sched.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <map>
#include <mutex>
#include <new>
#include <string>
#include <thread>
#include <utility>
#include <vector>

#include "meron/run/task.hpp"

namespace meron::detail {

/// The cores that this process may use, which a batch system may have narrowed.
inline unsigned available_cores() {
#ifdef __linux__
  cpu_set_t cores{};
  if (::sched_getaffinity(0, sizeof cores, &cores) == 0) {
    return static_cast<unsigned>(CPU_COUNT(&cores));
  }
#endif
  return std::max(std::thread::hardware_concurrency(), 1U);
}

/// The message for the exception that is being handled.
inline std::string present_failure() {
  try {
    throw;
  } catch (const std::bad_alloc&) {
    return "the memory ran out; use fewer threads or a smaller system";
  } catch (const std::exception& error) {
    return error.what();
  } catch (...) {
    return "something was thrown that is no std::exception; look at your estimators and callbacks";
  }
}

/// Chains share nothing while they run; all that leaves them goes through one queue.
class Threads {
 public:
  explicit Threads(const std::vector<ScanPoint>& points) : points_(points) {}
  Threads(const Threads&) = delete;
  Threads& operator=(const Threads&) = delete;
  ~Threads() {
    stop();
    for (auto& [job, thread] : running_) thread.join();
  }

  void start(Task task) {
    const std::uint64_t job = task.job;
    running_.emplace(
        job, std::thread([this, own = std::move(task)]() mutable { work(std::move(own)); }));
  }

  [[nodiscard]] std::size_t running() const { return running_.size(); }

  /// Makes all tasks end after their present sweep.
  void stop() { stop_ = true; }

  /// The messages so far; waits for one at most `patience`.
  std::vector<Message> messages(std::chrono::milliseconds patience) {
    std::vector<Message> messages;
    {
      std::unique_lock lock(mutex_);
      posted_.wait_for(lock, patience, [this] { return !queue_.empty(); });
      messages.swap(queue_);
    }
    for (const Message& message : messages) {
      if (message.kind == Message::Kind::progress) continue;
      running_.at(message.task.job).join();
      running_.erase(message.task.job);
    }
    return messages;
  }

 private:
  void work(Task task) {
    const std::uint64_t job = task.job;
    Message last{.kind = Message::Kind::failed, .task = {.job = job}};
    try {
      last.chain = perform(std::move(task), points_, stop_, [&](std::uint64_t steps) {
        post({.kind = Message::Kind::progress, .task = {.job = job}, .steps = steps});
      });
      last.kind = Message::Kind::done;
    } catch (...) {
      last.failure = present_failure();
    }
    post(std::move(last));
  }

  void post(Message message) {
    const std::scoped_lock lock(mutex_);
    queue_.push_back(std::move(message));
    posted_.notify_one();
  }

  const std::vector<ScanPoint>& points_;
  std::map<std::uint64_t, std::thread> running_;
  std::atomic<bool> stop_ = false;
  std::mutex mutex_;
  std::condition_variable posted_;
  std::vector<Message> queue_;
};

}  // namespace meron::detail
