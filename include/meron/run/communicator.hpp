/// @file
/// What a scan needs of MPI, so that no other header includes it.
#pragma once

#include <optional>
#include <string>

namespace meron {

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
};

}  // namespace meron
