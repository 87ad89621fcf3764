/// @file
/// What a scan needs of MPI, so that no other header includes it.
#pragma once

#include <chrono>
#include <optional>
#include <string>

namespace meron {
namespace detail {

/// MPI cannot wake a sleeping thread, and its own waiting keeps a core busy.
inline constexpr std::chrono::milliseconds mail_interval{2};

}  // namespace detail

/// Messages between the processes of a scan. They arrive in order, and only the thread that runs
/// the scan calls these functions. MpiWorld is the implementation for MPI.
class Communicator {
 public:
  struct Letter {
    int sender;
    std::string bytes;
  };

  Communicator() = default;
  Communicator(const Communicator&) = delete;
  Communicator& operator=(const Communicator&) = delete;
  virtual ~Communicator() = default;

  [[nodiscard]] virtual int rank() const = 0;
  [[nodiscard]] virtual int size() const = 0;
  /// Does not wait for the receiver.
  virtual void send(int receiver, std::string bytes) = 0;
  /// The next message from any rank, if one is there.
  virtual std::optional<Letter> receive() = 0;

  /// The most ranks that share the memory of one node.
  [[nodiscard]] virtual int ranks_per_node() const { return 1; }
  /// Whether `receive` has found that this rank has ended, and has given all its messages. Rank 0
  /// asks about the others, and they about rank 0.
  [[nodiscard]] virtual bool has_left(int /*rank*/) const { return false; }
};

}  // namespace meron
