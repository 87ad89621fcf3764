// What a scan reads of the machine, and how it treats its files.

#include <fcntl.h>

#include <cerrno>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <string>

#include "meron/run/checkpoint.hpp"
#include "meron/run/files.hpp"
#include "meron/run/memory.hpp"
#include "run/scratch_folder.hpp"
#include "support/catch.hpp"

namespace host_test {
using namespace meron;
namespace fs = std::filesystem;

std::string content(const fs::path& path) {
  std::ostringstream text;
  text << std::ifstream(path).rdbuf();
  return text.str();
}

TEST_CASE("the memory limit is the lowest of a control group and those above it") {
  const ScratchFolder folder;
  const fs::path root = folder.path();
  const auto put = [&](const char* name, const char* text) {
    fs::create_directories((root / name).parent_path());
    std::ofstream(root / name) << text;
  };
  CHECK(detail::control_group_memory(root) > 1e300);
  put("proc/self/cgroup", "0::/slurm/job:7/task\n");
  put("sys/fs/cgroup/slurm/job:7/task/memory.max", "max\n");
  put("sys/fs/cgroup/slurm/job:7/memory.max", "8000000000\n");
  put("sys/fs/cgroup/slurm/memory.max", "9000000000\n");
  CHECK(detail::control_group_memory(root) == 8e9);

  put("proc/self/cgroup", "5:cpu,cpuacct:/other\n4:memory:/docker/unseen\n0::/\n");
  put("sys/fs/cgroup/memory/memory.limit_in_bytes", "2000000000\n");
  CHECK(detail::control_group_memory(root) == 2e9);
}

template <int Error>
int failing_lock(int /*descriptor*/, int /*operation*/) {
  errno = Error;
  return -1;
}

TEST_CASE("a checkpoint works on a file system without locks, however that says so") {
  const ScratchFolder folder;
  CHECK_NOTHROW(detail::Checkpoint(folder.path(), failing_lock<524>));
  CHECK_NOTHROW(detail::Checkpoint(folder.path(), failing_lock<ENOLCK>));
  CHECK_NOTHROW(detail::Checkpoint(folder.path(), failing_lock<EINVAL>));
  CHECK_THROWS_WITH(detail::Checkpoint(folder.path(), failing_lock<EWOULDBLOCK>),
                    Contains("in use"));
}

TEST_CASE("a replaced file keeps its mode") {
  const ScratchFolder folder;
  const fs::path path = fs::path(folder.path()) / "file";
  write_file(path, "old");
  for (const auto mode : {fs::perms{0600}, fs::perms{0664}}) {
    fs::permissions(path, mode);
    write_file(path, "new");
    CHECK(fs::status(path).permissions() == mode);
  }
}

TEST_CASE("a file is written through links that lead nowhere yet, but not through a ring") {
  const ScratchFolder scratch;
  const fs::path folder = scratch.path();
  fs::create_directory(folder / "sub");
  fs::create_symlink("sub/second", folder / "first");
  fs::create_symlink("../target", folder / "sub/second");
  check_writable(folder / "first", "output");
  write_file(folder / "first", "text");
  CHECK(fs::is_symlink(folder / "first"));
  CHECK(content(folder / "target") == "text");

  fs::create_symlink("ring", folder / "ring");
  fs::create_symlink("absent/file", folder / "lost");
  for (const char* name : {"ring", "lost"}) {
    CHECK_THROWS_WITH(check_writable(folder / name, "output"), Contains("cannot be written"));
    CHECK_THROWS(write_file(folder / name, "text"));
    CHECK(fs::is_symlink(folder / name));
  }
}

TEST_CASE("an open descriptor is written where it stands") {
  const ScratchFolder scratch;
  const fs::path folder = scratch.path();
  const detail::FileDescriptor file(folder / "file", O_WRONLY | O_CREAT);
  const std::string name = "/dev/fd/" + std::to_string(file.get());
  fs::create_symlink(name, folder / "link");
  CHECK(file.write("a"));
  write_file(name, "b");
  write_file(folder / "link", "c");
  CHECK(file.write("d"));
  CHECK(content(folder / "file") == "abcd");
  CHECK_THROWS_WITH(check_writable("/dev/fd/987", "output"), Contains("not open"));
}

}  // namespace host_test
