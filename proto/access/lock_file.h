// DIR/percolab.lock: the locks that state_dir.h describes, and a line that names their holder.
#ifndef PROTO_ACCESS_LOCK_FILE_H_
#define PROTO_ACCESS_LOCK_FILE_H_

#include <fcntl.h>

#include <optional>
#include <string>

#include "common/system/files.h"

namespace percolab {

struct Holder {
  std::string kind;  // "lab" or "private"
  int pid = 0;
  std::string local_address;
  std::string host;

  bool is_private() const { return kind == "private"; }
  bool is_remote() const { return !host.empty() && host != HostName(); }
};

class LockFile {
 public:
  enum Byte { kServerByte, kGateByte, kUserByte };

  // Some shared file systems keep locks to each host. Other hosts then go by the age of the file,
  // which its holder touches this often.
  static constexpr int kTouchSeconds = 10;

  // With the flags of open(2). If that fails, errno says why.
  LockFile(const std::string& dir, int flags);

  const std::string& path() const { return path_; }
  const Descriptor& descriptor() const { return file_; }
  bool is_open() const { return file_.is_open(); }
  LockFile Duplicate() const;  // It shares the locks.

  // Locks of the open file, not of the process: closing another descriptor does not drop them.
  bool SetLock(Byte byte, int16_t type, int command = F_OFD_SETLKW) const;
  int OthersLock(Byte byte) const;  // F_UNLCK, F_RDLCK or F_WRLCK.

  // Nothing unless a server lives. With another host's clock far ahead, this waits for its touch.
  std::optional<Holder> ReadHolder() const;
  // Needs no space on the disk. An empty `line` clears it.
  bool WriteHolder(const std::string& line) const;

 private:
  LockFile(std::string path, Descriptor file) : path_(std::move(path)), file_(std::move(file)) {}

  std::string LinkPath() const { return path_ + "-holder"; }
  time_t TouchTime() const;
  bool IsBeingTouched() const;

  std::string path_;
  Descriptor file_;
};

}  // namespace percolab

#endif  // PROTO_ACCESS_LOCK_FILE_H_
