#pragma once

#include <string>
#include <vector>

namespace rankine {

std::string lower_case(std::string text);

std::string joined(const std::vector<std::string>& words, const std::string& separator = ", ");

/// `Did you mean "x"?`, if a candidate is near the word, or other codes call it so. Else nothing.
std::string guess(const std::string& word, const std::vector<std::string>& candidates);
/// That, and the candidates if they are few or there is no guess.
std::string suggestion(const std::string& word, const std::vector<std::string>& candidates);

}  // namespace rankine
