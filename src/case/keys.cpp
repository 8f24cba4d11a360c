#include "case/keys.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "rankine/space/registry.hpp"
#include "text/spelling.hpp"

namespace rankine {
namespace {

using enum Kind;

class Declarations {
 public:
  std::vector<Key> keys;
  std::string table;

  Key& operator()(std::string name, Kind kind, std::string standard, std::string help) {
    Key& key = keys.emplace_back();
    key.table = table;
    key.name = std::move(name);
    key.kind = kind;
    key.standard = std::move(standard);
    key.help = std::move(help);
    return key;
  }
};

void declare_equation(Declarations& key) {
  key.table = "equation";
  std::vector<Choice> names;
  for (const auto& equation : detail::equations()) names.push_back({equation.name, equation.help});
  key("name", choice, "", "the conservation law").of(names);
  key("velocity", formula, "", "advection: the velocity field, in space and time").many();
  for (const auto& equation : detail::equations())
    for (const Parameter& parameter : equation.parameters)
      key(parameter.name, real, fmt::format("{}", parameter.standard),
          equation.name + ": " + parameter.help)
          .above(parameter.above);
}

void declare_mesh(Declarations& key) {
  key.table = "mesh";
  key("type", choice, "auto",
      "the kind of mesh; by default file if mesh.file is given, and box otherwise")
      .of({{"box", "logically rectangular, in 1 to 3 dimensions"},
           {"file", "a Gmsh file"},
           {"triangles", "two for each cell of a 2D box"},
           {"polygons", "as many Voronoi cells as a 2D box has cells"}});
  key("lower", real, "0", "the box's lower corner").many();
  key("upper", real, "", "the box's upper corner; its length sets the dimension").many();
  key("cells", integer, "", "cells along each axis").many().from(1, 2e9);
  key("periodic", flag, "false", "whether each axis is periodic").many();
  key("perturb", real, "0", "moves each vertex at random by up to this share of the spacing")
      .from(0, 0.49);
  key("perturbation", choice, "auto",
      "how vertices move; by default axes for the line schemes, and vertices for the others")
      .of({{"vertices", "each on its own (Huang's Type II)"},
           {"nested", "refined from the mesh of nested_from cells (Huang's Type III)"},
           {"axes", "each axis on its own, so that the grid stays Cartesian"},
           {"wichmann-hill", "as axes, with the numbers of Marti et al."}});
  key("nested_from", integer, "40", "cells along x of the coarsest nested mesh").from(1, 2e9);
  key("seed", integer, "1", "picks the random perturbation or Voronoi mesh").from(0, 1e15);
  key("map", formula, "", "sends the box's point (x, y, z) to its place; [] for none").many();
  key("solid", formula, "",
      "box cells whose centre satisfies this are removed; their faces form the side solid");
  key("file", text, "", "a Gmsh .msh file, relative to the case");
}

void declare_boundary(Declarations& key) {
  key.table = "boundary";
  key("type", choice, "", "the condition")
      .of({{"inflow", "a given state; by default the [initial] formulas at time t"},
           {"far-field", "the incoming waves of a given state"},
           {"outflow", "the state of the cell inside"},
           {"wall", "a mirror"},
           {"periodic", "joined by translation to the side `partner`"}});
  key("on", text, "auto",
      "the sides; by default the table's own name. * is every face not named elsewhere")
      .many();
  key("where", formula, "", "picks part of the sides, and wins over an entry without it");
  key("partner", text, "auto", "periodic: the other side; on a box, by default the opposite one");
}

void declare_scheme(Declarations& key) {
  key.table = "scheme";
  key("method", choice, "finite-volume", "what the unknowns are")
      .of({{"finite-volume", "cell averages"},
           {"finite-difference", "point values, with Lax-Friedrichs splitting"}});
  key("reconstruction", choice, "auto",
      "by default swenoz-ao on a box, weno-o for finite differences, and ml-weno elsewhere")
      .of({{"swenoz-ao", "multidimensional, with the simple indicator (Huang et al.)"},
           {"wenoz-ao", "multidimensional, with Z weights and the classic indicator"},
           {"weno-ao", "multidimensional, with classic weights and indicator"},
           {"ml-weno", "multilevel least squares, for any mesh (Arbogast et al.)"},
           {"weno-js", "along lines: Jiang and Shu"},
           {"weno-m", "along lines: Henrick's mapped weights"},
           {"weno-z", "along lines: Borges et al."},
           {"weno-ao-balsara", "along lines: adaptive order, Balsara et al."},
           {"weno-aon", "along lines: adaptive order, Huang and Chen"},
           {"weno-o", "along lines: adaptive order, Musa et al."},
           {"weno-nonuniform", "along lines, for any spacing (Marti et al.)"},
           {"cweno", "along lines, for any spacing: central WENO"},
           {"constant", "first order"}});
  key("order", integer, "5", "of the reconstruction on smooth flow").from(1, 9);
  key("indicator", choice, "sigma-p", "ml-weno: the smoothness indicator")
      .of({{"sigma-p", "the squares of the coefficients"},
           {"sigma-js", "Jiang and Shu's, from the coefficients"},
           {"sigma-js-base", "the same, from base polynomials"}});
  key("flux", choice, "auto",
      "by default hllc-hll for a gas, and rusanov otherwise and for finite differences")
      .of({{"rusanov", "local Lax-Friedrichs"},
           {"lax-friedrichs", "with one global speed"},
           {"hll", "two waves"},
           {"hllc", "with the contact restored; prone to the carbuncle"},
           {"hllc-hll", "hllc, turning into hll on faces that run into a shock"},
           {"roe", "with an entropy fix; not positive near a vacuum"}});
  key("speed", real, "auto", "lax-friedrichs: its speed; by default the fastest wave of each step")
      .above(0);
  key("variables", choice, "characteristic", "what is reconstructed")
      .of({{"characteristic", "the amplitudes of the waves"},
           {"conserved", "the components of the state"}});
  key("positivity", flag, "true", "keeps face values admissible");
  key("bounds", real, "", "for a scalar: the interval that it must stay in").many();
  key("skip", real, "1", "K of the constant-region test; 0 turns it off").from(0);
  key("value_scale", real, "auto", "U, the size of the jumps, in the weights").above(0);
  key("length_scale", real, "auto", "L in the weights; by default the longest side of the domain")
      .above(0);
  key("linear_weights", real, "auto",
      "of the adaptive-order schemes on a box, the large stencil first")
      .many()
      .above(0);
  key("epsilon", real, "auto",
      "of the weights; the multidimensional schemes and cweno multiply it by (h/L)^2")
      .from(1e-100);
  key("power", integer, "auto", "of the indicator in the weights; swenoz-ao raises tau to one more")
      .from(1, 4);
  key("corner", real, "",
      "the corner of a forward-facing step, for Woodward and Colella's treatment")
      .many();
}

void declare_time(Declarations& key) {
  key.table = "time";
  key("end", real, "", "the final time").from(0);
  key("max_steps", integer, "", "the run also finishes after this many steps").from(0, 2e9);
  key("cfl", real, "auto",
      "dt = cfl min over cells of 2 volume / sum over faces of (speed area); by default 0.8 in 1D, "
      "else 1; for weno-nonuniform of order 7 and 9, 0.7 and 0.5")
      .above(0);
  key("dt", formula, "", "in place of cfl: the step, as a formula in h, the smallest cell width");
  key("integrator", choice, "ssprk3", "the Runge-Kutta scheme")
      .of({{"ssprk3", "three stages, third order"},
           {"ssprk2", "two stages, second order"},
           {"ssprk104", "ten stages, fourth order; takes cfl up to 3"},
           {"rk4", "the classic fourth-order scheme"},
           {"dirk-ssp23", "implicit, two stages, third order; for cfl up to 5"},
           {"dirk-l3", "implicit, three stages, third order, L-stable"}});
  key("jacobian", choice, "auto",
      "implicit steps: by default analytic for a scalar with ml-weno in 1D and 2D above CFL 10")
      .of({{"analytic", "assembled; ml-weno only"},
           {"matrix-free", "differences, with a first-order preconditioner"}});
  key("reuse_jacobian", flag, "true", "implicit steps: keeps the matrix while it serves");
  key("tolerance", real, "1e-5", "implicit steps: the factor by which Newton's residual must fall")
      .above(0, 0.1);
}

std::vector<Key> declare() {
  Declarations key;
  key("format", integer, "1", "the version of the case format").from(1, case_format);
  key("title", text, "auto", "for the log and the pictures; by default the file's name");
  declare_equation(key);
  declare_mesh(key);
  declare_boundary(key);
  declare_scheme(key);
  declare_time(key);
  key.table = "output";
  key("snapshots", integer, "1", "how many after the initial one, evenly spaced in time")
      .from(0, 1e6);
  key("checkpoint_minutes", real, "30",
      "wall-clock time between checkpoints; 0 for the last one only")
      .from(0);
  key("probes", real, "", "points, as [[x, y], ...], whose cells go into probes.csv at each step")
      .many();
  key("plot", flag, "false", "draws the last snapshot as a PNG");
  return key.keys;
}

}  // namespace

std::vector<std::string> Key::choice_names() const {
  std::vector<std::string> names(choices.size());
  std::ranges::transform(choices, names.begin(), &Choice::name);
  return names;
}

std::string Key::type_text() const {
  if (kind == choice) return "one of " + joined(choice_names());
  constexpr std::array one{"a string", "true or false", "an integer", "a number",
                           "a number or formula"};
  constexpr std::array several{"strings", "true or false", "integers", "numbers",
                               "numbers or formulas"};
  std::string words = list ? std::string("a list of ") + several[static_cast<int>(kind)]
                           : one[static_cast<int>(kind)];
  if (least == greatest) return words + fmt::format(", at most {:g}", least);
  if (std::isfinite(least))
    words += fmt::format(", {} {:.10g}", least_allowed ? "at least" : "above", least);
  if (std::isfinite(greatest)) words += fmt::format(" and at most {:.10g}", greatest);
  return words;
}

const std::vector<Key>& case_keys() {
  static const std::vector<Key> keys = declare();
  return keys;
}

const Key& case_key(const std::string& path) {
  return *std::ranges::find(case_keys(), path, &Key::path);
}

}  // namespace rankine
