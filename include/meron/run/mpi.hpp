/// @file
/// Scans over MPI ranks. Opt-in: it needs the headers and the library of MPI.
#pragma once

#include <mpi.h>

#include <cstddef>
#include <exception>
#include <iostream>
#include <limits>
#include <list>
#include <optional>
#include <set>
#include <stdexcept>
#include <string>
#include <thread>
#include <utility>

#include "meron/run/communicator.hpp"
#include "meron/support/error.hpp"

namespace meron {

/// All ranks, for ScanOptions::communicator. It starts and ends MPI unless the program does that,
/// and may outlive the program's MPI_Finalize. All ranks create it together.
///
/// Chains run on threads that never call MPI, which needs MPI_THREAD_FUNNELED. If MPI provides
/// less, rank 0 warns on standard error.
class MpiWorld final : public Communicator {
 public:
  /// @throws InputError if MPI has ended.
  MpiWorld() {
    int started = 0;
    int ended = 0;
    MPI_Initialized(&started);
    MPI_Finalized(&ended);
    if (ended != 0) {
      detail::refuse("MPI has ended, and cannot start again; use one MpiWorld for all scans");
    }
    owns_mpi_ = started == 0;
    int provided = 0;
    if (owns_mpi_) MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_dup(MPI_COMM_WORLD, &world_);
    MPI_Comm_rank(world_, &rank_);
    MPI_Comm_size(world_, &size_);
    count_ranks_per_node();
    check_thread_level();
    // MPI_Finalize starts by deleting the attributes of MPI_COMM_SELF, while MPI still works.
    MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, close_world, &closer_, nullptr);
    MPI_Comm_set_attr(MPI_COMM_SELF, closer_, this);
  }
  MpiWorld(const MpiWorld&) = delete;
  MpiWorld& operator=(const MpiWorld&) = delete;
  ~MpiWorld() override {
    if (closed_) return;
    MPI_Comm_delete_attr(MPI_COMM_SELF, closer_);
    MPI_Comm_free_keyval(&closer_);
    if (owns_mpi_) MPI_Finalize();
  }

  [[nodiscard]] int rank() const override { return rank_; }
  [[nodiscard]] int size() const override { return size_; }
  [[nodiscard]] int ranks_per_node() const override { return ranks_per_node_; }
  [[nodiscard]] bool has_left(int rank) const override { return left_.contains(rank); }

  void send(int receiver, std::string bytes) override {
    if (bytes.size() > std::numeric_limits<int>::max()) {
      throw std::runtime_error("a chain of over 2 GB cannot go to another rank; use threads");
    }
    Sending& message = sending_.emplace_back(Sending{std::move(bytes), MPI_REQUEST_NULL});
    MPI_Isend(message.bytes.data(), static_cast<int>(message.bytes.size()), MPI_BYTE, receiver,
              letter_tag, world_, &message.request);
  }

  std::optional<Letter> receive() override {
    for (forget_sent();;) {
      int found = 0;
      MPI_Status status;
      MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, world_, &found, &status);
      if (found == 0) return std::nullopt;
      int count = 0;
      MPI_Get_count(&status, MPI_BYTE, &count);
      Letter letter{status.MPI_SOURCE, std::string(static_cast<std::size_t>(count), '\0')};
      MPI_Recv(letter.bytes.data(), count, MPI_BYTE, letter.sender, status.MPI_TAG, world_,
               MPI_STATUS_IGNORE);
      if (status.MPI_TAG == letter_tag) return letter;
      left_.insert(letter.sender);
    }
  }

  /// All ranks call this, and learn the lowest rank whose `condition` holds. So a check that fails
  /// on some ranks ends all, with one message.
  [[nodiscard]] std::optional<int> first_rank_where(bool condition) const {
    int first = condition ? rank_ : size_;
    MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, world_);
    return first < size_ ? std::optional(first) : std::nullopt;
  }

 private:
  static constexpr int letter_tag = 0;
  static constexpr int farewell_tag = 1;

  struct Sending {
    std::string bytes;
    MPI_Request request;
  };

  void count_ranks_per_node() {
    MPI_Comm node = MPI_COMM_NULL;
    MPI_Comm_split_type(world_, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
    MPI_Comm_size(node, &ranks_per_node_);
    MPI_Comm_free(&node);
    MPI_Allreduce(MPI_IN_PLACE, &ranks_per_node_, 1, MPI_INT, MPI_MAX, world_);
  }

  void check_thread_level() const {
    int provided = 0;
    int main_thread = 0;
    MPI_Query_thread(&provided);
    MPI_Is_thread_main(&main_thread);
    const int needed = main_thread != 0 ? MPI_THREAD_FUNNELED : MPI_THREAD_SERIALIZED;
    if (provided >= needed || rank_ != 0) return;
    std::cerr << "meron: warning: this MPI does not promise to work beside the threads of a scan; "
                 "start it with MPI_Init_thread and "
              << (main_thread != 0 ? "MPI_THREAD_FUNNELED" : "MPI_THREAD_SERIALIZED")
              << ", in a library that provides it\n";
  }

  static int close_world(MPI_Comm /*self*/, int /*key*/, void* world, void* /*unused*/) {
    static_cast<MpiWorld*>(world)->close();
    return MPI_SUCCESS;
  }

  /// Rank 0 and each other rank bid each other farewell, so that a scan does not wait for a rank
  /// that will never come to it, and no message is left over.
  void close() {
    closed_ = true;
    const int partners = rank_ == 0 ? size_ - 1 : 1;
    for (int partner = 0; partner < partners; ++partner) {
      MPI_Request request = MPI_REQUEST_NULL;
      MPI_Isend(nullptr, 0, MPI_BYTE, rank_ == 0 ? partner + 1 : 0, farewell_tag, world_, &request);
      sending_.push_back({{}, request});
    }
    // A program with its own MPI may be on its way to MPI_Abort, and must not be held up. Then the
    // communicator stays, and so do the bytes that are being sent.
    if (!owns_mpi_ && std::uncaught_exceptions() > exceptions_at_start_) {
      static std::list<Sending> abandoned;
      abandoned.splice(abandoned.end(), sending_);
      return;
    }
    while (std::cmp_less(left_.size(), partners) || !sending_.empty()) {
      if (!receive()) std::this_thread::sleep_for(detail::mail_interval);
    }
    MPI_Comm_free(&world_);
  }

  void forget_sent() {
    sending_.remove_if([](Sending& message) {
      int sent = 0;
      MPI_Test(&message.request, &sent, MPI_STATUS_IGNORE);
      return sent != 0;
    });
  }

  bool owns_mpi_ = false;
  bool closed_ = false;
  int exceptions_at_start_ = std::uncaught_exceptions();
  int closer_ = MPI_KEYVAL_INVALID;  // the attribute whose deletion calls `close`
  MPI_Comm world_ = MPI_COMM_NULL;
  int rank_ = 0;
  int size_ = 1;
  int ranks_per_node_ = 1;
  std::list<Sending> sending_;
  std::set<int> left_;
};

}  // namespace meron
