#include "time/runge_kutta.hpp"

#include <petsc/private/tsimpl.h>

#include <numeric>
#include <optional>

#include "rankine/math/pack.hpp"
#include "time/callback.hpp"

namespace rankine {
namespace {

constexpr std::size_t most_stages = 10;

class RungeKutta {
 public:
  Tableau tableau;

  void step(TS ts) {
    const std::size_t stages = tableau.b.size();
    while (vectors_.size() <= stages)
      check(VecDuplicate(ts->vec_sol, vectors_.emplace_back().out()));
    for (std::size_t i = 0; i < stages; ++i) {
      const double* row = &tableau.a[i * stages];
      Vec stage = i == 0 ? ts->vec_sol : vectors_[stages];
      if (i > 0) combine(Reading(ts->vec_sol), row, i, ts->time_step, Writing(stage));
      const double time = ts->ptime + std::accumulate(row, row + i, 0.0) * ts->time_step;
      check(TSComputeRHSFunction(ts, time, stage, vectors_[i]));
    }
    const Writing state(ts->vec_sol);
    combine(state, tableau.b.data(), stages, ts->time_step, state);
    ts->ptime += ts->time_step;
  }

 private:
  /// result = start + dt (weights . the first `count` rates)
  void combine(const double* start, const double* weights, std::size_t count, double dt,
               double* result) const {
    std::array<std::optional<Reading>, most_stages> access;
    std::array<const double*, most_stages> rates{};
    for (std::size_t j = 0; j < count; ++j) rates[j] = access[j].emplace(vectors_[j]);
    const auto sum = [&](const auto& read) {
      Pack rate = weights[0] * read(rates[0]);
      for (std::size_t j = 1; j < count; ++j) rate = madd(Pack(weights[j]), read(rates[j]), rate);
      return madd(Pack(dt), rate, read(start));
    };
    PetscInt size = 0, i = 0;
    check(VecGetLocalSize(vectors_[0], &size));
    for (; i + lanes <= size; i += lanes)
      store(result + i, sum([i](const double* x) { return load(x + i); }));
    for (; i < size; ++i) result[i] = sum([i](const double* x) { return Pack(x[i]); }).get(0);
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

void use_explicit_tableau(TS ts, Tableau tableau) {
  check(TSRegister("rankine", create));
  check(TSSetType(ts, "rankine"));
  static_cast<RungeKutta*>(ts->data)->tableau = std::move(tableau);
}

}  // namespace rankine
