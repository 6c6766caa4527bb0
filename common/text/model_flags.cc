#include "common/text/model_flags.h"

#include "common/system/status_macros.h"
#include "common/text/parse_number.h"
#include "common/text/parse_word.h"

namespace percolab {

Flags ModelFlags() {
  return {{"--dim", "D", "Dimensions, 2 to 7 (default: 3)"},
          {"--model", "MODEL", "site (the default) or bond"},
          {"--rng", "GENERATOR", "philox (the default) or ziff"}};
}

absl::StatusOr<LatticeSpec> ReadModelFlags(const Arguments& arguments) {
  ASSIGN_OR_RETURN(const int dim, ParseDimension(arguments.Get("--dim", "3")));
  ASSIGN_OR_RETURN(const Kind kind, ParseKind(arguments.Get("--model", "site")));
  ASSIGN_OR_RETURN(const Rng rng, ParseRng(arguments.Get("--rng", "philox")));
  return LatticeSpec{Model(kind, dim), rng};
}

}  // namespace percolab
