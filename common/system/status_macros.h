// Early returns for absl::Status and absl::StatusOr.
#ifndef COMMON_SYSTEM_STATUS_MACROS_H_
#define COMMON_SYSTEM_STATUS_MACROS_H_

#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"

#define RETURN_IF_ERROR(expression)                                            \
  do {                                                                         \
    if (absl::Status failure_ = (expression); !failure_.ok()) return failure_; \
  } while (false)

// ASSIGN_OR_RETURN(const Job job, FindJob(name));
#define ASSIGN_OR_RETURN(target, expression) \
  ASSIGN_OR_RETURN_VIA(PERCOLAB_JOIN(result_, __LINE__), target, expression)

#define ASSIGN_OR_RETURN_VIA(result, target, expression) \
  auto result = (expression);                            \
  if (!result.ok()) return result.status();              \
  target = *std::move(result)
#define PERCOLAB_JOIN(a, b) PERCOLAB_JOIN_EXPANDED(a, b)
#define PERCOLAB_JOIN_EXPANDED(a, b) a##b

#endif  // COMMON_SYSTEM_STATUS_MACROS_H_
