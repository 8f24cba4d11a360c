#include "math/transpose.hpp"
#include "space/stencil/kernel.hpp"

namespace rankine {

void StencilKernel::tabulate_derivatives() {
  const auto& exponents = monomials_.exponents;
  const int dimension = monomials_.dimension;
  for (int a = -1; a < monomial_count(dimension, monomials_.degree - 1); ++a) {
    auto& products = raised_.emplace_back();
    for (int k = 0; k < dimension; ++k) {
      std::array<int, 3> exponent = a < 0 ? std::array<int, 3>{} : exponents[a];
      ++exponent[k];
      products[k] = static_cast<int>(std::ranges::find(exponents, exponent) - exponents.begin());
    }
  }
  derivatives_.resize(raised_.size() * dimension * layout_.size);
}

/// Diffusion takes the large polynomials alone, which have just given `linear_states`: the weights
/// would take a thin boundary layer for a jump, and add friction. Those polynomials ripple beside a
/// jump. So they fade where a positive component varies by a large factor, and leave the flux to
/// the penalty on the jump.
void StencilKernel::find_slopes(const StencilTable& table) {
  const Mask flat = lack_slopes();
  if (all(flat)) return std::fill(face_slopes.begin(), face_slopes.end(), Pack(0.0));
  const int members = table.sizes[0], stride = coefficient_count(table), points = table.point_count;
  const int terms = static_cast<int>(raised_.size());
  Pack share(1.0);
  for (int v = 0; v < layout_.flow_size; ++v) {
    Range near = Range::zero();
    for (int j = 0; j < members && layout_.positive[v]; ++j) near.add(changes_[v * members + j]);
    if (layout_.positive[v])
      share = min(share, tuning::diffused_factor * (basis.mean[v] + near.least) /
                             (basis.mean[v] + near.greatest));
  }
  const Mask fades = (share < 1.0) & !(flat | plan.treatments.is(Treatment::linear));
  for (int i = 0; i < layout_.size * points && any(fades); ++i) {
    const int v = i / points;
    Pack change = v < fields_ ? values_[i] : Pack(0.0);
    if (v >= layout_.flow_size) change = madd(tracers_[v].amount, values_[i % points], change);
    linear_states[i] = select(fades, madd(share, change, basis.mean[v]), linear_states[i]);
  }

  const int dimension = monomials_.dimension;
  const std::ptrdiff_t pitch = std::ptrdiff_t{layout_.size} * points;  // from one axis to the next
  with_size<3>(dimension, [&](auto axes) {
    std::array<Pack, axes * axes> frame;
    for (int i = 0; i < axes * axes; ++i) frame[i] = share * table.geometry[i];
    in_groups(fields_, [&](auto first, auto size, auto /*all*/) {
      // The sums of one axis alone would wait for each other.
      std::array<std::array<Pack, size>, axes> sums;
      const auto for_each_sum = [&](const auto& visit) RANKINE_INLINED {
        unrolled<decltype(axes)::value>([&](auto k) RANKINE_INLINED {
          unrolled<decltype(size)::value>([&](auto v) RANKINE_INLINED { visit(k, v); });
        });
      };
      Pack* derivative = derivatives_.data();  // [term][axis][component]
      const Pack* own = coefficients.data() + first * stride;
      for (const std::array<int, 3>& raised : raised_) {
        for_each_sum([&](int k, int v) RANKINE_INLINED { sums[k][v] = Pack(0.0); });
        for (int i = 0; i < axes; ++i) {
          const int a = raised[i];
          const double exponent = monomials_.exponents[a][i];
          for_each_sum([&](int k, int v) RANKINE_INLINED {
            sums[k][v] = madd(exponent * frame[i * axes + k], own[v * stride + a], sums[k][v]);
          });
        }
        for_each_sum([&](int k, int v)
                         RANKINE_INLINED { *derivative++ = select(flat, Pack(0.0), sums[k][v]); });
      }

      std::array<Pack, monomial_count(3, 4)> at_point;
      for (std::ptrdiff_t q = 0; q < points; ++q) {
        monomials_.evaluate(&table.geometry[(axes + q) * axes], at_point.data());
        const Pack* term = derivatives_.data();
        for_each_sum([&](int k, int v) RANKINE_INLINED { sums[k][v] = *term++; });
        for (int b = 1; b < terms; ++b)
          for_each_sum([&](int k, int v) RANKINE_INLINED {
            sums[k][v] = madd(at_point[b - 1], *term++, sums[k][v]);
          });
        Pack* slopes = &face_slopes[first * points + q];
        for_each_sum([&](int k, int v)
                         RANKINE_INLINED { slopes[k * pitch + v * points] = sums[k][v]; });
      }
    });
  });
  for (std::ptrdiff_t k = 0; k < dimension && layout_.has_tracers(); ++k) {
    Pack* slopes = &face_slopes[k * pitch];
    compose_tracers(table, Pack(1.0), slopes, slopes);
  }
  // The chain rule, for coordinates that follow layers.
  if (table.tilts.empty()) return;
  with_size<3>(dimension, [&](auto axes) {
    for (Pack* first = face_slopes.data(); first != face_slopes.data() + pitch; first += points)
      for (int q = 0; q < points; ++q) {
        Pack across(0.0), *slope = first + q;
        for (int k = 0; k < axes; ++k) across = madd(table.tilts[k], slope[k * pitch], across);
        for (int k = 0; k < axes; ++k)
          slope[k * pitch] = madd(across, table.tilts[(1 + q) * axes + k], slope[k * pitch]);
      }
  });
}

}  // namespace rankine
