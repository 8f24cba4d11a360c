#include "parallel/messages.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "parallel/collective.hpp"

namespace rankine {
namespace {

std::vector<std::string> told;

void tell(const char* kind, const std::string& text) {
  if (this_rank() != 0) return;
  fmt::print(stderr, "rankine: {}{}\n", kind, text);
  told.push_back(text);
}

}  // namespace

void warn(const std::string& text) {
  if (std::ranges::count(told, text) == 0) tell("warning: ", text);
}
void note(const std::string& text) { tell("", text); }
const std::vector<std::string>& messages() { return told; }

}  // namespace rankine
