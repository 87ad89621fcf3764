/// @file
/// The checkpoint folder: an index of its points, and a file for each chain.
#pragma once

#include <sys/file.h>

#include <array>
#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>
#include <vector>

#include "meron/run/files.hpp"
#include "meron/run/identity.hpp"
#include "meron/support/archive.hpp"

namespace meron::detail {

/// A file holds `magic`, the format (4 bytes), its name, its data and a checksum (8 bytes).
class Checkpoint {
 public:
  static constexpr std::string_view magic = "meronchk";
  static constexpr std::uint32_t format = 1;

  /// Creates and locks the folder. The lock ends with the process, however that ends.
  /// @throws InputError
  explicit Checkpoint(const std::filesystem::path& folder)
      : folder_(created(folder)), lock_(folder / "lock", O_RDWR | O_CREAT) {
    if (!lock_.is_open()) refuse_folder(folder, last_error());
    if (::flock(lock_.get(), LOCK_EX | LOCK_NB) == 0) return;
    if (errno == EWOULDBLOCK) {
      refuse("checkpoint = '", folder.string(),
             "' is in use by another process; wait for it to end, or use another folder");
    }
    if (errno != ENOSYS && errno != ENOLCK && errno != EOPNOTSUPP) {  // a file system without locks
      refuse_folder(folder, last_error());
    }
  }

  /// Enters the points of a run in the index. They may be some of those there, or all and more;
  /// anything else is another run.
  /// @throws InputError
  void claim(const std::vector<Identity>& points) const {
    std::vector<Identity> held;
    if (!load("index", held) && !files_ending_in(".chain").empty()) {
      refuse("the checkpoint file ", (folder_ / "index").string(),
             " is missing; restore it, or use another folder");
    }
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
  void save(std::string name, Data& data) const {
    Archive archive;
    std::uint32_t version = format;
    archive(version, name, data);
    std::string bytes = std::string(magic) + archive.bytes();
    bytes += seal(bytes);
    write_file(folder_ / name, bytes);
  }

  /// False if there is no such file.
  /// @throws InputError if it is damaged.
  template <class Data>
  bool load(const std::string& name, Data& data) const {
    const std::string path = (folder_ / name).string();
    const std::optional<std::string> bytes = read(path);
    if (!bytes) return false;
    const auto require_whole = [&](bool whole, const char* symptom) {
      if (whole) return;
      refuse("the checkpoint file ", path, " is damaged (", symptom, "); restore it, or ",
             name == "index" ? "use another folder" : "delete it to run that chain again");
    };
    require_whole(bytes->size() >= magic.size() + 12 && bytes->starts_with(magic),
                  "it does not start like one");
    const std::string_view sealed(bytes->data(), bytes->size() - 8);
    require_whole(bytes->ends_with(seal(sealed)), "its checksum is wrong");
    Archive archive{std::string(sealed.substr(magic.size()))};
    std::uint32_t version = 0;
    archive(version);
    if (version != format) {
      refuse("the checkpoint file ", path, " has format ", version, ", but this version reads ",
             format, "; use the version that wrote it");
    }
    std::string own_name;
    archive(own_name);
    require_whole(own_name == name, "it is a copy of another");
    archive(data);
    return true;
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

  static std::string seal(std::string_view bytes) {
    Archive archive;
    std::uint64_t sum = checksum(bytes);
    archive(sum);
    return archive.bytes();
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

  [[nodiscard]] std::vector<std::filesystem::path> files_ending_in(std::string_view suffix) const {
    std::vector<std::filesystem::path> paths;
    for (const auto& entry : std::filesystem::directory_iterator(folder_)) {
      if (entry.path().string().ends_with(suffix)) paths.push_back(entry.path());
    }
    return paths;
  }

  std::filesystem::path folder_;
  FileDescriptor lock_;
};

}  // namespace meron::detail
