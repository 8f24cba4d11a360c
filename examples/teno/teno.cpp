// TENO5, of Fu, Hu and Adams (2016): each of three quadratics has its linear weight, or none.

#include "rankine/app.hpp"

using rankine::Triple;

struct Teno5 {
  double cutoff;           ///< C_T
  double epsilon = 1e-12;  ///< scheme.epsilon sets it

  /// delta_k: 1 for a stencil that is smooth, and 0 for one that is not.
  template <class T>
  Triple<T> factors(const rankine::Candidates<T>& candidates, const T& sigma_scale) const {
    Triple<T> beta = candidates.smoothness(sigma_scale, epsilon);
    T tau = abs(beta[0] - beta[2]);
    // gamma_k = (1 + tau / beta_k)^6, all times one factor that spares the divisions.
    const auto gamma_of = [&](const T& own, const T& others) {
      T squared = rankine::square((own + tau) * others);
      return squared * squared * squared;
    };
    Triple<T> gamma{gamma_of(beta[0], beta[1] * beta[2]), gamma_of(beta[1], beta[0] * beta[2]),
                    gamma_of(beta[2], beta[1] * beta[0])};
    T least = cutoff * ((gamma[0] + gamma[2]) + gamma[1]);
    const auto delta = [&](int k) { return select(gamma[k] < least, T(0.0), T(1.0)); };
    return {delta(0), delta(1), delta(2)};
  }

  /// `d` are the linear weights at a point. Rankine scales the result to a sum of 1.
  template <class T>
  Triple<T> weights(const Triple<T>& delta, const Triple<double>& d) const {
    return {d[0] * delta[0], d[1] * delta[1], d[2] * delta[2]};
  }
};

int main(int argc, char** argv) {
  rankine::add_reconstruction(
      "teno5", "along lines: targeted ENO, Fu et al.",
      {{"cutoff", 1e-5, "the share of smoothness below which a stencil is dropped", 0}},
      [](const rankine::Parameters& values) { return Teno5{values.at("cutoff")}; });
  return rankine::main(argc, argv);
}
