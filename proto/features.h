// What a job needs of a server and its workers beyond the first release. Each says what it can do,
// so that none silently computes a different job.
#ifndef PROTO_FEATURES_H_
#define PROTO_FEATURES_H_

#include "percolab/v1/job.pb.h"

namespace percolab {

using Features = google::protobuf::RepeatedField<int>;

// Those of this build.
Features OwnFeatures();

// In words, such as "slopes", the first thing that `spec` needs and `features` lack. Null if none.
const char* MissingFeature(const v1::JobSpec& spec, const Features& features);

}  // namespace percolab

#endif  // PROTO_FEATURES_H_
