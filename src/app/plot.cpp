#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include "app/commands.hpp"
#include "rankine/error.hpp"
#include "version.hpp"

namespace rankine {

int plot_command(const std::vector<std::string>& arguments) {
  const char* chosen = std::getenv("RANKINE_PYTHON");
  std::vector<std::string> words{chosen != nullptr ? chosen : python, "-B",
                                 data_folder() / "python/rankine"};
  words.insert(words.end(), arguments.begin(), arguments.end());
  std::vector<char*> argv(words.size() + 1);
  for (std::size_t i = 0; i < words.size(); ++i) argv[i] = words[i].data();

  // Debian's h5py is built with MPI, and must not take this job's launcher for its own.
  std::vector<char*> variables;
  for (char** entry = environ; *entry != nullptr; ++entry)
    if (const std::string_view text = *entry;
        !text.starts_with("OMPI_") && !text.starts_with("PMI"))
      variables.push_back(*entry);
  variables.push_back(nullptr);

  pid_t child = 0;
  int status = 0;
  if (posix_spawnp(&child, argv[0], nullptr, nullptr, argv.data(), variables.data()) != 0 ||
      waitpid(child, &status, 0) < 0)
    throw RunError("cannot start " + words[0] +
                   ". Set RANKINE_PYTHON to a Python with matplotlib and h5py");
  return WIFEXITED(status) ? WEXITSTATUS(status) : exit_failed;
}

}  // namespace rankine
