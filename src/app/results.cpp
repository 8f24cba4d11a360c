#include "app/results.hpp"

#include <fmt/format.h>

#include <fstream>
#include <numeric>
#include "app/memory.hpp"
#include "case/document.hpp"
#include "io/checkpoint.hpp"
#include "io/files.hpp"
#include "measure/walls.hpp"
#include "parallel/collective.hpp"
#include "parallel/messages.hpp"
#include "rankine/error.hpp"

namespace rankine {
namespace {

namespace fs = std::filesystem;

std::string snapshot_name(std::size_t number, const char* extension = "vtkhdf") {
  return fmt::format("solution_{:04}.{}", number, extension);
}

/// The extensions that a snapshot's files have, for each start of their names.
std::vector<std::string> extensions_of(const std::string& kind) {
  if (kind == "solution_") return {"vtkhdf", "vtkhdf.part", "csv", "png"};
  if (kind.starts_with("surface_")) return {"csv", "png", "vtkhdf", "vtkhdf.part"};
  if (kind == "profile_") return {"csv", "png"};
  if (kind == "lines_") return {"png"};
  if (kind.starts_with("line_") &&
      kind == fmt::format("line_{}_", std::strtoull(&kind[5], nullptr, 10)))
    return {"csv"};
  return {};
}

/// The number of a snapshot, or of a table or picture that goes with it.
std::optional<std::size_t> snapshot_number(const std::string& name) {
  const std::string kind = name.substr(0, name.rfind('_') + 1);
  const std::size_t number = std::strtoull(&name[kind.size()], nullptr, 10);
  for (const std::string& extension : extensions_of(kind))
    if (name == fmt::format("{}{:04}.{}", kind, number, extension)) return number;
  return std::nullopt;
}

/// The keys that make a mesh with a map, as a case's text.
std::string mapped_mesh(const Case& setup) {
  if (!setup.mesh.map) return "";
  std::string text = setup.mesh.pointwise ? "scheme.method = \"finite-difference\"\n" : "";
  Value files;
  files.is_list = true;
  for (const auto& field : setup.mesh.map.data)
    if (std::ranges::count(files.items, Value::Scalar(field->file)) == 0)
      files.items.emplace_back(field->file);
  if (!files.items.empty()) text += "data.files = " + files.text() + '\n';
  for (const auto& [key, value] : setup.identity) text += fmt::format("{} = {}\n", key, value);
  return text;
}

const std::vector<std::string> run_files{"summary.json",
                                         "history.csv",
                                         "probes.csv",
                                         "forces.csv",
                                         "checkpoint.h5",
                                         "checkpoint.previous.h5",
                                         "solution.vtkhdf.series",
                                         "solution.hdf.series",
                                         "history.png",
                                         "checkpoint.h5.damaged"};

/// Whether it is a table's earlier rows, as TimeSeries names them.
bool is_set_aside(const std::string& name) {
  const std::size_t dash = name.find('-'), step = std::strtoull(&name[dash + 1], nullptr, 10);
  return std::ranges::any_of(std::array{"history", "probes", "forces"}, [&](const char* table) {
    return name == fmt::format("{}.before-{}.csv", table, step);
  });
}

std::vector<fs::path> files_in(const fs::path& folder) {
  std::error_code ignored;
  return {fs::directory_iterator(folder, ignored), fs::directory_iterator()};
}

}  // namespace

void Results::check_unused(const fs::path& folder) {
  on_root([&] {
    for (const fs::path& file : files_in(folder))
      if (const std::string name = file.filename();
          snapshot_number(name) || name == "case.toml" || std::ranges::count(run_files, name) > 0)
        throw InputError(fmt::format(
            "{} already holds {}. Use --restart alone to go on with that run, --overwrite to "
            "replace it, or another --output",
            folder.string(), name));
  });
}

Results::Results(fs::path folder, const std::optional<FolderClaim>& claim, Simulation& simulation,
                 FileOrder& order, RunRecord record, bool resumed, std::string job)
    : folder_(std::move(folder)),
      claim_(claim),
      simulation_(simulation),
      order_(order),
      record_(std::move(record)),
      job_(std::move(job)) {
  follow_mesh();
  on_root([&] {
    write_text(folder_ / "case.toml", simulation.setup.text);
    std::string signature;
    std::getline(std::ifstream(folder_ / "job.txt"), signature);
    sign(resumed && signature == job_ + " checkpoint");
    clear(resumed);
  });

  const Physics& physics = simulation.space->physics;
  const auto primitive = component_names(physics.layout.shown(physics.layout.primitive_fields),
                                         physics.layout.vector_size);
  std::vector<std::string> columns{"time", "dt"};
  for (const std::string& name : component_names(
           physics.layout.shown(physics.layout.conserved_fields), physics.layout.vector_size))
    columns.push_back("total_" + name);
  for (const std::string& name : primitive)
    columns.insert(columns.end(), {"min_" + name, "max_" + name});
  if (simulation.setup.time.steady) columns.insert(columns.end(), {"residual", "cfl"});
  for (const Integral& integral : simulation.setup.measures.integrals)
    columns.push_back(csv_name(integral.name));
  const std::int64_t step = simulation.stepper.progress.steps;
  series_.push_back(
      &history_.emplace(folder_ / "history.csv", columns, step, record_.changes.integrals));
  columns = {"time"};
  for (std::size_t probe = 0; probe < simulation.probe_cells.size(); ++probe)
    for (const std::string& name : primitive) columns.push_back(fmt::format("{}_{}", name, probe));
  if (columns.size() > 1)
    series_.push_back(
        &probes_.emplace(folder_ / "probes.csv", columns, step, record_.changes.probes));
  if (!simulation.setup.measures.surfaces.empty())
    series_.push_back(&surfaces_.emplace(folder_, simulation, record_.changes.forces).forces());
  add_step();
  if (resumed) list_earlier_snapshots();
}

void Results::follow_mesh() {
  snapshots_.emplace(*simulation_.mesh, simulation_.space->measures, order_);
}

/// Tells a requeued job whether the folder, and the checkpoint in it, are its own. On rank 0.
void Results::sign(bool has_checkpoint) const {
  if (job_.empty())
    fs::remove(folder_ / "job.txt");
  else
    write_text(folder_ / "job.txt", job_ + (has_checkpoint ? " checkpoint\n" : " started\n"));
}

void Results::clear(bool resumed) const {
  for (const fs::path& file : files_in(folder_)) {
    const std::string name = file.filename();
    const std::optional<std::size_t> number = snapshot_number(name);
    if (number    ? !resumed || *number >= record_.snapshot_times.size()
        : resumed ? name == "summary.json"
                  : std::ranges::count(run_files, name) > 0 || is_set_aside(name))
      fs::remove(file);
  }
}

void Results::add_step() {
  const Stepper& stepper = simulation_.stepper;
  const Physics& physics = simulation_.space->physics;
  row_ = {stepper.progress.time, stepper.progress.dt};
  row_.insert(row_.end(), stepper.survey.totals.begin(),
              stepper.survey.totals.begin() + physics.layout.shown_size());
  for (int v = 0; v < physics.layout.shown_size(); ++v)
    row_.insert(row_.end(), {stepper.survey.least[v], stepper.survey.greatest[v]});
  if (simulation_.setup.time.steady)
    row_.insert(row_.end(), {stepper.steady.residual, stepper.steady.cfl});
  integrals_ = simulation_.integrals();
  row_.insert(row_.end(), integrals_.begin(), integrals_.end());
  history_->add(stepper.progress.steps, row_);
  if (surfaces_) surfaces_->add_step();
  if (!probes_) return;

  row_ = {this_rank() == 0 ? stepper.progress.time : 0};
  const Reading state(stepper.state);
  for (const int cell : simulation_.probe_cells) {
    Components u;
    if (cell >= 0) {
      u = physics.primitive(cell_state(state, physics.layout.size, cell));
      physics.layout.complete(u);
    }
    row_.insert(row_.end(), u.begin(), u.begin() + physics.layout.shown_size());
  }
  reduce(row_, MPI_SUM);
  probes_->add(stepper.progress.steps, row_);
}

void Results::write_snapshot() {
  check_claim();
  const Progress& progress = simulation_.stepper.progress;
  std::vector<double>& times = record_.snapshot_times;
  if (!times.empty() && times.back() == simulation_.clock()) {
    // It is missing only if the run resumed from another folder.
    std::error_code ignored;
    const bool present = this_rank() == 0 && fs::exists(last_snapshot(), ignored);
    if (reduce(std::int64_t{present}, MPI_MAX) == 1) return;
    times.pop_back();
  }
  const bool line = simulation_.mesh->dimension == 1;
  std::vector<CellField> fields = simulation_.fields();
  std::ranges::move(simulation_.volumes.fields(progress.time, Reading(simulation_.stepper.state)),
                    std::back_inserter(fields));
  if (simulation_.statistics)
    std::ranges::move(simulation_.statistics->fields(fields), std::back_inserter(fields));
  if (const SteadySolver* solver = simulation_.stepper.steady_solver())
    fields.push_back({"first_order", 1, solver->first_order_cells()});
  const Snapshot snapshot{simulation_.setup.title,
                          simulation_.clock(),
                          progress.steps,
                          std::move(fields),
                          line ? simulation_.exact_fields() : std::vector<CellField>{},
                          simulation_.setup.time.steady,
                          simulation_.setup.output.compact,
                          simulation_.setup.mesh.pointwise,
                          mapped_mesh(simulation_.setup)};
  snapshots_->write(folder_ / snapshot_name(times.size()), snapshot);
  if (line) snapshots_->write_csv(folder_ / snapshot_name(times.size(), "csv"), snapshot);
  if (surfaces_) surfaces_->write_faces(times.size());
  for (std::size_t i = 0; i < simulation_.lines.size(); ++i) {
    const std::string text = simulation_.lines[i].table(snapshot.fields);
    on_root([&] { write_text(folder_ / fmt::format("line_{}_{:04}.csv", i, times.size()), text); });
  }
  if (simulation_.profile) {
    const std::string text = simulation_.profile_table();
    on_root([&] { write_text(folder_ / fmt::format("profile_{:04}.csv", times.size()), text); });
  }
  on_root([&] { snapshot_series_.add({snapshot_name(times.size()), simulation_.clock()}); });
  times.push_back(simulation_.clock());
}

/// A run that resumed in another folder has only its later snapshots here.
void Results::list_earlier_snapshots() {
  on_root([&] {
    std::vector<SnapshotSeries::File> files;
    for (std::size_t i = 0; i < record_.snapshot_times.size(); ++i)
      if (fs::exists(folder_ / snapshot_name(i)))
        files.push_back({snapshot_name(i), record_.snapshot_times[i]});
    snapshot_series_.write(files);
  });
}

void Results::check_claim() const {
  on_root([&] {
    if (claim_->is_lost())
      throw RunError(fmt::format(
          "{} was removed, or another run has taken it while this one stood still. This one writes "
          "no more there",
          folder_.string()));
  });
}

void Results::flush() {
  check_claim();
  std::string fault;
  for (TimeSeries* series : series_)
    if (std::string its = series->flush(); fault.empty()) fault = std::move(its);
  if (!fault.empty()) throw RunError(fault);
}

fs::path Results::last_snapshot() const {
  return record_.snapshot_times.empty()
             ? ""
             : folder_ / snapshot_name(record_.snapshot_times.size() - 1);
}

RunRecord Results::record_now(const Seconds& seconds) const {
  RunRecord record = record_;
  const Discretization::Counters& counters = simulation_.space->counters;
  record.counters.residuals += counters.residuals;
  record.counters.skipped += reduce(counters.skipped, MPI_SUM);
  record.counters.limited += reduce(counters.limited, MPI_SUM);
  record.counters.smooth += reduce(counters.smooth, MPI_SUM);
  record.stepping_seconds += seconds.stepping;
  record.rank_seconds += seconds.stepping * rank_count();
  return record;
}

void Results::write_checkpoint(const Seconds& seconds) {
  check_claim();
  const int size = simulation_.space->components;
  const Reading state(simulation_.stepper.state);
  std::vector<Checkpoint::Array> arrays{{"/state",
                                         {static_cast<const double*>(state),
                                          static_cast<std::size_t>(simulation_.mesh->owned) * size},
                                         size}};
  std::vector<double> moments;
  std::int64_t format = 1;
  if (const auto& statistics = simulation_.statistics) {
    moments = statistics->rows();
    arrays.push_back({"/statistics", moments, statistics->width});
    format = simulation_.profile ? 3 : 2;
  }
  Checkpoint::write(folder_ / "checkpoint.h5", describe_run(simulation_, record_now(seconds)),
                    order_, arrays, format);
  on_root([&] { sign(true); });
}

Json Results::write_summary(const std::string& status, const Seconds& seconds,
                            const std::string& message) {
  check_claim();
  const Stepper& stepper = simulation_.stepper;
  const Physics& physics = simulation_.space->physics;
  const RunRecord record = record_now(seconds);
  const double work =
      std::max(1.0, record.counters.residuals) * static_cast<double>(simulation_.mesh->cell_count);
  const std::vector<std::int64_t> peaks = peak_memories();
  const Discretization::Burden& burden = simulation_.space->burden;
  const double all_seconds = reduce(burden.seconds, MPI_SUM);
  const auto per_residual = [&](double total) {
    return reduce(total, MPI_MAX) / std::max(1.0, simulation_.space->counters.residuals);
  };
  Json summary{
      {"format", 1},
      {"status", status},
      {"title", simulation_.setup.title},
      {"time", stepper.progress.time},
      {"steps", stepper.progress.steps},
      {"rejected_steps", stepper.progress.rejected_steps},
      {"cells", simulation_.mesh->cell_count},
      {"ranks", rank_count()},
      {"simd", simd_name()},
      {"residuals", static_cast<std::int64_t>(record.counters.residuals)},
      {"seconds",
       {{"setup", seconds.setup},
        {"stepping", record.stepping_seconds},
        {"output", seconds.output},
        {"total", seconds.total + record_.stepping_seconds}}},
      {"ns_per_cell_stage", 1e9 * record.rank_seconds / work},
      {"peak_memory_bytes", std::reduce(peaks.begin(), peaks.end())},
      {"rank_memory_bytes", {{"median", peaks[(peaks.size() - 1) / 2]}, {"max", peaks.back()}}},
      {"imbalance",
       all_seconds > 0 ? reduce(burden.seconds, MPI_MAX) * rank_count() / all_seconds : 1},
      {"partitions", burden.partitions},
      {"halo",
       {{"messages", per_residual(burden.messages)}, {"bytes", per_residual(burden.bytes)}}},
      {"skipped_fraction", record.counters.skipped / work},
      {"smooth_fraction", record.counters.smooth / work},
      {"limited_fraction", record.counters.limited / work},
      {"newton_iterations", stepper.progress.newton_iterations},
      {"linear_iterations", stepper.progress.linear_iterations}};
  const auto primitive = component_names(physics.layout.shown(physics.layout.primitive_fields),
                                         physics.layout.vector_size);
  const auto conserved = component_names(physics.layout.shown(physics.layout.conserved_fields),
                                         physics.layout.vector_size);
  for (int v = 0; v < physics.layout.shown_size(); ++v) {
    summary["fields"][primitive[v]] = {{"min", stepper.survey.least[v]},
                                       {"max", stepper.survey.greatest[v]}};
    summary["totals"]["initial"][conserved[v]] = record.initial_totals[v];
    summary["totals"]["final"][conserved[v]] = stepper.survey.totals[v];
  }
  for (const Norms& norms : simulation_.errors())
    summary["errors"][norms.field] = {{"l1", norms.l1}, {"l2", norms.l2}, {"linf", norms.linf}};
  if (SteadySolver* solver = simulation_.stepper.steady_solver())
    summary["residual"] = {{"initial", stepper.steady.initial},
                           {"final", stepper.steady.residual},
                           {"fresh", solver->fresh_residual()},
                           {"first_order_cells", stepper.steady.constant_cells}};
  if (const auto& statistics = simulation_.statistics)
    summary["average"] = {{"from", statistics->from}, {"duration", statistics->duration}};
  if (surfaces_) summary["surfaces"] = surfaces_->summary();
  for (std::size_t i = 0; i < integrals_.size(); ++i)
    summary["integrals"][simulation_.setup.measures.integrals[i].name] = integrals_[i];
  for (const char* part : {"totals", "surfaces", "integrals"})
    for (const Json flat = summary.value(part, Json::object()).flatten();
         const auto& [path, value] : flat.items())
      if (value.is_number() && !std::isfinite(value.get<double>()))
        warn(fmt::format("{}{} is beyond the range of numbers, or has no value", part, path));
  simulation_.warn_of_missing_data();
  if (const std::string warning =
          y_plus_warning(*simulation_.space, Reading(stepper.state), stepper.progress.time);
      !warning.empty() && stepper.progress.steps > 0)
    warn(warning);
  summary["last_snapshot"] = last_snapshot().filename();
  summary["warnings"] = messages();
  for (const auto& notes : {simulation_.setup.notes, simulation_.mesh->notes})
    for (const std::string& text : notes) summary["warnings"].push_back(text);
  if (!message.empty()) summary["message"] = message;
  on_root([&] {
    write_text(folder_ / "summary.json",
               summary.dump(2, ' ', false, Json::error_handler_t::replace) + '\n');
  });
  return summary;
}

}  // namespace rankine
