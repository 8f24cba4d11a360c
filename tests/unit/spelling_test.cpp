#include <gtest/gtest.h>

#include <random>

#include "text/spelling.hpp"

namespace rankine {
namespace {

const std::vector<std::string> known_words{"advection", "burgers", "euler",     "navier-stokes",
                                           "max",       "density", "viscosity", "max_steps"};

TEST(Spelling, OneSlipFindsItsWordAndOtherWordsFindNone) {
  std::mt19937 random(1);  // NOLINT: the same words each time
  for (int trial = 0; trial < 500; ++trial) {
    const std::string& name = known_words[random() % known_words.size()];
    if (name.size() < 4) continue;
    std::string word = name;
    const std::size_t place = random() % (word.size() - 1);
    if (trial % 4 == 0) word.erase(place, 1);
    if (trial % 4 == 1) word.insert(place, "q");
    if (trial % 4 == 2) word[place] = 'q';
    if (trial % 4 == 3) std::swap(word[place], word[place + 1]);
    EXPECT_EQ(guess(word, known_words), "Did you mean \"" + name + "\"?") << word;
  }
  for (const char* word : {"rans", "temperature", "velocity", "les", "mach", "maxwell", ""})
    EXPECT_EQ(guess(word, known_words), "") << word;
}

}  // namespace
}  // namespace rankine
