/// @file
/// The checkpoint folder: an index of its points, and a file for each chain.
#pragma once

#include <sys/file.h>

#include <array>
#include <cerrno>
#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <system_error>
#include <vector>

#include "meron/run/checkpoint_file.hpp"
#include "meron/run/files.hpp"
#include "meron/run/identity.hpp"
#include "meron/run/lock_file.hpp"

namespace meron {

/// Whether a checkpoint folder uses this name for a file of its own.
inline bool is_checkpoint_file_name(std::string_view name) {
  return name == "index" || name == "lock" || name.ends_with(".chain");
}

namespace detail {

class Checkpoint {
 public:
  /// Creates and locks the folder. The lock ends with the process, however that ends.
  /// @throws InputError
  explicit Checkpoint(const std::filesystem::path& folder, int (*lock)(int, int) = ::flock)
      : folder_(created(folder)), lock_(folder / "lock") {
    if (lock_.descriptor() < 0) refuse_folder(folder, last_error());
    // File systems without locks have many ways to say so, and only these two mean "taken".
    if (lock(lock_.descriptor(), LOCK_EX | LOCK_NB) != 0 &&
        (errno == EWOULDBLOCK || errno == EACCES)) {
      refuse("checkpoint = '", folder.string(),
             "' is in use by another process; wait for it to end, or use another folder");
    }
  }

  /// The points that the folder holds.
  /// @throws InputError
  [[nodiscard]] std::vector<Identity> index() const {
    std::vector<Identity> held;
    if (!load("index", held) && !files_ending_in(".chain").empty()) {
      refuse("the checkpoint file ", (folder_ / "index").string(),
             " is missing; restore it, or use another folder");
    }
    return held;
  }

  /// Enters the points of a run in the index. They may be some of those there, or all and more;
  /// anything else is another run.
  /// @throws InputError
  void claim(const std::vector<Identity>& points) const {
    std::vector<Identity> held = index();
    const Identity* added = first_not_in(points, held);
    if (added == nullptr) return;
    if (const Identity* foreign = first_not_in(held, points)) {
      refuse("checkpoint = '", folder_.string(), "' holds a run with other parameters (",
             foreign->difference(points), "); give the same ones, or use another folder");
    }
    held = points;
    save("index", held);
  }

  /// Deletes what a killed process was writing.
  void remove_partial_files() const {
    for (const auto& path : files_ending_in(partial_suffix)) {
      const std::string name = path.filename().string();
      std::error_code ignored;
      if (name.starts_with("index.") || name.find(".chain.") != std::string::npos) {
        std::filesystem::remove(path, ignored);
      }
    }
  }

  /// @throws std::runtime_error, and the old file stays.
  template <class Data>
  void save(const std::string& name, Data& data) const {
    write_file(folder_ / name, CheckpointFile::bytes_of(name, data));
  }

  /// False if there is no such file.
  /// @throws InputError if it is damaged.
  template <class Data>
  bool load(const std::string& name, Data& data) const {
    const std::string path = (folder_ / name).string();
    const std::optional<std::string> bytes = read(path);
    if (bytes) CheckpointFile::read(*bytes, path, name, data);
    return bytes.has_value();
  }

  [[nodiscard]] std::vector<std::filesystem::path> files_ending_in(std::string_view suffix) const {
    std::vector<std::filesystem::path> paths;
    for (const auto& entry : std::filesystem::directory_iterator(folder_)) {
      if (entry.path().string().ends_with(suffix)) paths.push_back(entry.path());
    }
    return paths;
  }

 private:
  [[noreturn]] static void refuse_folder(const std::filesystem::path& folder,
                                         const std::string& reason) {
    refuse("checkpoint = '", folder.string(), "' cannot be written (", reason,
           "); name a folder that is yours");
  }

  static std::filesystem::path created(const std::filesystem::path& folder) {
    std::error_code error;
    std::filesystem::create_directories(folder, error);
    if (error) refuse_folder(folder, error.message());
    if (::access(folder.c_str(), W_OK) != 0) refuse_folder(folder, last_error());
    return folder;
  }

  static std::optional<std::string> read(const std::string& path) {
    const FileDescriptor file(path, O_RDONLY);
    if (!file.is_open() && errno == ENOENT) return std::nullopt;
    std::string bytes;
    std::array<char, 16384> block{};
    for (;;) {
      const auto count = file.is_open() ? ::read(file.get(), block.data(), block.size()) : -1;
      if (count == 0) return bytes;
      if (count > 0) {
        bytes.append(block.data(), static_cast<std::size_t>(count));
      } else if (errno != EINTR) {
        refuse("the checkpoint file ", path, " cannot be read (", last_error(), "); restore it");
      }
    }
  }

  std::filesystem::path folder_;
  LockFile lock_;
};

}  // namespace detail
}  // namespace meron
