#pragma once

#include "rankine/space/registry.hpp"
#include "text/key.hpp"

namespace rankine {

/// The version of the case format. Cases without `format` are of version 1.
inline constexpr int case_format = 1;

/// The `boundary.type` that joins two sides, and so is no condition.
inline const std::string periodic_type = "periodic";

/// All but the keys named after an equation's fields and those of [define].
const std::vector<Key>& case_keys();
const Key& case_key(const std::string& path);

/// In the order they are written.
inline const std::vector<std::string> case_tables{
    "",       "equation", "fluid",  "define", "data",      "mesh",   "initial",  "exact",
    "source", "boundary", "scheme", "time",   "reference", "output", "integrals"};

/// Whether a case has any number of those tables, each with a name.
inline bool is_named(const std::string& kind) { return kind == "boundary" || kind == "fluid"; }

/// Several equations, and a term, may each have a key of the same name.
Key parameter_key(const std::string& equation, const Parameter& parameter);

}  // namespace rankine
