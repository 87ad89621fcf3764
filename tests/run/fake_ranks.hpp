// Ranks as threads of one process.
#pragma once

#include <cstddef>
#include <deque>
#include <functional>
#include <mutex>
#include <optional>
#include <set>
#include <string>
#include <thread>
#include <utility>
#include <vector>

#include "meron/run/scan.hpp"

class FakeRank final : public meron::Communicator {
 public:
  struct Post {
    std::mutex mutex{};
    std::vector<std::deque<Letter>> boxes{};  // an empty letter is a farewell
  };

  FakeRank(Post& post, int rank) : post_(post), rank_(rank) {}

  [[nodiscard]] int rank() const override { return rank_; }
  [[nodiscard]] int size() const override { return static_cast<int>(post_.boxes.size()); }
  [[nodiscard]] int ranks_per_node() const override { return size(); }
  [[nodiscard]] bool has_left(int rank) const override { return left_.contains(rank); }

  void send(int receiver, std::string bytes) override {
    if (before_send) before_send(bytes);
    const std::scoped_lock lock(post_.mutex);
    post_.boxes[static_cast<std::size_t>(receiver)].push_back({rank_, std::move(bytes)});
  }

  std::optional<Letter> receive() override {
    const std::scoped_lock lock(post_.mutex);
    for (auto& box = post_.boxes[static_cast<std::size_t>(rank_)]; !box.empty();) {
      Letter letter = std::move(box.front());
      box.pop_front();
      if (!letter.bytes.empty()) return letter;
      left_.insert(letter.sender);
    }
    return std::nullopt;
  }

  std::function<void(const std::string&)> before_send;

 private:
  Post& post_;
  int rank_;
  std::set<int> left_;
};

// What `program` returns on each rank.
inline std::vector<meron::ScanResult> on_fake_ranks(
    std::size_t size, const std::function<meron::ScanResult(FakeRank&)>& program) {
  FakeRank::Post post;
  post.boxes.resize(size);
  std::vector<meron::ScanResult> results(size);
  std::vector<std::thread> threads;
  threads.reserve(size);
  for (std::size_t number = 0; number < size; ++number) {
    threads.emplace_back([&, number] {
      FakeRank rank(post, static_cast<int>(number));
      results[number] = program(rank);
      rank.before_send = nullptr;
      for (int other = 0; other < rank.size(); ++other) rank.send(other, {});
    });
  }
  for (std::thread& thread : threads) thread.join();
  return results;
}
