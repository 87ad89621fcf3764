/// @file
/// Files that are written whole or not at all. POSIX.
#pragma once

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <charconv>
#include <cstddef>
#include <filesystem>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <system_error>

#include "meron/support/error.hpp"

namespace meron {
namespace detail {

inline std::string last_error() { return std::generic_category().message(errno); }

inline bool write_all(int descriptor, std::string_view bytes) {
  while (!bytes.empty()) {
    const auto written = ::write(descriptor, bytes.data(), bytes.size());
    if (written >= 0) {
      bytes.remove_prefix(static_cast<std::size_t>(written));
    } else if (errno == EAGAIN) {  // a full pipe that its owner has made non-blocking
      pollfd pipe{.fd = descriptor, .events = POLLOUT, .revents = 0};
      ::poll(&pipe, 1, -1);
    } else if (errno != EINTR) {
      return false;
    }
  }
  return true;
}

class FileDescriptor {
 public:
  FileDescriptor(const std::filesystem::path& path, int flags, mode_t mode = 0666)
      : descriptor_(::open(path.c_str(), flags | O_CLOEXEC, mode)) {}
  FileDescriptor(const FileDescriptor&) = delete;
  FileDescriptor& operator=(const FileDescriptor&) = delete;
  ~FileDescriptor() {
    if (is_open()) ::close(descriptor_);
  }

  [[nodiscard]] bool is_open() const { return descriptor_ >= 0; }
  [[nodiscard]] int get() const { return descriptor_; }

  [[nodiscard]] bool write(std::string_view bytes) const {
    return is_open() && write_all(descriptor_, bytes);
  }

  /// Waits for the disk, where the file system can do that.
  [[nodiscard]] bool sync() const {
    constexpr int kernel_not_supported = 524;  // Linux's ENOTSUPP, which Cray's DVS lets out
    return ::fsync(descriptor_) == 0 || errno == EINVAL || errno == ENOSYS || errno == EOPNOTSUPP ||
           errno == kernel_not_supported;
  }

  /// Takes the owner, the group and the mode of another file, as far as this user may. What a
  /// group was allowed does not pass to another group.
  void take_permissions(const struct stat& other) const {
    const bool same_group = ::fchown(descriptor_, other.st_uid, other.st_gid) == 0 ||
                            ::fchown(descriptor_, ::geteuid(), other.st_gid) == 0;
    const mode_t all = other.st_mode & 0777;
    ::fchmod(descriptor_, same_group ? all : (all & 0707) | ((all & 07) << 3));
  }

 private:
  int descriptor_;
};

/// The descriptor of this process that `path` itself names, such as 1 for /dev/stdout.
inline std::optional<int> descriptor_named(const std::filesystem::path& path) {
  if (path == "/dev/stdout") return STDOUT_FILENO;
  if (path == "/dev/stderr") return STDERR_FILENO;
  const std::filesystem::path folder = path.parent_path();
  if (folder != "/dev/fd" && folder != "/proc/self/fd" &&
      folder != concat("/proc/", ::getpid(), "/fd")) {
    return std::nullopt;
  }
  const std::string name = path.filename().string();
  int number = -1;
  const char* const last = name.data() + name.size();
  return std::from_chars(name.data(), last, number).ptr == last ? number : -1;
}

inline constexpr std::string_view partial_suffix = ".partial";

inline std::filesystem::path partial_path(std::filesystem::path target) {
  return target += concat(".", ::getpid(), partial_suffix);
}

}  // namespace detail

/// The file that write_file writes for `path`: the absolute path with its symbolic links followed,
/// also one whose target does not exist yet. The name of an open descriptor is not followed.
inline std::filesystem::path resolved_path(const std::filesystem::path& path) {
  namespace fs = std::filesystem;
  constexpr int most_links = 40;  // beyond that they form a ring, which opening reports
  std::error_code error;
  fs::path full = fs::absolute(path, error);
  for (int links = 0; links < most_links && !error; ++links) {
    if (detail::descriptor_named(full)) return full;
    full = (fs::weakly_canonical(full.parent_path(), error) / full.filename()).lexically_normal();
    if (error) break;
    std::error_code missing;
    if (detail::descriptor_named(full) || !fs::is_symlink(full, missing)) return full;
    full = full.parent_path() / fs::read_symlink(full, error);
  }
  return path;
}

/// Whether `path` is a device, a pipe or an open descriptor, which write_file does not replace but
/// writes to.
inline bool is_stream(const std::filesystem::path& path) {
  std::error_code ignored;
  return std::filesystem::is_other(path, ignored) || detail::descriptor_named(resolved_path(path));
}

/// Checks, without changing it, that write_file could write `path`. `option` starts the message.
/// @throws InputError
inline void check_writable(const std::filesystem::path& path, std::string_view option) {
  const auto refuse = [&](const std::string& reason) {
    detail::refuse(option, " = '", path.string(), "' cannot be written (", reason,
                   "); name a file in a folder that exists and is yours");
  };
  const auto target = resolved_path(path);
  if (const auto descriptor = detail::descriptor_named(target)) {
    const int flags = ::fcntl(*descriptor, F_GETFL);
    if (flags < 0 || (flags & O_ACCMODE) == O_RDONLY) refuse("it is not open for writing");
    return;
  }
  std::error_code ignored;
  if (!target.has_filename() || std::filesystem::is_directory(path, ignored))
    refuse("it is a folder");
  if (::access(path.c_str(), W_OK) != 0 && errno != ENOENT) refuse(detail::last_error());
  if (is_stream(path)) return;
  const auto partial = detail::partial_path(target);
  if (const detail::FileDescriptor file(partial, O_WRONLY | O_CREAT); !file.is_open()) {
    refuse(detail::last_error());
  }
  std::filesystem::remove(partial, ignored);
}

/// Writes beside `path`, then renames: a crash or a full disk leaves the old file as it was. The
/// new file keeps the permissions of the old one. /dev/stdout and its like are written where the
/// descriptor stands, so flush `std::cout` first.
/// @throws std::runtime_error
inline void write_file(const std::filesystem::path& path, std::string_view bytes) {
  const auto failure = [&] {
    return detail::concat("the file ", path.string(), " cannot be written (", detail::last_error(),
                          "); make room on the disk or use another path");
  };
  const auto target = resolved_path(path);
  if (const auto descriptor = detail::descriptor_named(target)) {
    if (!detail::write_all(*descriptor, bytes)) throw std::runtime_error(failure());
    return;
  }
  if (is_stream(path)) {
    const detail::FileDescriptor stream(path, O_WRONLY | O_APPEND);
    if (!stream.write(bytes)) throw std::runtime_error(failure());
    return;
  }
  struct stat old{};
  const bool replaces = ::stat(target.c_str(), &old) == 0;
  if (!replaces && errno != ENOENT) throw std::runtime_error(failure());
  const auto partial = detail::partial_path(target);
  const detail::FileDescriptor file(partial, O_WRONLY | O_CREAT | O_TRUNC, replaces ? 0600 : 0666);
  if (replaces && file.is_open()) file.take_permissions(old);
  if (!file.write(bytes) || !file.sync() || ::rename(partial.c_str(), target.c_str()) != 0) {
    const std::string message = failure();
    ::unlink(partial.c_str());
    throw std::runtime_error(message);
  }
  // If this fails, a power cut may bring back the old file, which is whole too.
  static_cast<void>(detail::FileDescriptor(target.parent_path(), O_RDONLY).sync());
}

}  // namespace meron
