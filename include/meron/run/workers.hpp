/// @file
/// The threads of all ranks. Rank 0 hands out tasks and owns the files; the others only serve.
///
/// A rank is silent until rank 0 says `begin`. Its last word is `quit`, in answer to rank 0's, or
/// `left` after a failure. Rank 0 waits for that, or for Communicator::has_left, so no message
/// strays into another scan.
#pragma once

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <thread>
#include <utility>
#include <vector>

#include "meron/run/communicator.hpp"
#include "meron/run/threads.hpp"

namespace meron::detail {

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
        size_(communicator != nullptr ? communicator->size() : 1) {
    for (int rank = 0; rank < size_; ++rank) load_[rank] = 0;
    tell_all(Message::Kind::begin);
  }
  Workers(const Workers&) = delete;
  Workers& operator=(const Workers&) = delete;

  // NOLINTNEXTLINE(bugprone-exception-escape): if even this fails, an abort must end the ranks
  ~Workers() {
    local_.stop();
    tell_all(Message::Kind::quit);
    while (load_.size() > 1) static_cast<void>(messages());
  }

  [[nodiscard]] std::size_t ranks() const { return static_cast<std::size_t>(size_); }
  [[nodiscard]] std::size_t running() const { return rank_of_.size(); }

  /// Gives the task to the rank that has fewest.
  void start(Task task) {
    auto& [rank, load] = *std::ranges::min_element(load_, {}, &Loads::value_type::second);
    const std::uint64_t job = task.job;
    if (rank == 0) {
      local_.start(std::move(task));
    } else {
      send(*communicator_, rank, {.kind = Message::Kind::task, .task = std::move(task)});
    }
    ++load;
    rank_of_[job] = rank;
  }

  void stop() {
    local_.stop();
    tell_all(Message::Kind::stop);
  }

  /// The messages of all ranks so far; waits briefly for one.
  std::vector<Message> messages() {
    auto messages = local_.messages(size_ > 1 ? mail_interval : std::chrono::milliseconds(20));
    for (const Message& message : messages) note(0, message);
    while (auto letter = size_ > 1 ? communicator_->receive() : std::nullopt) {
      const int rank = letter->sender;
      note(rank, messages.emplace_back(opened(std::move(*letter))));
    }
    for (int rank = 1; rank < size_; ++rank) {
      if (!load_.contains(rank) || !communicator_->has_left(rank)) continue;
      messages.push_back({.kind = Message::Kind::left,
                          .failure = concat("rank ", rank, " ended before the scan did; see its ",
                                            "messages, and let all ranks call run_scan")});
      note(rank, messages.back());
    }
    return messages;
  }

 private:
  using Loads = std::map<int, std::size_t>;

  void note(int rank, const Message& message) {
    using Kind = Message::Kind;
    if (message.kind == Kind::done || message.kind == Kind::failed) {
      --load_.at(rank);
      rank_of_.erase(message.task.job);
    } else if (message.kind == Kind::quit || message.kind == Kind::left) {
      load_.erase(rank);
      std::erase_if(rank_of_, [&](const auto& job) { return job.second == rank; });
    }
  }

  void tell_all(Message::Kind kind) {
    for (int rank = 1; rank < size_; ++rank) {
      if (!communicator_->has_left(rank)) send(*communicator_, rank, {.kind = kind});
    }
  }

  Threads local_;
  Communicator* communicator_;
  int size_;
  Loads load_;                            // the running jobs of each rank that still serves
  std::map<std::uint64_t, int> rank_of_;  // by running job
};

/// What the other ranks do. Each passes on its own wish to stop.
class Servant {
 public:
  Servant(const std::vector<ScanPoint>& points, Communicator& communicator)
      : threads_(points), communicator_(communicator) {}

  /// Returns when rank 0 has ended the scan, with what went wrong on this rank, or nothing.
  std::string serve(const std::function<bool()>& should_stop) {
    try {
      work(should_stop);
      if (!released_) return "rank 0 ended before the scan did";
      send(communicator_, 0, {.kind = Message::Kind::quit});
      return {};
    } catch (...) {
      std::string failure = concat("rank ", communicator_.rank(), " failed: ", present_failure());
      leave(failure);
      return failure;
    }
  }

 private:
  [[nodiscard]] bool needed() const { return !released_ && !communicator_.has_left(0); }

  std::optional<Message> next_order() {
    auto letter = released_ ? std::nullopt : communicator_.receive();
    if (!letter) return std::nullopt;
    Message message = opened(std::move(*letter));
    begun_ = true;
    released_ = message.kind == Message::Kind::quit;
    return message;
  }

  void work(const std::function<bool()>& should_stop) {
    for (bool asked_to_stop = false;;) {
      while (auto order = next_order()) {
        if (order->kind == Message::Kind::stop) threads_.stop();
        if (order->kind == Message::Kind::task) threads_.start(std::move(order->task));
      }
      if (!needed()) return;
      forward_messages();
      if (begun_ && !asked_to_stop && should_stop && should_stop()) {
        asked_to_stop = true;
        send(communicator_, 0, {.kind = Message::Kind::stop});
      }
    }
  }

  void forward_messages() {
    for (Message& message : threads_.messages(mail_interval)) {
      send(communicator_, 0, std::move(message));
    }
  }

  /// Hands in what the chains have done, as far as that works.
  void leave(const std::string& failure) {
    threads_.stop();
    while (threads_.running() > 0) {
      try {
        forward_messages();
      } catch (...) {  // NOLINT(bugprone-empty-catch): the first failure is the one to report
      }
    }
    send(communicator_, 0, {.kind = Message::Kind::left, .failure = failure});
    while (needed()) {
      if (!next_order()) std::this_thread::sleep_for(mail_interval);
    }
  }

  Threads threads_;
  Communicator& communicator_;
  bool begun_ = false;
  bool released_ = false;  // by rank 0's `quit`
};

}  // namespace meron::detail
