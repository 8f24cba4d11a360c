#include "io/folder_claim.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <condition_variable>
#include <cstring>
#include <fstream>
#include <iterator>
#include <random>
#include <sstream>

#include "io/files.hpp"
#include "mesh/random.hpp"
#include "rankine/error.hpp"

namespace rankine {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;

/// A run renews its claim so often, and counts as dead after so long: a busy file server stalls for
/// seconds, and a job that was queued again should not wait for minutes.
constexpr auto heartbeat = 2s, silence = 60s;

std::string digest(const std::string& text) {
  std::uint64_t sum = 0;
  for (const unsigned char letter : text) sum = mixed(sum + letter);
  return fmt::format("{:08x}", sum >> 32U);
}

/// The same for all processes that see each other's numbers.
std::string this_machine() {
  std::string boot;
  std::ifstream("/proc/sys/kernel/random/boot_id") >> boot;
  std::error_code ignored;
  return digest(boot + fs::read_symlink("/proc/self/ns/pid", ignored).string());
}

/// Empty if the process has ended. Its number comes round again, but not with its time of start.
/// The folder counts too, so that a copy of it is free.
std::string life_of(const std::string& process, const fs::path& folder) {
  std::string line;
  std::getline(std::ifstream("/proc/" + process + "/stat"), line);
  std::istringstream words(line.substr(line.rfind(')') + 1));
  const std::vector<std::string> fields(std::istream_iterator<std::string>{words}, {});
  constexpr std::size_t state = 0, start = 19;  // in proc(5), after the name
  struct stat about {};
  if (fields.size() <= start || fields[state] == "Z" || stat(folder.c_str(), &about) != 0)
    return "";
  return digest(fmt::format("{} {}", fields[start], about.st_ino));
}

/// The parts of a claim's name, running.HOST.PROCESS.MACHINE.LIFE.
struct Claimant {
  std::string host, process, machine, life;

  static std::optional<Claimant> of(const fs::path& file) {
    std::istringstream name(file.filename());
    std::vector<std::string> parts;
    for (std::string part; std::getline(name, part, '.');) parts.push_back(part);
    if (parts.size() != 5 || parts[0] != "running" || parts[3].size() != 8) return std::nullopt;
    return Claimant{parts[1], parts[2], parts[3], parts[4]};
  }
};

/// By the file server's clock. NFS looks afresh only when a file is opened.
std::optional<fs::file_time_type> time_of(const fs::path& file) {
  const std::ifstream opened(file);
  std::error_code error;
  const fs::file_time_type time = fs::last_write_time(file, error);
  return error ? std::nullopt : std::optional(time);
}

bool is_renewed(const fs::path& file, const fs::path& own) {
  const auto last = time_of(file), now = time_of(own);
  if (!last || !now) return false;
  constexpr auto pause = 100ms;
  for (auto age = std::max(*now - *last, fs::file_time_type::duration{}); age < silence;
       age += pause) {
    std::this_thread::sleep_for(pause);
    if (const auto latest = time_of(file); latest != last) return latest.has_value();
  }
  return false;
}

/// It removes the claims of the dead on its way.
std::optional<Claimant> live_rival(const fs::path& own) {
  const fs::path folder = own.parent_path();
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
    const fs::path& file = entry.path();
    std::optional<Claimant> other = Claimant::of(file);
    if (!other || file == own) continue;
    if (other->machine == this_machine() ? other->life == life_of(other->process, folder)
                                         : is_renewed(file, own))
      return other;
    fs::remove(file, ignored);
  }
  return std::nullopt;
}

}  // namespace

FolderClaim::FolderClaim(const fs::path& folder) {
  std::array<char, 256> host{};
  static_cast<void>(gethostname(host.data(), host.size() - 1));  // It is only for the message.
  const std::string process = std::to_string(getpid());
  file_ = fs::absolute(folder) / fmt::format("running.{}.{}.{}.{}", file_name_part(host.data()),
                                             process, this_machine(), life_of(process, folder));
  // Runs that start together see each other. All step back, and one comes again before the others.
  constexpr int tries = 3;
  std::random_device random;
  for (int tried = 1;; ++tried) {
    if (!std::ofstream(file_))
      throw RunError(
          fmt::format("cannot write {}: {}", (folder / "").string(), std::strerror(errno)));
    const std::optional<Claimant> rival = live_rival(file_);
    if (!rival) break;
    fs::remove(file_);
    if (tried == tries)
      throw InputError(
          fmt::format("another run is writing to {}: process {} on {}. Wait for its end, or give "
                      "another --output",
                      folder.string(), rival->process, rival->host));
    std::this_thread::sleep_for(1ms * (random() % 200));
  }
  heart_ = std::jthread([this](const std::stop_token& stop) {
    std::mutex mutex;
    std::unique_lock lock(mutex);
    std::condition_variable_any timer;
    while (!timer.wait_for(lock, stop, heartbeat, [&] { return stop.stop_requested(); }))
      if (utimensat(AT_FDCWD, file_.c_str(), nullptr, 0) != 0) lost_ = is_lost();
  });
}

FolderClaim::~FolderClaim() {
  std::error_code ignored;
  fs::remove(file_, ignored);
}

bool FolderClaim::is_lost() const {
  std::error_code error;
  return !fs::exists(file_, error) && !error;
}

}  // namespace rankine
