/// @file
/// Scans over MPI ranks. Opt-in: it needs the headers and the library of MPI.
#pragma once

#include <mpi.h>

#include <cstddef>
#include <limits>
#include <list>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>

#include "meron/run/communicator.hpp"

namespace meron {

/// All ranks, for ScanOptions::communicator. It starts and ends MPI unless the program does that.
class MpiWorld final : public Communicator {
 public:
  MpiWorld() {
    int started = 0;
    MPI_Initialized(&started);
    owns_mpi_ = started == 0;
    int provided = 0;
    if (owns_mpi_) MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_dup(MPI_COMM_WORLD, &world_);
    MPI_Comm_rank(world_, &rank_);
    MPI_Comm_size(world_, &size_);
  }
  MpiWorld(const MpiWorld&) = delete;
  MpiWorld& operator=(const MpiWorld&) = delete;
  ~MpiWorld() override {
    while (!sending_.empty()) forget_sent();
    MPI_Comm_free(&world_);
    if (owns_mpi_) MPI_Finalize();
  }

  [[nodiscard]] int rank() const override { return rank_; }
  [[nodiscard]] int size() const override { return size_; }

  void send(int receiver, std::string bytes) override {
    if (bytes.size() > std::numeric_limits<int>::max()) {
      throw std::runtime_error("a chain of over 2 GB cannot go to another rank; use threads");
    }
    Sending& message = sending_.emplace_back(Sending{std::move(bytes), MPI_REQUEST_NULL});
    MPI_Isend(message.bytes.data(), static_cast<int>(message.bytes.size()), MPI_BYTE, receiver, 0,
              world_, &message.request);
  }

  std::optional<Letter> receive() override {
    forget_sent();
    int found = 0;
    MPI_Status status;
    MPI_Iprobe(MPI_ANY_SOURCE, 0, world_, &found, &status);
    if (found == 0) return std::nullopt;
    int count = 0;
    MPI_Get_count(&status, MPI_BYTE, &count);
    Letter letter{status.MPI_SOURCE, std::string(static_cast<std::size_t>(count), '\0')};
    MPI_Recv(letter.bytes.data(), count, MPI_BYTE, letter.sender, 0, world_, MPI_STATUS_IGNORE);
    return letter;
  }

  /// All ranks call this, and learn the lowest rank whose `condition` holds. So a check that fails
  /// on some ranks ends all, with one message.
  [[nodiscard]] std::optional<int> first_rank_where(bool condition) const {
    int first = condition ? rank_ : size_;
    MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, world_);
    return first < size_ ? std::optional(first) : std::nullopt;
  }

 private:
  struct Sending {
    std::string bytes;
    MPI_Request request;
  };

  void forget_sent() {
    sending_.remove_if([](Sending& message) {
      int sent = 0;
      MPI_Test(&message.request, &sent, MPI_STATUS_IGNORE);
      return sent != 0;
    });
  }

  bool owns_mpi_ = false;
  MPI_Comm world_ = MPI_COMM_NULL;
  int rank_ = 0;
  int size_ = 1;
  std::list<Sending> sending_;
};

}  // namespace meron
