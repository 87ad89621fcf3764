/// @file
/// The file whose lock shows that a folder is in use.
#pragma once

#include <pthread.h>
#include <sys/file.h>

#include <filesystem>
#include <mutex>
#include <optional>
#include <set>

#include "meron/run/files.hpp"

namespace meron::detail {

/// A lock of flock belongs to the open file, which a forked child shares and could hold for longer
/// than its parent. So each child gets /dev/null in the file's place.
class LockFile {
 public:
  explicit LockFile(const std::filesystem::path& path) {
    [[maybe_unused]] static const int registered =
        ::pthread_atfork([] { all().mutex.lock(); }, [] { all().mutex.unlock(); }, forget_in_child);
    const std::scoped_lock guard(all().mutex);
    if (file_.emplace(path, O_RDWR | O_CREAT).is_open()) all().descriptors.insert(descriptor());
  }
  LockFile(const LockFile&) = delete;
  LockFile& operator=(const LockFile&) = delete;
  ~LockFile() {
    ::flock(descriptor(), LOCK_UN);  // a child may not have started yet
    const std::scoped_lock guard(all().mutex);
    all().descriptors.erase(descriptor());
  }

  /// Negative if it could not be opened, and errno says why.
  [[nodiscard]] int descriptor() const { return file_ ? file_->get() : -1; }

 private:
  struct OpenFiles {
    std::mutex mutex;
    std::set<int> descriptors;
  };

  /// Never destroyed, since a run's thread may outlast the end of main.
  static OpenFiles& all() {
    static OpenFiles& files = *new OpenFiles;
    return files;
  }

  static void forget_in_child() {
    for (const int descriptor : all().descriptors) {
      const int null = ::open("/dev/null", O_RDONLY);
      ::dup2(null, descriptor);
      ::close(null);
    }
    all().mutex.unlock();
  }

  std::optional<FileDescriptor> file_;
};

}  // namespace meron::detail
