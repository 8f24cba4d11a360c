#pragma once

// The limiter. WENO weights need a smooth small stencil, and beside a corner or a smeared jump
// there is none. So each wave is also drawn toward the cell's mean until it makes no new extremum.

#include "rankine/space/packs.hpp"
#include "space/treatment/tuning.hpp"

namespace rankine {

/// The least and greatest of some changes from a cell's mean, and of zero.
struct Range {
  Pack least, greatest;

  static Range zero() { return {Pack(0.0), Pack(0.0)}; }
  RANKINE_INLINE void add(const Pack& change) {
    least = min(least, change);
    greatest = max(greatest, change);
  }
};

/// One field of a pack of cells, as changes from their means.
struct Wave {
  Range neighbours;
  Pack spread;    ///< the mean square over the large stencil
  Pack up, down;  ///< how far its values may go, from set_bounds()

  static Wave level() { return {Range::zero(), Pack(0.0), Pack(0.0), Pack(0.0)}; }
  /// Takes the change to a neighbour. The spread is then a sum, which has yet to become a mean.
  RANKINE_INLINE void add(const Pack& change) {
    neighbours.add(change);
    spread = madd(change, change, spread);
  }
  /// Takes those to two opposite neighbours, so that mirrored data give the same bits.
  RANKINE_INLINE void add_pair(const Pack& below, const Pack& above) {
    neighbours.add(below);
    neighbours.add(above);
    spread += 0.5 * (square(below) + square(above));
  }

  /// The bounds lie an `opening` times its size beyond the neighbours, and are then narrowed.
  RANKINE_INLINE void set_bounds(const Pack& opening, const Pack& narrowing) {
    Pack slack = opening * sqrt(spread);
    Pack above = slack + neighbours.greatest, below = slack - neighbours.least;
    // The state inside the cell that balances a face value lies half as far on the other side of
    // the mean (Zhang and Shu 2010), and must fit too.
    up = narrowing * min(above, below + below);
    down = narrowing * min(below, above + above);
  }

  /// Scales its changes at the faces into those bounds, and returns the share that is left.
  RANKINE_INLINE Pack limit(Pack* values, int points) const {
    Range faces = Range::zero();
    for (int q = 0; q < points; ++q) faces.add(values[q]);
    Mask upper = up * -faces.least < down * faces.greatest;
    Pack room = select(upper, up, down), wanted = select(upper, faces.greatest, -faces.least);
    Pack share = select(wanted > room, room / wanted, Pack(1.0));
    for (int q = 0; q < points; ++q) values[q] *= share;
    return share;
  }
};

/// The least of a cell's indicators over that of its large stencil. Both are summed over the
/// fields, in units of the squared noise. It is near 0 at the foot of a jump, which has a flat
/// side, and 0.1 or more at a smooth extremum.
RANKINE_INLINE Pack evenness(const Pack& least, const Pack& large) {
  return (least + 1.0) / (large + 1.0);
}

/// Smooth data need no bounds at all, and this opens those without a step, for Newton's sake.
RANKINE_INLINE Pack smooth_opening(const Pack& roughness) {
  return power(tuning::open_roughness / max(roughness, Pack(tuning::smooth_roughness / 3)), 3);
}

/// `per_noise` is one over the square of each wave's noise, and `noise` is that as a share of the
/// state.
RANKINE_INLINE void set_bounds(std::span<Wave> waves, const Pack& even, const Pack& roughness,
                               const Pack* per_noise, double noise) {
  const int last = static_cast<int>(waves.size()) - 1;
  const auto size = [&](int v) { return per_noise[v] * waves[v].spread; };
  Pack strength = last == 0 ? size(0) : size(0) + size(last);  // Mirroring swaps those two.
  for (int v = 1; v < last; ++v) strength += size(v);
  Pack narrowing = 1.0 / madd(Pack(square(noise / tuning::strong_wave)), strength, Pack(1.0));
  // The bounds open about a crest, but not about a spike, which is as even.
  Pack crest = even * (1.0 - roughness);
  Pack opening = (tuning::opening * power(crest, 3) + smooth_opening(roughness)) * narrowing;
  for (Wave& wave : waves) wave.set_bounds(opening, narrowing);
}

/// A tracer's wave is density times the change of its amount per mass, so bounds on that wave would
/// not hold the amount where the density jumps. This scales `changes` of the amount itself at the
/// faces, and returns the share that is left. They open only as the data become smooth.
RANKINE_INLINE Pack limit_tracer(Wave amount, const Pack& roughness, Pack* changes, int points) {
  constexpr double stricter = tuning::open_roughness / tuning::smooth_roughness;
  amount.set_bounds(smooth_opening(stricter * roughness), Pack(1.0));
  return amount.limit(changes, points);
}

}  // namespace rankine
