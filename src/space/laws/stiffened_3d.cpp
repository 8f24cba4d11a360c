#include "space/laws/stiffened_law.hpp"

namespace rankine {

template std::shared_ptr<const Law> stiffened_law<3>(const detail::Gas& gas);

}  // namespace rankine
