#include "text/spelling.hpp"

#include <algorithm>
#include <map>

namespace rankine {
namespace {

/// Damerau and Levenshtein's distance. A missing letter or two swapped ones cost 2, and a wrong
/// letter 3.
std::size_t distance(const std::string& a, const std::string& b) {
  std::vector cost(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  for (std::size_t i = 0; i <= a.size(); ++i)
    for (std::size_t j = 0; j <= b.size(); ++j) {
      std::size_t& least = cost[i][j] = 2 * (i + j);
      if (i == 0 || j == 0) continue;
      least = std::min({cost[i - 1][j] + 2, cost[i][j - 1] + 2,
                        cost[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 3)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        least = std::min(least, cost[i - 2][j - 2] + 2);
    }
  return cost.back().back();
}

/// A word as far as a slip of the hand could have changed it. No name is longer.
std::string letters_of(const std::string& word) {
  std::string letters = lower_case(word.substr(0, 64));
  std::erase_if(letters, [](char c) { return c == '-' || c == '_' || c == ' '; });
  return letters;
}

/// What other codes and the textbooks write for our names.
const std::multimap<std::string, std::string> other_words{
    {"rho", "density"},    {"p", "pressure"},     {"t", "temperature"}, {"temp", "temperature"},
    {"u", "velocity"},     {"vel", "velocity"},   {"u", "velocity_x"},  {"v", "velocity_y"},
    {"w", "velocity_z"},   {"mu", "viscosity"},   {"pr", "prandtl"},    {"ns", "navier-stokes"},
    {"tlim", "end"},       {"tmax", "end"},       {"endtime", "end"},   {"finaltime", "end"},
    {"deltat", "dt"},      {"timestep", "dt"},    {"courant", "cfl"},   {"cflnumber", "cfl"},
    {"nlim", "max_steps"}, {"iter", "max_steps"}, {"nx", "cells"},      {"grid", "mesh"},
    {"bc", "boundary"},    {"ic", "initial"},     {"ln", "log"},        {"riemannsolver", "flux"},
    {"weno5", "weno-js"},  {"rk3", "ssprk3"},     {"filename", "file"}, {"maxiter", "max_steps"},
    {"r", "gas_constant"}, {"chord", "length"},   {"rk2", "ssprk2"},    {"llf", "rusanov"},
    {"hlle", "hll"}};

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

std::string guess(const std::string& word, const std::vector<std::string>& candidates) {
  const auto question = [](const std::string& name) { return "Did you mean \"" + name + "\"?"; };
  const std::string given = letters_of(word);
  const auto gap = [&](const std::string& name) { return distance(given, letters_of(name)); };
  const auto nearest = std::ranges::min_element(candidates, {}, gap);
  if (nearest == candidates.end()) return "";
  for (auto [other, end] = other_words.equal_range(given); other != end && gap(*nearest) > 0;
       ++other)
    if (std::ranges::count(candidates, other->second) > 0) return question(other->second);
  // One wrong letter in four, or three missing ones in eight.
  const std::size_t length = std::max(given.size(), letters_of(*nearest).size());
  if (4 * gap(*nearest) > 3 * length) return "";
  std::vector<std::string> as_near;
  for (const std::string& name : candidates)
    if (gap(name) == gap(*nearest) && std::ranges::count(as_near, name) == 0 && as_near.size() < 3)
      as_near.push_back(name);
  return question(joined(as_near, "\" or \""));
}

std::string suggestion(const std::string& word, const std::vector<std::string>& candidates) {
  constexpr std::size_t few = 16, most = 32;  // that are listed beside a guess, and without one
  std::vector<std::string> choices;
  for (const std::string& candidate : candidates)
    if (choices.size() <= most && std::ranges::count(choices, candidate) == 0)
      choices.push_back(candidate);
  if (choices.size() > most) choices.back() = "...";
  std::string text = guess(word, candidates);
  if (choices.empty() || (!text.empty() && (choices.size() == 1 || choices.size() > few)))
    return text;
  return text + (text.empty() ? "" : " ") + "The choices are: " + joined(choices);
}

}  // namespace rankine
