#include <fmt/format.h>
#include <unistd.h>

#include <CLI/CLI.hpp>

#include "app/commands.hpp"
#include "app/interruption.hpp"
#include "app/launcher.hpp"
#include "app/processor.hpp"
#include "parallel/collective.hpp"
#include "rankine/error.hpp"
#include "rankine/main.hpp"
#include "text/spelling.hpp"

namespace rankine {
namespace {

/// Turns the errors that all ranks share into one message and a status.
int reported(bool speaks, const std::function<int()>& command) {
  const auto fail = [&](const std::exception& error, int status) {
    if (speaks) fmt::print(stderr, "rankine: {}\n", error.what());
    return status;
  };
  try {
    return command();
  } catch (const InputError& error) {
    return fail(error, exit_bad_input);
  } catch (const RunError& error) {
    return fail(error, exit_failed);
  }
}

/// Any other error may be on one rank alone, and ends the whole job. It does so where it is thrown:
/// unwinding would run collective destructors, and wait for the other ranks.
[[noreturn]] void abort_job() {
  try {
    if (std::current_exception()) throw;
  } catch (const std::bad_alloc&) {
    fmt::print(stderr, "rankine: out of memory. Use more nodes or fewer cells\n");
  } catch (const std::exception& error) {
    fmt::print(stderr, "rankine: {}\n", error.what());
  }
  MPI_Abort(MPI_COMM_WORLD, exit_failed);
  std::_Exit(exit_failed);
}

int with_mpi(std::vector<char*> petsc_arguments, const std::function<int()>& command) {
  const int count = static_cast<int>(petsc_arguments.size());
  petsc_arguments.push_back(nullptr);
  const bool is_first = launched_first();  // before MPI sets variables of its own
  const Session session(count, petsc_arguments.data());
  std::set_terminate(abort_job);
  if (const std::string fault = launcher_fault(); !fault.empty()) {
    if (!is_first) sleep(2);  // or the launcher might end the first before it has spoken
    return reported(is_first, [&]() -> int { throw InputError(fault); });
  }
  return reported(this_rank() == 0, command);
}

CLI::App* add_case_command(CLI::App& app, const char* name, const char* help,
                           Arguments& arguments) {
  CLI::App* command = app.add_subcommand(name, help);
  command->add_option("CASE", arguments.case_name, "a case file, or the name of a shipped case")
      ->required();
  command
      ->add_option("--set", arguments.assignments,
                   "KEY=VALUE in place of the case's own; may be repeated")
      ->allow_extra_args(false);
  return command;
}

}  // namespace

int main(int argc, char** argv) {
  check_processor();
  const std::vector<std::string> words(argv + 1, argv + argc);
  if (!words.empty() && words[0] == "plot")
    return !launched_first() ? 0 : reported(true, [&] {
      return plot_command({words.begin() + 1, words.end()});
    });
  const int own = 1 + static_cast<int>(std::ranges::find(words, "--") - words.begin());
  std::vector<char*> petsc_arguments{argv[0]};
  petsc_arguments.insert(petsc_arguments.end(), argv + std::min(own + 1, argc), argv + argc);

  Arguments arguments;
  std::string first, second;
  CLI::App app(
      "Rankine: a fifth-order WENO solver for compressible flow. Start it with mpirun for more "
      "ranks.",
      "rankine");
  app.set_version_flag("--version", version_text());
  app.footer("Exit status: 0 finished, 1 failed, 2 bad input, 75 stopped with a checkpoint.");
  app.require_subcommand(1);
  CLI::App* run =
      add_case_command(app, "run", "Run a case. PETSc's options go after --", arguments);
  run->add_option("--output", arguments.output,
                  "the folder for the results; by default results/NAME");
  const CLI::Option* restart =
      run->add_option("--restart", first,
                      "resume from the output folder's checkpoint, or from this one")
          ->expected(0, 1);
  run->add_option("--job", arguments.job,
                  "a batch job's name, kept in job.txt for its later starts");
  run->add_flag("--overwrite", arguments.overwrite, "replace earlier results");
  run->add_option("--wall-time", arguments.wall_time,
                  "[[HH:]MM:]SS after which to stop with a checkpoint");
  run->add_flag("--quiet", arguments.quiet, "print errors only");
  const CLI::App* check = add_case_command(
      app, "check", "Validate a case, and print its mesh, first step and memory", arguments);
  CLI::App* converge = add_case_command(
      app, "converge", "Print errors and orders on finer and finer meshes", arguments);
  converge
      ->add_option("--cells", arguments.cells,
                   "cells along x, as in 40,80,160; by default 1, 2 and 4 times the case's")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->check(CLI::Range(1, 2000000000));
  CLI::App* diff = app.add_subcommand("diff", "Compare two snapshots; exit 1 if any bit differs");
  diff->add_option("A", first, "a snapshot, or a folder for its last one")->required();
  diff->add_option("B", second, "another")->required();
  app.add_subcommand("plot", "Draw a snapshot, a movie, a history, a surface, a line or a profile");
  CLI::App* list = app.add_subcommand(
      "list", "List cases, equations, reconstructions, fluxes, integrators or keys");
  list->add_option("TOPIC", first, "one of those");
  app.add_subcommand("new", "Print a shipped case, to start your own from")
      ->add_option("NAME", first, "its name")
      ->required();

  try {
    app.parse(own, argv);
  } catch (const CLI::Success& request) {
    return launched_first() ? app.exit(request) : 0;
  } catch (const CLI::ParseError& error) {
    std::string message = fmt::format("{}. See rankine --help", error.what());
    if (!words.empty() && app.get_subcommands().empty())
      message = fmt::format(
          "there is no command \"{}\". {}", words[0],
          suggestion(words[0], {"run", "check", "converge", "diff", "plot", "list", "new"}));
    // Under MPI, so that no rank ends the job before the first has spoken.
    return with_mpi({argv[0]}, [&]() -> int { throw InputError(message); });
  }

  if (run->parsed()) {
    if (restart->count() > 0) arguments.restart = first;
    catch_signals();
    std::filesystem::path to_plot;
    const int status = with_mpi(petsc_arguments, [&] { return run_command(arguments, to_plot); });
    // The results stand even if the picture fails.
    if (!to_plot.empty()) reported(true, [&] { return plot_command({to_plot}); });
    return status;
  }
  if (check->parsed()) return with_mpi(petsc_arguments, [&] { return check_command(arguments); });
  if (converge->parsed())
    return with_mpi(petsc_arguments, [&] { return converge_command(arguments); });
  if (diff->parsed()) return with_mpi(petsc_arguments, [&] { return diff_command(first, second); });
  return !launched_first() ? 0 : reported(true, [&] {
    return list->parsed() ? list_command(first) : new_command(first);
  });
}

}  // namespace rankine
