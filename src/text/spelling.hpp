#pragma once

#include <string>
#include <vector>

namespace rankine {

std::string lower_case(std::string text);

std::string joined(const std::vector<std::string>& words, const std::string& separator = ", ");

/// `Did you mean "x"?`, with all the candidates where they are few.
std::string suggestion(const std::string& word, const std::vector<std::string>& candidates);

}  // namespace rankine
