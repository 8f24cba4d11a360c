#include "parallel/collective.hpp"

#include <ctime>
#include <filesystem>

#include "rankine/error.hpp"

namespace rankine {

int this_rank() {
  int rank = 0;
  check(MPI_Comm_rank(PETSC_COMM_WORLD, &rank));
  return rank;
}

int rank_count() {
  int size = 0;
  check(MPI_Comm_size(PETSC_COMM_WORLD, &size));
  return size;
}

double processor_seconds() {
  static const bool alone = rank_count() == 1;
  timespec now{};
  if (alone || clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now) != 0) return 0;
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

void collectively(const std::function<void()>& work) {
  constexpr char bad_input = 'i', failure = 'f';
  std::string report;
  try {
    work();
  } catch (const InputError& error) {
    report = bad_input + std::string(error.what());
  } catch (const RunError& error) {
    report = failure + std::string(error.what());
  } catch (const std::filesystem::filesystem_error& error) {
    report = failure + error.path1().string() + ": " + error.code().message();
  }
  const std::int64_t first =
      reduce(std::int64_t{report.empty() ? rank_count() : this_rank()}, MPI_MIN);
  if (first == rank_count()) return;
  broadcast(report, static_cast<int>(first));
  if (report[0] == bad_input) throw InputError(report.substr(1));
  throw RunError(report.substr(1));
}

void on_root(const std::function<void()>& work) {
  collectively([&] {
    if (this_rank() == 0) work();
  });
}

void broadcast(std::string& text, int root) {
  int size = static_cast<int>(text.size());
  check(MPI_Bcast(&size, 1, MPI_INT, root, PETSC_COMM_WORLD));
  text.resize(size);
  check(MPI_Bcast(text.data(), size, MPI_CHAR, root, PETSC_COMM_WORLD));
}

void broadcast(std::vector<double>& values) {
  values.resize(from_root(values.size()));
  check(MPI_Bcast(values.data(), static_cast<int>(values.size()), MPI_DOUBLE, 0, PETSC_COMM_WORLD));
}

void broadcast(std::vector<std::string>& texts) {
  texts.resize(reduce(this_rank() == 0 ? std::ssize(texts) : std::int64_t{0}, MPI_MAX));
  for (std::string& text : texts) broadcast(text);
}

void reduce(std::span<double> values, MPI_Op operation) {
  check(MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE,
                      operation, PETSC_COMM_WORLD));
}

double reduce(double value, MPI_Op operation) {
  reduce({&value, 1}, operation);
  return value;
}

std::int64_t reduce(std::int64_t value, MPI_Op operation) {
  check(MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_INT64_T, operation, PETSC_COMM_WORLD));
  return value;
}

std::int64_t sum_below(std::int64_t value) {
  std::int64_t through = 0;
  check(MPI_Scan(&value, &through, 1, MPI_INT64_T, MPI_SUM, PETSC_COMM_WORLD));
  return through - value;
}

}  // namespace rankine
