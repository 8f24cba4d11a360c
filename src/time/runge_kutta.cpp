#include "time/runge_kutta.hpp"

// The one private header. PETSc has no public way to give a TS type its step, and none of its own
// explicit types will do; runge_kutta.hpp says why.
#include <petsc/private/tsimpl.h>

#include <numeric>
#include <optional>
#include <span>

#include "rankine/math/pack.hpp"
#include "rankine/math/tensor.hpp"
#include "time/callback.hpp"

namespace rankine {
namespace {

constexpr std::size_t most_stages = 10;

/// The weights of the rates in stage i, or for i = stages in the new state.
std::span<const double> row_of(const Tableau& tableau, std::size_t i) {
  const std::size_t stages = tableau.b.size();
  return i == stages ? std::span(tableau.b) : std::span(tableau.a).subspan(i * stages, i);
}

/// Where row i is a multiple of the row before but for its last weight, that multiple. The stage
/// then follows from the last stage and the last rate alone, as in Shu and Osher's form.
std::optional<double> share_of_last_stage(const Tableau& tableau, std::size_t i) {
  const auto row = row_of(tableau, i), before = row_of(tableau, i - 1);
  const double share = i > 1 && before.back() != 0 ? row[i - 2] / before.back() : 0;
  for (std::size_t j = 0; j + 1 < i; ++j)
    if (std::abs(row[j] - share * before[j]) > 1e-15) return std::nullopt;
  return share;
}

class RungeKutta {
 public:
  Tableau tableau;

  void step(TS ts) {
    const std::size_t stages = tableau.b.size(), kept = kept_rates(tableau);
    while (vectors_.size() <= kept) check(VecDuplicate(ts->vec_sol, vectors_.emplace_back().out()));
    for (std::size_t i = 0; i < stages; ++i) {
      const auto row = row_of(tableau, i);
      const double time = ts->ptime + std::accumulate(row.begin(), row.end(), 0.0) * ts->time_step;
      check(TSComputeRHSFunction(ts, time, i == 0 ? ts->vec_sol : vectors_[kept],
                                 vectors_[i % kept]));
      const Writing state(ts->vec_sol), stage(vectors_[kept]);
      combine(i + 1, ts->time_step, state, stage, i + 1 == stages ? state : stage);
    }
    ts->ptime += ts->time_step;
  }

 private:
  /// Forms stage i in one pass.
  void combine(std::size_t i, double dt, const double* start, const double* last,
               double* result) const {
    const auto weights = row_of(tableau, i);
    const std::optional<double> of_last_stage = share_of_last_stage(tableau, i);
    const std::size_t first = of_last_stage ? i - 1 : 0;
    const double share = of_last_stage.value_or(0);
    std::array<std::optional<Reading>, most_stages> access;
    std::array<const double*, most_stages> rates{};
    std::array<double, most_stages> steps{};
    for (std::size_t j = first; j < i; ++j) {
      rates[j - first] = access[j].emplace(vectors_[j % (vectors_.size() - 1)]);
      steps[j - first] = dt * weights[j];
    }
    PetscInt size = 0;
    check(VecGetLocalSize(vectors_[0], &size));
    with_usual<1>(static_cast<int>(i - first), [=](auto terms) {
      const auto sum = [=](const auto& read) {
        Pack change = share != 0 ? share * (read(last) - read(start)) : Pack(0.0);
        for (int j = 0; j < terms; ++j) change = madd(Pack(steps[j]), read(rates[j]), change);
        return read(start) + change;
      };
      std::ptrdiff_t k = 0;
      for (; k + lanes <= size; k += lanes)
        store(result + k, sum([k](const double* x) { return load(x + k); }));
      for (; k < size; ++k) result[k] = sum([k](const double* x) { return Pack(x[k]); }).get(0);
    });
  }

  std::vector<Owned<Vec, VecDestroy>> vectors_;  ///< the rates, then the stage
};

PetscErrorCode create(TS ts) {
  return for_petsc([&] {
    ts->data = new RungeKutta;
    ts->ops->step = [](TS self) {
      return for_petsc([&] { static_cast<RungeKutta*>(self->data)->step(self); });
    };
    ts->ops->destroy = [](TS self) {
      return for_petsc(
          [&] { delete static_cast<RungeKutta*>(std::exchange(self->data, nullptr)); });
    };
  });
}

}  // namespace

std::size_t kept_rates(const Tableau& tableau) {
  for (std::size_t i = 1; i <= tableau.b.size(); ++i)
    if (!share_of_last_stage(tableau, i)) return tableau.b.size();
  return 1;
}

void use_explicit_tableau(TS ts, Tableau tableau) {
  check(TSRegister("rankine", create));
  check(TSSetType(ts, "rankine"));
  static_cast<RungeKutta*>(ts->data)->tableau = std::move(tableau);
}

}  // namespace rankine
