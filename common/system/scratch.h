// A scratch folder: the names of its checkpoints, and when they go. Any number of programs, on any
// hosts, may use one at once. Other files in it are left alone.
#ifndef COMMON_SYSTEM_SCRATCH_H_
#define COMMON_SYSTEM_SCRATCH_H_

#include <compare>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "common/system/files.h"

namespace percolab {

struct CheckpointName {
  uint64_t job_key = 0;
  uint32_t p_index = 0;
  uint64_t replica = 0;

  auto operator<=>(const CheckpointName&) const = default;  // NOLINT(modernize-use-nullptr)
};

// The scratch folder in a server's directory.
inline std::string ScratchOf(const std::string& dir) { return dir + "/scratch"; }

// An error unless `folder` can be written, or made. Makes nothing.
absl::Status CheckScratch(const std::string& folder);

std::string CheckpointPath(const std::string& folder, const CheckpointName& name);

// A checkpoint that is being written. It is removed unless it is published.
class CheckpointDraft {
 public:
  // Makes the folder if need be. Fails if `bytes` would leave the disk nearly full.
  static absl::StatusOr<CheckpointDraft> Create(const std::string& folder,
                                                const CheckpointName& name, uint64_t bytes);
  CheckpointDraft(CheckpointDraft&&) = default;
  ~CheckpointDraft();

  int fd() const { return file_.get(); }

  // Takes the place of the last checkpoint, in one step.
  absl::Status Publish();

 private:
  CheckpointDraft(const std::string& folder, const CheckpointName& name);

  std::string path_;
  std::string draft_path_;
  Descriptor file_;
};

// Removes abandoned drafts, checkpoints that nobody has written for two weeks, and those that
// `is_obsolete` names. Returns the others.
std::vector<CheckpointName> SweepScratch(
    const std::string& folder,
    const std::function<bool(const CheckpointName&)>& is_obsolete = nullptr);

}  // namespace percolab

#endif  // COMMON_SYSTEM_SCRATCH_H_
