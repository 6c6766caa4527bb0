// Between the protocol's messages and the plain C++ vocabulary.
#ifndef PROTO_MESSAGES_H_
#define PROTO_MESSAGES_H_

#include <string>

#include "percolab/v1/job.pb.h"
#include "percolab/v1/results.pb.h"
#include "proto/columns.h"
#include "proto/lattice.h"

namespace percolab {

inline Model FromMessage(v1::Model model) {
  return model == v1::MODEL_BOND ? Model::kBond : Model::kSite;
}
inline Rng FromMessage(v1::Rng rng) { return rng == v1::RNG_ZIFF ? Rng::kZiff : Rng::kPhilox; }
inline v1::Model ToMessage(Model model) {
  return model == Model::kBond ? v1::MODEL_BOND : v1::MODEL_SITE;
}
inline v1::Rng ToMessage(Rng rng) { return rng == Rng::kZiff ? v1::RNG_ZIFF : v1::RNG_PHILOX; }

// "running", "paused", "finished" or "cancelled".
std::string StateName(v1::JobState state);

const v1::Estimate& GetEstimate(const v1::ResultRow& row, Column column);
v1::Estimate& MutableEstimate(v1::ResultRow& row, Column column);

}  // namespace percolab

#endif  // PROTO_MESSAGES_H_
