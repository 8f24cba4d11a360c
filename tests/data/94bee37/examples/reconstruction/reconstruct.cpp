// Recovers a point value of exp(x) from its cell averages, and prints how the error falls.

#include <cmath>
#include <cstdio>
#include <rankine/weno/nonuniform.hpp>
#include <vector>

int main() {
  // Five uneven cells, in units of the middle one's width, and the value at its upper face.
  const std::vector<double> edges{-2.7, -1.3, -0.5, 0.5, 1.8, 2.6};
  const rankine::NonuniformWeno<double> weno(rankine::Data::cell_averages, edges, 0.5);

  for (const double h : {0.2, 0.1, 0.05}) {
    std::vector<double> averages;
    for (std::size_t i = 0; i + 1 < edges.size(); ++i)
      averages.push_back((std::exp(h * edges[i + 1]) - std::exp(h * edges[i])) /
                         (h * (edges[i + 1] - edges[i])));
    std::printf("%g %.3e\n", h, std::abs(weno(averages.data(), 1e-100) - std::exp(h * 0.5)));
  }
}
