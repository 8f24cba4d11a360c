#include "app/interruption.hpp"

#include <fmt/format.h>

#include <charconv>
#include <chrono>
#include <cmath>
#include <csignal>

#include "rankine/error.hpp"

namespace rankine {
namespace {

const auto start = std::chrono::steady_clock::now();
volatile std::sig_atomic_t caught = 0;

}  // namespace

double elapsed() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

void catch_signals() {
  struct sigaction action {};
  action.sa_handler = [](int number) { caught = number; };
  action.sa_flags = SA_RESTART;
  for (const int number : {SIGUSR1, SIGTERM, SIGINT}) sigaction(number, &action, nullptr);
  action.sa_handler = SIG_IGN;
  sigaction(SIGXFSZ, &action, nullptr);
}

int caught_signal() { return caught; }

double parse_duration(const std::string& text) {
  const std::size_t dash = text.find('-');
  double days = 0, seconds = 0;
  const char *at = text.data(), *end = at + text.size();
  for (int fields = 1;; ++fields) {
    double value = 0;
    const auto [next, error] = std::from_chars(at, end, value, std::chars_format::fixed);
    const bool is_days = dash != std::string::npos && at == text.data();
    if (error != std::errc{} || !(value >= 0) || fields > (dash == std::string::npos ? 3 : 4))
      break;
    (is_days ? days : seconds) = 60 * seconds + value;
    if (next == end && (dash == std::string::npos || fields == 4)) return 86400 * days + seconds;
    if (next == end || *next != (is_days ? '-' : ':')) break;
    at = next + 1;
  }
  throw InputError(fmt::format(
      "--wall-time {} is not a duration. Write SS, MM:SS, HH:MM:SS or D-HH:MM:SS", text));
}

std::string duration_text(double seconds) {
  const auto whole = std::llround(std::fmin(seconds, 1e9));
  return fmt::format("{}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60);
}

}  // namespace rankine
