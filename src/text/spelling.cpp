#include "text/spelling.hpp"

#include <algorithm>
#include <cctype>
#include <numeric>

namespace rankine {
namespace {

/// Levenshtein's distance, with a substitution dearer than a missing letter.
std::size_t distance(const std::string& a, const std::string& b) {
  std::vector<std::size_t> row(b.size() + 1);
  for (std::size_t j = 0; j < row.size(); ++j) row[j] = 2 * j;
  for (const char letter : a) {
    std::size_t diagonal = row[0];
    row[0] += 2;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 3);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 2, row[j - 1] + 2});
    }
  }
  return row.back();
}

std::string nearest(const std::string& word, const std::vector<std::string>& candidates) {
  const std::string start = lower_case(word.substr(0, 64));
  return *std::ranges::min_element(candidates, {}, [&](const std::string& candidate) {
    return distance(start, lower_case(candidate));
  });
}

}  // namespace

std::string lower_case(std::string text) {
  for (char& letter : text)
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  return text;
}

std::string joined(const std::vector<std::string>& words, const std::string& separator) {
  std::string text;
  for (std::size_t i = 0; i < words.size(); ++i) text += (i == 0 ? "" : separator) + words[i];
  return text;
}

std::string suggestion(const std::string& word, const std::vector<std::string>& candidates) {
  if (candidates.empty()) return "";
  std::string guess = "Did you mean \"" + nearest(word, candidates) + "\"?";
  std::vector<std::string> choices;
  for (const std::string& candidate : candidates)
    if (std::ranges::count(choices, candidate) == 0) choices.push_back(candidate);
  if (choices.size() == 1 || choices.size() > 16) return guess;
  return guess + " The choices are: " + joined(choices);
}

}  // namespace rankine
