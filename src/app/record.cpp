#include "app/record.hpp"

#include <fmt/format.h>

#include "app/commands.hpp"
#include "io/checkpoint.hpp"
#include "io/snapshot_reader.hpp"
#include "mesh/random.hpp"
#include "parallel/collective.hpp"
#include "parallel/messages.hpp"
#include "rankine/error.hpp"
#include "start/papers_scales.hpp"
#include "text/spelling.hpp"

namespace rankine {

// A state is stored as eight numbers, or as more if it has them.
void to_json(nlohmann::json& stored, const Components& values) {
  int count = max_components;
  while (count > 8 && values[count - 1] == 0) --count;
  stored = std::vector(values.begin(), values.begin() + count);
}
void from_json(const nlohmann::json& stored, Components& values) {
  values = {};
  for (int v = 0; v < std::min<int>(max_components, static_cast<int>(stored.size())); ++v)
    values[v] = stored[v];
}

// These names are part of the checkpoint format.
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Progress, time, dt, step_share, steps, rejected_steps,
                                   newton_iterations, linear_iterations)
// Released checkpoints have the weights' relaxation under its old name.
void to_json(nlohmann::json& stored, const SteadyControl& p) {
  stored = {{"initial", p.initial},
            {"residual", p.residual},
            {"cfl", p.cfl},
            {"first_order", p.first_order},
            {"following", p.weight_relaxation},
            {"least_mach", p.least_mach},
            {"best", p.best},
            {"stalled", p.stalled},
            {"constant_cells", p.constant_cells}};
}
void from_json(const nlohmann::json& stored, SteadyControl& p) {
  p = {.initial = stored.at("initial"),
       .residual = stored.at("residual"),
       .cfl = stored.at("cfl"),
       .first_order = stored.at("first_order"),
       .weight_relaxation = stored.at("following"),
       .least_mach = stored.value("least_mach", 1.0),
       .best = stored.at("best"),
       .stalled = stored.at("stalled"),
       .constant_cells = stored.at("constant_cells")};
}
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(DataRange, least, greatest)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Scales, jump, constant, size)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(Discretization::Counters, residuals, skipped,
                                                limited, smooth)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(RunRecord, initial_totals, snapshot_times, counters,
                                   stepping_seconds, rank_seconds)

namespace {

namespace fs = std::filesystem;

Point geometry_print(const Simulation& simulation) {
  const Mesh& mesh = *simulation.mesh;
  Point sum{};
  for (int cell = 0; cell < mesh.owned; ++cell)
    sum += corner_fingerprint(mesh.key(cell), mesh.shape(cell));
  reduce(sum, MPI_SUM);
  return sum;
}

/// It sees curved edges, which the corners do not.
double volume_print(const Mesh& mesh) {
  double sum = 0;
  for (int cell = 0; cell < mesh.owned; ++cell)
    sum += (2 + hashed_uniform(0, mesh.key(cell))) * mesh.volume(cell);
  return reduce(sum, MPI_SUM);
}

/// Which faces each named side of a mesh file has: the sum of their centres, with random weights.
std::map<std::string, std::array<double, 3>> side_prints(const Simulation& simulation) {
  if (simulation.setup.mesh.type != MeshType::file) return {};
  const Mesh& mesh = *simulation.mesh;
  std::vector<double> sums(3 * mesh.sides.size());
  mesh.for_each_boundary_face([&](int cell, const MeshFace& face) {
    for (int k = 0; k < 3; ++k)
      sums[3 * face.side + k] += (2 + hashed_uniform(0, mesh.key(cell))) * face.centre[k];
  });
  reduce(sums, MPI_SUM);
  std::map<std::string, std::array<double, 3>> prints;
  for (std::size_t side = 0; side < mesh.sides.size(); ++side)
    if (!mesh.sides[side].empty())
      std::copy_n(&sums[3 * side], 3, prints[mesh.sides[side]].begin());
  return prints;
}

/// A checkpoint without a volume_print() may be from the first release.
void warn_of_new_curves(const Mesh& mesh) {
  bool curved = false;
  for (int cell = 0; cell < mesh.owned && !mesh.uniform && !curved; ++cell)
    curved = !mesh.shape(cell).curves.empty();
  if (reduce(std::int64_t{curved}, MPI_MAX) == 1)
    warn(
        "the release that wrote this checkpoint may have taken the curved "
        "edges as straight. The cells keep their states, so the totals change with their "
        "volumes");
}

void check_identity(const Simulation& simulation, const nlohmann::json& stored,
                    const fs::path& path) {
  std::vector<std::string> changes;
  for (const auto& [key, value] : simulation.setup.identity)
    if (const std::string before = stored["identity"].value(key, value); before != value)
      changes.push_back(fmt::format("{} was {} and is {}", key, before, value));
  // These keys make the state's components, so neither case may lack one of the other's.
  const auto note_lone_keys = [&](const auto& one, const auto& other, const char* how) {
    for (const auto& [key, value] : one)
      if ((key == "equation.tracers" || key.starts_with("fluid.")) && !other.contains(key) &&
          changes.empty())
        changes.push_back(key + how);
  };
  const auto earlier = stored["identity"].get<std::map<std::string, std::string>>();
  note_lone_keys(simulation.setup.identity, earlier, " is new");
  note_lone_keys(earlier, simulation.setup.identity, " is gone");
  if (changes.empty() && stored["cells"] != simulation.mesh->cell_count)
    changes.push_back(fmt::format("the mesh had {} cells and has {}", stored["cells"].dump(),
                                  simulation.mesh->cell_count));
  const Mesh::Measures& measures = simulation.space->measures;
  const Point before{stored["geometry"].get<std::array<double, 3>>()};
  const double rounding = 1e-12 * (norm(measures.lower) + norm(measures.upper)) *
                          std::sqrt(simulation.mesh->cell_count);
  if (norm(geometry_print(simulation) - before) > rounding && changes.empty())
    changes.emplace_back("the mesh's vertices have moved");
  const double volumes = volume_print(*simulation.mesh);
  if (simulation.setup.mesh.type == MeshType::file && changes.empty() &&
      abs(stored.value("volumes", volumes) / volumes - 1) > 1e-8)
    changes.emplace_back("the mesh's edges bend in another way");
  const nlohmann::json sides = stored.value("sides", nlohmann::json::object());
  for (const auto& [name, print] : side_prints(simulation))
    if (changes.empty() && sides.contains(name) &&
        from_root(norm(Point{print} - Point{sides[name].get<std::array<double, 3>>()})) >
            rounding + 1e-12 * norm(Point{print}))
      changes.push_back(fmt::format("the side \"{}\" has other faces", name));
  if (!changes.empty())
    throw InputError(
        fmt::format("cannot restart from {}: {}. A restart keeps the mesh and the equation. To "
                    "start a new run from that flow, give it as initial.file; to start anew, use "
                    "--overwrite or another --output",
                    path.string(), joined(changes, "; ")));
}

/// With another output.average_from, or a profile more or less, they start anew, and now at the
/// earliest.
void resume_statistics(Simulation& simulation, FileOrder& order, const fs::path& path,
                       const nlohmann::json& stored) {
  if (!simulation.statistics) return;
  Statistics& statistics = *simulation.statistics;
  if (stored.value("asked", -1.0) == statistics.from &&
      stored.value("for_profile", false) == statistics.for_profile) {
    statistics.from = stored["from"];
    statistics.duration = stored["duration"];
    statistics.restore(Checkpoint::read(path, "/statistics", order, statistics.width));
  } else if (const double now = simulation.stepper.progress.time; statistics.from < now) {
    statistics.from = now;
    note(fmt::format("the checkpoint has no means from that time, so they begin now, at t = {:.9g}",
                     now));
  }
}

}  // namespace

std::string describe_run(const Simulation& simulation, const RunRecord& record) {
  nlohmann::json description{
      {"version", version_text()},
      {"case", simulation.setup.text},
      {"identity", simulation.setup.identity},
      {"cells", simulation.mesh->cell_count},
      {"geometry", static_cast<std::array<double, 3>>(geometry_print(simulation))},
      {"volumes", volume_print(*simulation.mesh)},
      {"sides", side_prints(simulation)},
      {"progress", simulation.stepper.progress},
      {"units", simulation.space->scales()},
      {"data_range", simulation.stepper.data_range},
      {"record", record}};
  if (const InitialOptions& initial = simulation.setup.initial; !initial.origin.empty())
    description["from_file"] =
        initial.stand_in ? nlohmann::json(*initial.stand_in) : nlohmann::json::array();
  if (simulation.setup.time.steady) description["steady"] = simulation.stepper.steady;
  if (const auto& statistics = simulation.statistics)
    description["statistics"] = {{"asked", simulation.setup.measures.average_from.value_or(0)},
                                 {"for_profile", statistics->for_profile},
                                 {"from", statistics->from},
                                 {"duration", statistics->duration}};
  std::string text = description.dump(1, ' ', false, nlohmann::json::error_handler_t::replace);
  broadcast(text);
  return text;
}

Restart::Restart(fs::path path, bool fall_back) : wanted_(std::move(path)) {
  for (const fs::path& candidate : {wanted_, Checkpoint::previous(wanted_)}) {
    if (candidate != wanted_ && !fall_back) break;
    try {
      on_root([&] {
        if (!fs::is_regular_file(candidate)) throw RunError(candidate.string() + " does not exist");
      });
      if (candidate.extension() == ".npz" || is_snapshot(candidate))
        throw InputError(fmt::format(
            "cannot restart from {}, which is no checkpoint. To start a new run from that flow, "
            "give it as initial.file",
            candidate.string()));
      stored_ = nlohmann::json::parse(Checkpoint::verify(candidate));
      found_ = candidate;
      return;
    } catch (const RunError& error) {
      faults_.emplace_back(error.what());
    }
  }
  throw InputError(
      fmt::format("cannot restart: {}. Leave out --restart to start anew", joined(faults_, "; ")));
}

void Restart::prepare(Case& setup) const {
  if (const auto& mean = setup.initial.stand_in) {
    const nlohmann::json stored = stored_.value("from_file", nlohmann::json::array());
    if (stored.empty()) return;
    *mean = stored.get<Components>();
  }
  setup.initial.file.clear();
}

RunRecord Restart::resume(Simulation& simulation, FileOrder& order) const {
  Stepper& stepper = simulation.stepper;
  Discretization& space = *simulation.space;
  check_identity(simulation, stored_, found_);
  if (!stored_.contains("volumes")) warn_of_new_curves(*simulation.mesh);
  std::ranges::copy(Checkpoint::read(found_, "/state", order, space.components),
                    static_cast<double*>(Writing(stepper.state)));
  const CaseChanges changes = compare_cases(stored_["case"], simulation.setup.text);
  const std::vector<std::string>& changed = changes.keys;
  if (stored_.contains("from_file"))
    space.set_scales(changed.empty() ? stored_["units"].get<Scales>()
                                     : find_scales(space, Reading(stepper.state)));
  stepper.progress = stored_["progress"];
  stepper.data_range = stored_.value("data_range", DataRange{});
  // After steps in time, a steady run keeps the residual of [initial] as its yardstick.
  stepper.steady = stored_.value("steady", stepper.steady);
  if (!changed.empty()) stepper.steady.reopen();
  stepper.start();
  resume_statistics(simulation, order, found_,
                    stored_.value("statistics", nlohmann::json::object()));
  on_root([&] {
    if (!changed.empty()) note("resuming with other values of " + joined(changed));
    if (faults_.empty()) return;
    note(fmt::format("{}. Resuming from the previous checkpoint, {}", faults_[0], found_.string()));
    // Or the next checkpoint would put it in the sound one's place.
    if (fs::exists(wanted_)) fs::rename(wanted_, wanted_.string() + ".damaged");
  });
  RunRecord record = stored_["record"];
  record.changes = changes;
  return record;
}

}  // namespace rankine
