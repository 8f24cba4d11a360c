#include "app/surface_files.hpp"
#include <fmt/format.h>
#include <fmt/ranges.h>
#include "io/files.hpp"
#include "io/surface.hpp"
#include "parallel/collective.hpp"

namespace rankine {

namespace {

std::vector<std::string> labels_of(const std::vector<std::string>& names) {
  std::vector<std::string> labels;
  for (const std::string& name : names) {
    std::string label = file_name_part(name);
    while (std::ranges::count(labels, label) > 0) label += '_';
    labels.push_back(label);
  }
  return labels;
}

}  // namespace

SurfaceFiles::SurfaceFiles(std::filesystem::path folder, Simulation& simulation, bool is_redefined)
    : folder_(std::move(folder)),
      simulation_(simulation),
      options_(simulation.setup.measures),
      labels_(labels_of(options_.surfaces)),
      forces_(folder_ / "forces.csv", columns(), simulation.stepper.progress.steps, is_redefined) {}

std::vector<std::string> SurfaceFiles::columns() const {
  std::vector<std::string> names{"time"};
  const Json entries = values({});
  for (const std::string& label : labels_)
    for (const auto& [key, value] : entries.items())
      for (std::size_t k = 0; k < value.size(); ++k)
        names.push_back(csv_name(fmt::format("{}_{}{}", label, key,
                                             value.is_array() ? std::string{'_', "xyz"[k]} : "")));
  return names;
}

Json SurfaceFiles::values(const SurfaceTotals& totals) const {
  const auto list = [](const Point& v) { return Json{v[0] + 0.0, v[1] + 0.0, v[2] + 0.0}; };
  Json all{{"area", totals.area},
           {"force", list(totals.force)},
           {"viscous_force", list(totals.viscous_force)},
           {"moment", list(totals.moment)},
           {"mass_flow", totals.mass_flow},
           {"heat_flow", totals.heat_flow}};
  if (!options_.reference) return all;
  const auto [lift, drag, moment] = totals.coefficients(*options_.reference);
  all.update({{"lift", lift}, {"drag", drag}, {"pitching_moment", moment}});
  return all;
}

void SurfaceFiles::add_step() {
  simulation_.stepper.observe(simulation_.surfaces);
  totals_ = simulation_.surfaces.totals();
  std::vector<double> row{simulation_.stepper.progress.time};
  for (const SurfaceTotals& totals : totals_)
    for (const Json& value : values(totals))
      for (const Json& number : value) row.push_back(number.get<double>());
  forces_.add(simulation_.stepper.progress.steps, row);

  const std::optional<double>& tolerance = simulation_.setup.time.force_tolerance;
  if (!tolerance || !options_.reference) return;
  Point sum{};
  for (const SurfaceTotals& totals : totals_) {
    const auto [lift, drag, moment] = totals.coefficients(*options_.reference);
    sum += {lift, drag, 0};
  }
  Stepper& stepper = simulation_.stepper;
  stepper.has_settled_forces = stepper.steady.forces_settle(sum, *tolerance);
}

void SurfaceFiles::write_faces(std::size_t snapshot) const {
  const Reference flow = options_.reference.value_or(Reference{});
  const double dynamic = options_.reference ? flow.dynamic_pressure() : NAN;
  const bool is_viscous = simulation_.setup.problem.viscous;
  for (std::size_t surface = 0; surface < labels_.size(); ++surface) {
    std::string text =
        "x,y,z,normal_x,normal_y,normal_z,area,pressure,cp,shear_x,shear_y,shear_z,cf,heat_flux";
    text += is_viscous ? ",y_plus\n" : "\n";
    std::vector<std::array<Point, 4>> corners;
    std::vector<CellField> fields{{"pressure", 1, {}}, {"shear", 3, {}}, {"heat_flux", 1, {}},
                                  {"cp", 1, {}},       {"cf", 1, {}},    {"y_plus", 1, {}}};
    for (const SurfaceFace& face : simulation_.surfaces.faces(surface)) {
      const double cp = (face.pressure - flow.pressure) / dynamic,
                   cf = std::copysign(norm(face.shear), dot(face.shear, flow.velocity)) / dynamic;
      text += fmt::format("{},{},{},{},{},{},{},{}", fmt::join(face.position + Point{}, ","),
                          fmt::join(face.normal + Point{}, ","), face.area, face.pressure, cp,
                          fmt::join(face.shear + Point{}, ","), cf + 0.0, face.heat_flux + 0.0);
      text += is_viscous ? fmt::format(",{}\n", face.y_plus) : "\n";
      corners.push_back(face.corners);
      const std::array values{
          face.pressure, face.shear[0], face.shear[1], face.shear[2], face.heat_flux, cp, cf,
          face.y_plus};
      for (auto value = values.begin(); CellField & field : fields)
        for (int k = 0; k < field.width; ++k) field.values.push_back(*value++);
    }
    const std::string name = fmt::format("surface_{}_{:04}", labels_[surface], snapshot);
    on_root([&] { write_text(folder_ / (name + ".csv"), text); });
    std::erase_if(fields, [&](const CellField& field) {
      return field.name == "y_plus"
                 ? !is_viscous
                 : !options_.reference && (field.name == "cp" || field.name == "cf");
    });
    if (simulation_.mesh->dimension == 3)
      write_surface(folder_ / (name + ".vtkhdf"), corners, fields);
  }
}

Json SurfaceFiles::summary() const {
  Json all;
  for (std::size_t surface = 0; surface < totals_.size(); ++surface)
    all[options_.surfaces[surface]] = values(totals_[surface]);
  return all;
}

}  // namespace rankine
