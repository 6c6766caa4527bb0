// Small files, and what else all three programs ask of the operating system.
#ifndef COMMON_SYSTEM_FILES_H_
#define COMMON_SYSTEM_FILES_H_

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include "absl/status/statusor.h"

namespace percolab {

// Owns a file descriptor, or none if it is negative.
class Descriptor {
 public:
  explicit Descriptor(int fd = -1) : fd_(fd) {}
  Descriptor(Descriptor&& other) noexcept : fd_(std::exchange(other.fd_, -1)) {}
  Descriptor& operator=(Descriptor other) noexcept {
    std::swap(fd_, other.fd_);
    return *this;
  }
  ~Descriptor();

  int get() const { return fd_; }
  bool is_open() const { return fd_ >= 0; }

 private:
  int fd_;
};

// "cannot ACTION PATH: " and the text of errno. NotFound if the file is missing, ResourceExhausted
// if the disk is full, else FailedPrecondition.
absl::Status FileError(std::string_view action, const std::string& path);

// Reads from `fd` until its end, an error or `limit` bytes.
std::string ReadUpTo(int fd, size_t limit);

// If it fails, errno says why.
bool WriteAll(int fd, std::string_view content);

// Fails without reading on if the file is larger than `limit`.
absl::StatusOr<std::string> ReadSmallFile(const std::string& path, size_t limit = 64 << 10);

// Replaces `path` durably and in one step with a file of mode 0600. Writes nothing if it is such a
// file with this content already, so that this works on a full disk.
absl::Status WriteSecretFile(const std::string& path, std::string_view content);

// The path of the program `name` in the running program's own directory.
std::string SiblingProgram(std::string_view name);

std::string HostName();

// 64 bits of the system's entropy.
uint64_t RandomWord();

}  // namespace percolab

#endif  // COMMON_SYSTEM_FILES_H_
