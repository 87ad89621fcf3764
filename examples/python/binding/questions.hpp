// What the threads of a run ask of the user's observables. The thread that started the run gives
// the answers, so the functions run one at a time, and where Python delivers Ctrl-C.
#pragma once

#include <chrono>
#include <condition_variable>
#include <deque>
#include <future>
#include <memory>
#include <mutex>
#include <string>
#include <utility>

#include "own_observables.hpp"

namespace binding {

// All members may be called from any thread.
class Questions {
 public:
  // Waits for the answer. Throws meron::InputError if there is none.
  driver::OwnAnswer ask(driver::OwnQuestion question) {
    std::future<driver::OwnAnswer> answer;
    {
      const std::scoped_lock lock(mutex_);
      if (closed_) meron::input::refuse(given_up);
      open_.push_back({std::move(question), {}});
      answer = open_.back().answer.get_future();
    }
    changed_.notify_one();
    return answer.get();
  }

  // Whether a question is open, after waiting at most so long for one or for `close`.
  bool wait(double seconds) {
    std::unique_lock lock(mutex_);
    const auto ready = [this] { return closed_ || !open_.empty(); };
    if (seconds > 0) changed_.wait_for(lock, std::chrono::duration<double>(seconds), ready);
    return !open_.empty();
  }

  // The oldest question. It stays until it is answered or refused, so an interruption loses none.
  // It is empty if there is none.
  driver::OwnQuestion first() {
    const std::scoped_lock lock(mutex_);
    return open_.empty() ? driver::OwnQuestion{} : open_.front().question;
  }

  void answer(driver::OwnAnswer answer) { take_first().set_value(std::move(answer)); }
  void refuse(const std::string& reason) {
    take_first().set_exception(std::make_exception_ptr(meron::InputError(reason)));
  }

  // Refuses all questions, from now on too.
  void close() {
    {
      const std::scoped_lock lock(mutex_);
      closed_ = true;
    }
    while (wait(0)) refuse(given_up);
    changed_.notify_all();
  }

 private:
  static constexpr const char* given_up = "the run was given up";

  struct Open {
    driver::OwnQuestion question;
    std::promise<driver::OwnAnswer> answer;
  };

  // One that nobody waits for, if there is none.
  std::promise<driver::OwnAnswer> take_first() {
    const std::scoped_lock lock(mutex_);
    if (open_.empty()) return {};
    std::promise<driver::OwnAnswer> answer = std::move(open_.front().answer);
    open_.pop_front();
    return answer;
  }

  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<Open> open_;
  bool closed_ = false;
};

}  // namespace binding
