// Tracers ride on any law with a density. Its kernels go on seeing their own components alone.

#include "space/laws/laws.hpp"

namespace rankine {

namespace {

StateLayout extended(StateLayout layout, std::span<const std::string> names) {
  for (const std::string& name : names) {
    layout.primitive_fields.push_back({name});
    layout.conserved_fields.push_back({name});
    ++layout.size;
  }
  return layout;
}

class PhysicsWithTracers final : public Physics {
 public:
  PhysicsWithTracers(std::shared_ptr<const Physics> flow, std::span<const std::string> names)
      : Physics(extended(flow->layout, names)), flow_(std::move(flow)) {}

  bool bounded() const override { return false; }

  Components conserved(const Components& w) const override {
    Components u = flow_->conserved(w);
    for (int v = layout.flow_size; v < layout.size; ++v) u[v] = u[0] * w[v];
    return u;
  }
  Components primitive(const Components& u) const override {
    Components w = flow_->primitive(u);
    for (int v = layout.flow_size; v < layout.size; ++v) w[v] = u[v] / u[0];
    return w;
  }
  bool admissible(const Components& u) const override {
    for (int v = layout.flow_size; v < layout.size; ++v)
      if (!std::isfinite(u[v])) return false;
    return flow_->admissible(u);
  }

  Components far_field(const Components& inner, const Components& given,
                       const Point& outward) const override {
    Components outer = flow_->far_field(inner, given, outward);
    double leaving = 0;
    for (int k = 0; k < layout.vector_size; ++k) leaving += outer[1 + k] * outward[k];
    const Components& upwind = leaving > 0 ? inner : given;
    for (int v = layout.flow_size; v < layout.size; ++v)
      outer[v] = upwind[v] / upwind[0] * outer[0];
    return outer;
  }
  bool has_incoming_wave(const Components& state, const Point& outward,
                         double normal_velocity) const override {
    return flow_->has_incoming_wave(state, outward, normal_velocity);
  }

  CellSurvey survey(const PackComponents& state) const override {
    CellSurvey cells = flow_->survey(state);
    for (int v = layout.flow_size; v < layout.size; ++v) {
      cells.primitive[v] = state[v] / state[0];
      cells.admissible = cells.admissible & (abs(state[v]) < HUGE_VAL);
    }
    return cells;
  }
  void step_speeds(const PackComponents& state, std::span<const Direction> directions,
                   const double* normal_velocities, Pack* speeds) const override {
    flow_->step_speeds(state, directions, normal_velocities, speeds);
  }

 private:
  std::shared_ptr<const Physics> flow_;
};

}  // namespace

std::shared_ptr<const Law> with_tracers(const Law& law, std::span<const std::string> names) {
  auto carrying = std::make_shared<Law>(law);
  carrying->physics = std::make_shared<PhysicsWithTracers>(law.physics, names);
  carrying->with_bounds = nullptr;
  return carrying;
}

}  // namespace rankine
