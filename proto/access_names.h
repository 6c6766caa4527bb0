// The names and roles of named access files.
#ifndef PROTO_ACCESS_NAMES_H_
#define PROTO_ACCESS_NAMES_H_

#include <string>

#include "absl/status/statusor.h"
#include "percolab/v1/job_service.pb.h"

namespace percolab {

// "user", "viewer" or "worker"; empty for any other value.
std::string AccessRoleName(v1::AccessRole role);

// The name without blanks around it, or InvalidArgument.
absl::StatusOr<std::string> CheckAccessName(const std::string& typed);

// Whether the named access file `name` owns the job. A login name never passes for one.
bool BelongsToAccessName(const v1::JobSpec& spec, const std::string& name);

// "nobody", "the access name 'ada'" or "the login name 'ada'".
std::string DescribeOwner(const v1::JobSpec& spec);

}  // namespace percolab

#endif  // PROTO_ACCESS_NAMES_H_
