/// @file
/// The threads of all ranks. Rank 0 hands out tasks and owns the files; the others only serve.
#pragma once

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <thread>
#include <utility>
#include <vector>

#include "meron/run/communicator.hpp"
#include "meron/run/threads.hpp"

namespace meron::detail {

/// MPI cannot wake a sleeping thread, and its own waiting keeps a core busy.
inline constexpr std::chrono::milliseconds mail_interval{2};

inline void send(Communicator& communicator, int receiver, Message message) {
  communicator.send(receiver, saved(message));
}

inline Message opened(Communicator::Letter letter) {
  Message message;
  restore(message, std::move(letter.bytes));
  return message;
}

/// The view from rank 0. Its end, for whatever reason, releases the other ranks.
class Workers {
 public:
  Workers(const std::vector<ScanPoint>& points, Communicator* communicator)
      : local_(points),
        communicator_(communicator),
        ranks_(communicator != nullptr ? communicator->size() : 1),
        load_(static_cast<std::size_t>(ranks_)) {}
  Workers(const Workers&) = delete;
  Workers& operator=(const Workers&) = delete;

  // NOLINTNEXTLINE(bugprone-exception-escape): if even this fails, an abort must end the ranks
  ~Workers() {
    tell_all(Message::Kind::quit);
    for (int serving = ranks_ - 1; serving > 0;) {
      if (auto letter = communicator_->receive()) {
        if (opened(std::move(*letter)).kind == Message::Kind::quit) --serving;
      } else {
        std::this_thread::sleep_for(mail_interval);
      }
    }
  }

  [[nodiscard]] std::size_t ranks() const { return load_.size(); }
  [[nodiscard]] std::size_t running() const { return rank_of_.size(); }

  /// Gives the task to the rank that has fewest.
  void start(Task task) {
    const auto rank = static_cast<std::size_t>(std::ranges::min_element(load_) - load_.begin());
    const std::uint64_t job = task.job;
    if (rank == 0) {
      local_.start(std::move(task));
    } else {
      send(*communicator_, static_cast<int>(rank),
           {.kind = Message::Kind::task, .task = std::move(task)});
    }
    ++load_[rank];
    rank_of_[job] = rank;
  }

  void stop() {
    local_.stop();
    tell_all(Message::Kind::stop);
  }

  /// The messages of all ranks so far; waits briefly for one.
  std::vector<Message> messages() {
    auto messages = local_.messages(ranks_ > 1 ? mail_interval : std::chrono::milliseconds(20));
    while (auto letter = ranks_ > 1 ? communicator_->receive() : std::nullopt) {
      messages.push_back(opened(std::move(*letter)));
    }
    for (const Message& message : messages) {
      if (message.kind != Message::Kind::done && message.kind != Message::Kind::failed) continue;
      --load_[rank_of_.at(message.task.job)];
      rank_of_.erase(message.task.job);
    }
    return messages;
  }

 private:
  void tell_all(Message::Kind kind) {
    for (int rank = 1; rank < ranks_; ++rank) send(*communicator_, rank, {.kind = kind});
  }

  Threads local_;
  Communicator* communicator_;
  int ranks_;
  std::vector<std::size_t> load_;
  std::map<std::uint64_t, std::size_t> rank_of_;  // by running job
};

/// What the other ranks do. Each passes on its own wish to stop, and answers `quit` with `quit`.
inline void serve(const std::vector<ScanPoint>& points, Communicator& communicator,
                  const std::function<bool()>& should_stop) {
  Threads threads(points);
  for (bool asked_to_stop = false;;) {
    while (auto letter = communicator.receive()) {
      Message message = opened(std::move(*letter));
      if (message.kind == Message::Kind::quit) return send(communicator, 0, std::move(message));
      if (message.kind == Message::Kind::stop) threads.stop();
      if (message.kind == Message::Kind::task) threads.start(std::move(message.task));
    }
    for (Message& message : threads.messages(mail_interval)) {
      send(communicator, 0, std::move(message));
    }
    if (!asked_to_stop && should_stop && should_stop()) {
      asked_to_stop = true;
      send(communicator, 0, {.kind = Message::Kind::stop});
    }
  }
}

}  // namespace meron::detail
