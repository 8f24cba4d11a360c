#include "space/turbulence/spalart_allmaras.hpp"

namespace rankine {

const std::vector<std::shared_ptr<const TurbulenceModel>>& turbulence_models() {
  static const std::vector<std::shared_ptr<const TurbulenceModel>> models{
      std::make_shared<SpalartAllmaras>()};
  return models;
}

}  // namespace rankine
