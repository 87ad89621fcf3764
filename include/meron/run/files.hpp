/// @file
/// Files that are written whole or not at all. POSIX.
#pragma once

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstddef>
#include <filesystem>
#include <stdexcept>
#include <string>
#include <string_view>
#include <system_error>

#include "meron/support/error.hpp"

namespace meron {
namespace detail {

inline std::string last_error() { return std::generic_category().message(errno); }

class FileDescriptor {
 public:
  FileDescriptor(const std::filesystem::path& path, int flags)
      : descriptor_(::open(path.c_str(), flags | O_CLOEXEC, 0666)) {}
  FileDescriptor(const FileDescriptor&) = delete;
  FileDescriptor& operator=(const FileDescriptor&) = delete;
  ~FileDescriptor() {
    if (is_open()) ::close(descriptor_);
  }

  [[nodiscard]] bool is_open() const { return descriptor_ >= 0; }
  [[nodiscard]] int get() const { return descriptor_; }

  [[nodiscard]] bool write(std::string_view bytes) const {
    while (is_open() && !bytes.empty()) {
      const auto written = ::write(descriptor_, bytes.data(), bytes.size());
      if (written < 0 && errno != EINTR) return false;
      if (written > 0) bytes.remove_prefix(static_cast<std::size_t>(written));
    }
    return is_open();
  }

  /// Waits for the disk, where the file system can do that.
  [[nodiscard]] bool sync() const { return ::fsync(descriptor_) == 0 || errno == EINVAL; }

 private:
  int descriptor_;
};

/// A device, a pipe or an open descriptor, which must be written to and not replaced.
inline bool is_stream(const std::filesystem::path& path) {
  std::error_code ignored;
  return std::filesystem::is_other(path, ignored) || path == "/dev/stdout" ||
         path == "/dev/stderr" || path.parent_path() == "/dev/fd";
}

/// The absolute path with its symbolic links followed.
inline std::filesystem::path resolved(const std::filesystem::path& path) {
  std::error_code error;
  const auto full =
      std::filesystem::weakly_canonical(std::filesystem::absolute(path, error), error);
  return error ? path : full;
}

inline constexpr std::string_view partial_suffix = ".partial";

inline std::filesystem::path partial_path(std::filesystem::path target) {
  return target += concat(".", ::getpid(), partial_suffix);
}

}  // namespace detail

/// Checks, without changing it, that write_file could write `path`. `option` starts the message.
/// @throws InputError
inline void check_writable(const std::filesystem::path& path, std::string_view option) {
  const auto refuse = [&](const std::string& reason) {
    detail::refuse(option, " = '", path.string(), "' cannot be written (", reason,
                   "); name a file in a folder that exists and is yours");
  };
  std::error_code ignored;
  if (!path.has_filename() || std::filesystem::is_directory(path, ignored))
    refuse("it is a folder");
  if (::access(path.c_str(), W_OK) != 0 && errno != ENOENT) refuse(detail::last_error());
  if (detail::is_stream(path)) return;
  const auto partial = detail::partial_path(detail::resolved(path));
  if (const detail::FileDescriptor file(partial, O_WRONLY | O_CREAT); !file.is_open()) {
    refuse(detail::last_error());
  }
  std::filesystem::remove(partial, ignored);
}

/// Writes beside `path`, then renames: a crash or a full disk leaves the old file as it was.
/// @throws std::runtime_error
inline void write_file(const std::filesystem::path& path, std::string_view bytes) {
  const auto failure = [&] {
    return detail::concat("the file ", path.string(), " cannot be written (", detail::last_error(),
                          "); make room on the disk or use another path");
  };
  if (detail::is_stream(path)) {
    const detail::FileDescriptor stream(path, O_WRONLY | O_APPEND);
    if (!stream.write(bytes)) throw std::runtime_error(failure());
    return;
  }
  const auto target = detail::resolved(path);
  const auto partial = detail::partial_path(target);
  const detail::FileDescriptor file(partial, O_WRONLY | O_CREAT | O_TRUNC);
  if (!file.write(bytes) || !file.sync() || ::rename(partial.c_str(), target.c_str()) != 0) {
    const std::string message = failure();
    ::unlink(partial.c_str());
    throw std::runtime_error(message);
  }
  // If this fails, a power cut may bring back the old file, which is whole too.
  static_cast<void>(detail::FileDescriptor(target.parent_path(), O_RDONLY).sync());
}

}  // namespace meron
