#pragma once

// Every constant by which a cell's treatment is chosen and carried out, with its reason. The
// papers' own constants stand in their formulas. docs/mathematics.md has the scheme as a whole.

namespace rankine {
namespace tuning {

// Levels, as shares of the local state.

/// Changes below this are constant. It is a few thousand rounding errors, so that no sound is lost.
inline constexpr double constant_share = 1e-12;
/// Changes below this are noise, and no jumps. It is the root of the rounding error.
inline constexpr double least_noise = 1e-8;
/// Newton's method differences the residual with a step of that size, and needs weights that hardly
/// change over it.
inline constexpr double newton_noise = 1e-5;
/// A stencil of third order cannot tell an extremum from a jump, so there a jump must have this
/// share of the data's range.
inline constexpr double third_order_noise = 0.1;

// Roughness. Each scheme's high part is scaled so that the threshold means the same on all meshes.

/// Data no rougher than this are smooth: a wave of about 14 cells or more.
inline constexpr double smooth_roughness = 0.003;
/// On a uniform box the third difference counts beside the fourth, since the foot of a smeared jump
/// can be a cubic. With this share the fourth still decides for a wave at the threshold.
inline constexpr double third_difference_share = 0.1;
/// At a face, a quartic and a quadratic differ by an eighth of what the differences of a uniform
/// box show. This is about the square of that factor.
inline constexpr double polynomial_gain = 60;
/// A least-squares quartic has many more high terms than low ones.
inline constexpr double high_term_share = 1.0 / 3;

// Weights. The indicators become sharpness * roughness * sigma / sigma_0, to which epsilon is
// added.

/// Of WENO-AO and its siblings. Sharper weights damp short waves, and blunter ones smear contacts.
inline constexpr double sharpness = 3e-3;
/// At a jump a small stencil is flat, to the weights, below a thousandth of the large one's
/// changes.
inline constexpr double epsilon = 1e-8;
/// On unresolved waves the large stencil drops out, and the corner stencils of a box amplify those
/// waves unless the central one has at least twice their weight together. The large one has 1/2.
inline constexpr double central_weight = 0.4;
/// The same two for ML-WENO. Its weights have higher powers, and its epsilon is a share of sigma_0.
inline constexpr double multilevel_sharpness = 0.03, multilevel_epsilon = 1e-3;
/// Central WENO keeps its order only while epsilon outweighs the indicators of smooth data, so it
/// takes this over the roughness.
inline constexpr double cweno_epsilon = 1e-5;

// Bounds.

/// They widen by this times the cube of the evenness, in units of the wave's spread. That frees the
/// crest of a wave of eight cells, and holds where the evenness is under 0.02.
inline constexpr double opening = 600;
/// They also widen by the cube of this over the roughness, so that they free a resolved crest on
/// any mesh, and beside a boundary. At the foot of a jump the roughness is ten times as much or
/// more.
inline constexpr double open_roughness = 0.01;
/// Waves of this many times the density halve the bounds. Such waves cancel each other in the
/// density and the pressure, so that limiting each on its own would leave large errors there.
inline constexpr double strong_wave = 2;
/// The evenness of least-squares polynomials at a resolved crest, against which theirs is taken.
inline constexpr double crest_evenness = 0.5;
/// A star has fewer far cells than a block, so a parabola is 2.2 to 3.6 times as even on it.
inline constexpr double star_evenness = 3;
/// A split flux goes only this share of the way to its neighbour's. One half of it runs against
/// the wave, and with no damping left that half would carry a shock's errors upstream.
inline constexpr double split_reach = 0.75;
/// Triangles and tetrahedra take only this share of HLL, which shears the flow behind their shocks.
inline constexpr double simplex_hll = 0.25;

/// HLLC carries a fluid out of a cell with the contact, which a jump in pressure sets off at up to
/// about this share of the speed of sound. A step in which it does more may have to be redone.
inline constexpr double carrying_sound = 1.0 / 3;

// Diffusion takes polynomials with no weights, which ripple beside a jump.

/// On least-squares stencils they fade where the density or the energy varies by more than this
/// factor, which no resolved layer has within one stencil.
inline constexpr double diffused_factor = 8;
/// On a box an average stands for its point value where the two would differ by this share.
inline constexpr double most_correction = 0.1;

// Flow that has settled, with Tuning::trusts_subsonic_flow and Tuning::flattens_shocks.

/// It holds no shock below this Mach number, which leaves a margin for the sonic line. And it holds
/// no contact or slip line while its entropy and enthalpy vary by less than that share.
inline constexpr double subsonic_mach = 0.9, even_share = 0.05;

/// Along a shock that crosses the mesh lines, the weights take other stencils from cell to cell.
/// The streaks of entropy that this leaves reach the wall, and move its heat flux by several
/// percent. So a cell loses this much of its changes, times its share of HLL. With none, the
/// heat flux of a coarse nose has a hump of 2%; with a half, it is 6% higher all over.
inline constexpr double shock_flattening = 0.2;

// The central flux. A ripple is a jump above a floor, which is a share of the local density or
// pressure. A step has three times its height in the fourth differences.

/// Eddies ripple both without any jump, so the floor rises with their Mach number across a cell.
inline constexpr double least_ripple = 1e-5, ripple_per_mach = 8;
/// It stops rising at a step of the pressure's own size, or of a third of the density's.
inline constexpr double greatest_ripple = 3, greatest_contact_ripple = 1;

}  // namespace tuning

/// What a case chooses once, to suit its solver.
struct Tuning {
  double noise = tuning::least_noise;
  bool bounded = true;  ///< the limiter follows the weights; the papers' come without it
  /// Subsonic gas of even entropy and enthalpy takes the linear scheme, however coarse its cells,
  /// except at sharp edges. That holds only for flow that has settled.
  bool trusts_subsonic_flow = false;
  bool flattens_shocks = false;  ///< on least-squares stencils; it would smear those that move
  /// Fits near a boundary favour their nearest cells, which makes wall values more accurate.
  bool favours_near_cells = false;
};

}  // namespace rankine
