// Looking into a scratch folder while programs use it.
#ifndef TESTS_HARNESS_SCRATCH_WATCH_H_
#define TESTS_HARNESS_SCRATCH_WATCH_H_

#include <filesystem>
#include <string>

#include "tests/harness/process.h"

namespace percolab {

// The paths in `folder` that end so: ".checkpoint", or ".part" for those being written.
inline Words FilesIn(const std::string& folder, const std::string& ending = "") {
  Words paths;
  std::error_code missing;
  for (const auto& entry : std::filesystem::directory_iterator(folder, missing)) {
    if (entry.path().string().ends_with(ending)) paths.push_back(entry.path());
  }
  return paths;
}

inline bool AwaitCheckpoint(const std::string& folder) {
  return Eventually([&] { return !FilesIn(folder, ".checkpoint").empty(); });
}

}  // namespace percolab

#endif  // TESTS_HARNESS_SCRATCH_WATCH_H_
