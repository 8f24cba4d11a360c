#include "case/keys.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "mesh/mesh.hpp"
#include "rankine/space/registry.hpp"
#include "space/problem.hpp"
#include "space/terms/registry.hpp"
#include "time/options.hpp"

namespace rankine {
namespace {

using enum Kind;

class Declarations {
 public:
  std::vector<Key> keys;
  std::string table;

  Key& operator()(std::string name, Kind kind, std::string standard, std::string help) {
    return keys.emplace_back(Key{.name = std::move(name),
                                 .kind = kind,
                                 .standard = std::move(standard),
                                 .help = std::move(help),
                                 .table = table});
  }
  /// Those that a boundary condition or a term brings.
  void add(const std::vector<Key>& own) {
    for (const Key& key : own) keys.emplace_back(key).table = table;
  }
};

void declare_equation(Declarations& key) {
  key.table = "equation";
  std::vector<Choice> names;
  for (const auto& equation : detail::equations())
    names.emplace_back(names.size(), equation.name, equation.help);
  key("name", choice, "", "the conservation law").of(names);
  key("velocity", formula, "",
      "advection, two-phase and added equations: the velocity field, in space and time")
      .many();
  for (const auto& equation : detail::equations())
    for (const Parameter& parameter : equation.parameters)
      if (!equation.viscous || parameter.name != "gamma")  // which euler has listed
        key.add({parameter_key(
            parameter.name == "gamma" && equation.name == "euler" ? "a gas" : equation.name,
            parameter)});
  key("gas_constant", real, "1", "a gas: R in pressure = density R temperature").above(0);
  key("tracers", text, "",
      fmt::format("the names of up to {} amounts per mass that the flow carries; each is a key of "
                  "states and of [source], and a name in formulas",
                  max_tracers))
      .many();
  key("schmidt", real, "1", "navier-stokes: tracers diffuse with the viscosity over this").above(0);
  std::vector<Choice> models{{0, "none", "laminar, or resolved"}};
  for (const auto& model : turbulence_models())
    models.emplace_back(models.size(), model->name, model->help);
  key("turbulence", choice, "none", "navier-stokes: the model of the Reynolds stresses").of(models);
  key("turbulent_prandtl", real, "0.9", "with a model: for heat, and for tracers").above(0);
  for (const auto& type : flux_term_types()) key.add(type.keys);
  for (const auto& type : diffusion_types()) key.add(type.keys);
  for (const auto& type : cell_term_types()) key.add(type.keys);
}

void declare_fluid(Declarations& key) {
  key.table = "fluid";
  key("gamma", real, "", "density e = (pressure + gamma stiffness) / (gamma - 1)").above(1);
  key("gas_constant", real, "1", "R in pressure + stiffness = density R temperature").above(0);
  key("stiffness", real, "0", "of a liquid; 0 for an ideal gas").from(0);
  key("viscosity", formula, "", "navier-stokes: as equation.viscosity");
}

void declare_mesh(Declarations& key) {
  key.table = "mesh";
  key("type", choice, "auto",
      "the kind of mesh; by default file if mesh.file is given, and box otherwise")
      .of({{MeshType::box, "box", "logically rectangular, in 1 to 3 dimensions"},
           {MeshType::file, "file", "a mesh file"},
           {MeshType::triangles, "triangles", "two for each cell of a 2D box"},
           {MeshType::polygons, "polygons", "as many Voronoi cells as a 2D box has cells"}});
  key("lower", real, "0", "the box's lower corner").many();
  key("upper", real, "", "the box's upper corner; its length sets the dimension").many();
  key("cells", integer, "", "cells along each axis").many().from(1, 2e9);
  key("periodic", flag, "false", "whether each axis is periodic").many();
  key("perturb", real, "0", "moves each vertex at random by up to this share of the spacing")
      .from(0, 0.49);
  key("perturbation", choice, "auto",
      "how vertices move; by default axes for the line schemes, and vertices for the others")
      .of({{Perturbation::vertices, "vertices", "each on its own (Huang's Type II)"},
           {Perturbation::nested, "nested",
            "refined from the mesh of nested_from cells (Huang's Type III)"},
           {Perturbation::axes, "axes", "each axis on its own, so that the grid stays Cartesian"},
           {Perturbation::wichmann_hill, "wichmann-hill",
            "as axes, with the numbers of Marti et al."}});
  key("nested_from", integer, "40", "cells along x of the coarsest nested mesh").from(1, 2e9);
  key("seed", integer, "1", "picks the random perturbation or Voronoi mesh").from(0, 1e15);
  key("map", formula, "", "sends the box's point (x, y, z) to its place; [] for none").many();
  key("solid", formula, "",
      "box cells whose centre satisfies this are removed; their faces form the side solid");
  key("file", text, "",
      "a Gmsh, SU2, CGNS or Plot3D file, relative to the case, or else among the shipped cases");
  key("scale", real, "1", "multiplies the file's coordinates").above(0);
  key("axisymmetric", flag, "false", "revolves a 2D mesh about the x axis; y is the radius");
}

void declare_boundary(Declarations& key) {
  key.table = "boundary";
  std::vector<Choice> names;
  for (const BoundaryType& type : boundary_types())
    names.emplace_back(names.size(), type.name, type.help, type.elsewhere);
  names.emplace_back(names.size(), periodic_type,
                     "joined to the side `partner`, by a translation or a rotation",
                     std::vector<std::string>{"cyclic"});
  key("type", choice, "", "the condition").of(names);
  key("on", text, "auto",
      "the sides; by default the table's own name. * is every face not named elsewhere")
      .many();
  key("where", formula, "", "picks part of the sides, and wins over an entry without it");
  key("sponge", real, "",
      "inflow, far-field: the thickness of a layer inside the side, where the flow is drawn to its "
      "state")
      .from(0);
  key("partner", text, "auto", "periodic: the other side; on a box, by default the opposite one");
  for (const BoundaryType& type : boundary_types()) key.add(type.keys);
}

void declare_scheme(Declarations& key) {
  key.table = "scheme";
  key("method", choice, "auto",
      "what the unknowns are; by default finite-volume, unless smooth is central")
      .of({{Method::finite_volume, "finite-volume", "cell averages"},
           {Method::finite_difference, "finite-difference",
            "point values, with Lax-Friedrichs splitting"}});
  std::vector<Choice> names;
  for (const Reconstruction& row : reconstructions())
    names.emplace_back(names.size(), row.name, row.help);
  key("reconstruction", choice, "auto",
      "by default weno-o for finite differences; swenoz-ao on a box and for steady flow in 3D; "
      "ml-weno on other meshes, for other steady or axisymmetric flow, and wherever else a box "
      "runs as an unstructured mesh")
      .of(names);
  key("order", integer, "5", "of the reconstruction on smooth flow").from(1, 9);
  key("indicator", choice, "sigma-p", "ml-weno: the smoothness indicator")
      .of({{Indicator::sigma_p, "sigma-p", "the squares of the coefficients"},
           {Indicator::sigma_js, "sigma-js", "Jiang and Shu's, from the coefficients"},
           {Indicator::sigma_js_base, "sigma-js-base", "the same, from base polynomials"}});
  key("flux", choice, "auto",
      "by default hllc-hll for a gas, and rusanov otherwise and for finite differences")
      .of({{FluxKind::rusanov, "rusanov", "local Lax-Friedrichs"},
           {FluxKind::lax_friedrichs, "lax-friedrichs", "with one global speed"},
           {FluxKind::hll, "hll", "two waves"},
           {FluxKind::hllc, "hllc", "with the contact restored; prone to the carbuncle"},
           {FluxKind::hllc_hll, "hllc-hll",
            "hllc, turning into hll on faces that run into a shock"},
           {FluxKind::roe, "roe", "with an entropy fix; not positive near a vacuum"}});
  key("speed", real, "auto", "lax-friedrichs: its speed; by default the fastest wave of each step")
      .above(0);
  key("variables", choice, "characteristic", "what is reconstructed")
      .of({{Variables::characteristic, "characteristic", "the amplitudes of the waves"},
           {Variables::conserved, "conserved", "the components of the state"}});
  key("smooth", choice, "auto",
      "what a cell gets where the flow is smooth; by default upwind, but weno with value_scale or "
      "implicit steps")
      .of({{Smooth::weno, "weno", "the reconstruction itself"},
           {Smooth::upwind, "upwind", "its linear scheme, which is faster"},
           {Smooth::central, "central",
            "a sixth-order flux that preserves kinetic energy; for a gas, by finite differences"}});
  key("weights", choice, "nonlinear", "how a cell's polynomials are joined")
      .of({{Weights::nonlinear, "nonlinear", "by the smoothness of their data, and then limited"},
           {Weights::linear, "linear",
            "the large polynomial alone in every cell, for flow with no jump"}});
  key("positivity", flag, "true", "keeps face values admissible");
  key("low_mach", flag, "true",
      "steady runs with hllc or hllc-hll: where all of the flow is slow, the flux's damping scales "
      "with its speed");
  key("bounds", real, "", "for a scalar: the interval that it must stay in").many();
  key("skip", real, "1", "K of the constant-region test; 0 turns it off").from(0);
  key("value_scale", real, "auto",
      "U of the papers' weights; by default each stencil takes it from its own data")
      .above(0);
  key("length_scale", real, "auto",
      "with value_scale: L in the weights; by default the longest side of the domain")
      .above(0);
  key("linear_weights", real, "auto",
      "of the adaptive-order schemes on a box, the large stencil first")
      .many()
      .above(0);
  key("epsilon", real, "auto",
      "of the weights; with value_scale, the multidimensional schemes and cweno multiply it by "
      "(h/L)^2")
      .from(1e-100);
  key("power", integer, "auto", "of the indicator in the weights; swenoz-ao raises tau to one more")
      .from(1, 4);
  key("corner", real, "",
      "the corner of a forward-facing step, for Woodward and Colella's treatment")
      .many();
  for (const Reconstruction& row : reconstructions())
    for (const Parameter& parameter : row.parameters) key.add({parameter_key(row.name, parameter)});
}

void declare_time(Declarations& key) {
  key.table = "time";
  key("end", real, "", "the final time").from(0);
  key("max_steps", integer, "",
      "the run also finishes after this many steps; a steady run fails after them, by default "
      "after 1000")
      .from(0, 2e9);
  key("steady", flag, "false", "iterates to a steady state, in place of steps in time");
  key("residual", real, "1e-8", "steady: the factor by which the residual must fall").above(0, 1);
  key("force_tolerance", real, "",
      "steady: the run also finishes when the lift and drag of output.surfaces have settled to "
      "this")
      .above(0);
  key("cfl", real, "auto",
      "dt = cfl min over cells of 2 volume / sum over faces of (speed area), less with diffusion; "
      "by default 0.8 in 1D, else 1, or 1.3 with ssprk43, and 1.5 in 2D and 1.6 in 3D where "
      "wave_cfl has a default; "
      "twice that for a gas with ssprk104; for "
      "weno-nonuniform of order 7 and 9, 0.7 and 0.5. In a steady run it is the first, by default "
      "3")
      .above(0);
  key("wave_cfl", real, "auto",
      "a gas on a uniform box: also, no wave crosses more cells in a step, whichever way it runs; "
      "by default 1.3 for swenoz-ao in 2D and 3D, if the case leaves the step to ssprk43")
      .above(0);
  key("dt", formula, "", "in place of cfl: the step, as a formula in h, the smallest cell width");
  key("integrator", choice, "auto",
      "the Runge-Kutta scheme; by default ssprk43, but ssprk3 if the case sets its "
      "step, its value_scale or an order above 5")
      .of({{Integrator::ssprk3, "ssprk3", "three stages, third order"},
           {Integrator::ssprk2, "ssprk2", "two stages, second order"},
           {Integrator::ssprk43, "ssprk43",
            "four stages, third order; takes cfl up to 1.7, or 1.3 with shocks"},
           {Integrator::ssprk104, "ssprk104", "ten stages, fourth order; takes cfl up to 3"},
           {Integrator::rk4, "rk4", "the classic fourth-order scheme"},
           {Integrator::dirk_ssp23, "dirk-ssp23",
            "implicit, two stages, third order; for cfl up to 5"},
           {Integrator::dirk_l3, "dirk-l3", "implicit, three stages, third order, L-stable"}});
  key("balance", choice, "when-it-pays",
      "explicit steps: when the mesh is dealt out anew, by the work of its cells")
      .of({{Balance::when_it_pays, "when-it-pays",
            "once the ranks have waited as long as that takes"},
           {Balance::never, "never", "the ranks keep equal numbers of cells"},
           {Balance::always, "always", "every four steps; for tests"}});
  key("jacobian", choice, "auto",
      "implicit steps: by default analytic for a scalar with ml-weno in 1D and 2D above CFL 10")
      .of({{JacobianKind::analytic, "analytic", "assembled; ml-weno only"},
           {JacobianKind::matrix_free, "matrix-free",
            "differences, with a first-order preconditioner"}});
  key("reuse_jacobian", flag, "true", "implicit steps: keeps the matrix while it serves");
  key("tolerance", real, "1e-5", "implicit steps: the factor by which Newton's residual must fall")
      .above(0, 0.1);
}

void declare_reference(Declarations& key) {
  key.table = "reference";
  key("density", real, "auto",
      "for coefficients; by default, as the next two, that of [initial] if it is uniform")
      .above(0);
  key("velocity", real, "auto", "drag is along it").many();
  key("up", real, "auto",
      "lift is along the part of this that is normal to the velocity; in 2D, by default to the "
      "left of the velocity")
      .many();
  key("pressure", real, "auto", "forces and Cp take the pressure less this");
  key("temperature", real, "", "in place of the density or the pressure").above(0);
  key("area", real, "1", "of lift and drag; in 2D a length").above(0);
  key("length", real, "1", "of the moment").above(0);
  key("centre", real, "0", "of the moment").many();
}

std::vector<Key> declare() {
  Declarations key;
  key("format", integer, "1", "the version of the case format").from(1, case_format);
  key("title", text, "auto", "for the log and the pictures; by default the file's name");
  declare_equation(key);
  declare_fluid(key);
  declare_mesh(key);
  declare_boundary(key);
  declare_scheme(key);
  declare_time(key);
  declare_reference(key);
  key.table = "data";
  key("files", text, "",
      ".csv or .npz files of values on a grid in x, y, z or t; each column or array is a name in "
      "formulas")
      .many();
  key.table = "initial";
  key("file", text, "",
      "a snapshot, a run's folder or a checkpoint of any mesh, or a .npz for this mesh, to start "
      "from");
  key.table = "output";
  key("snapshots", integer, "1", "how many after the initial one, evenly spaced in time")
      .from(0, 1e6);
  key("checkpoint_minutes", real, "30",
      "wall-clock time between checkpoints; 0 for the last one only")
      .from(0);
  key("probes", real, "", "points, as [[x, y], ...], whose cells go into probes.csv at each step")
      .many();
  key("lines", real, "",
      "pairs of points, as [[[x0, y0], [x1, y1]], ...]; each snapshot adds a CSV along each")
      .many();
  key("surfaces", text, "",
      "sides, or [boundary] tables, whose forces go into forces.csv, and whose faces are written "
      "out")
      .many();
  key("fields", text, "",
      "more fields in snapshots: mach, temperature, entropy, vorticity, divergence, q_criterion, "
      "wall_distance, eddy_viscosity")
      .many();
  key("average_from", real, "", "the time from which means and covariances are kept").from(0);
  key("average_over", text, "",
      "axes of a box, as [\"x\", \"z\"]; each snapshot adds a CSV of the statistics averaged over "
      "them")
      .many();
  key("compact", flag, "false", "snapshots in single precision, and compressed");
  key("plot", flag, "false", "draws the last snapshot as a PNG");
  return key.keys;
}

}  // namespace

Key parameter_key(const std::string& equation, const Parameter& parameter) {
  return Key{.name = parameter.name,
             .kind = Kind::real,
             .standard = fmt::format("{}", parameter.standard),
             .help = equation + ": " + parameter.help}
      .above(parameter.above);
}

const std::vector<Key>& case_keys() {
  static const std::vector<Key> keys = declare();
  return keys;
}

const Key& case_key(const std::string& path) {
  return *std::ranges::find(case_keys(), path, &Key::path);
}

}  // namespace rankine
