// Whose token is whose. Named access files are listed in DIR/people.json, apart from the database
// and with only a hash of each token.
#ifndef SERVER_PEOPLE_H_
#define SERVER_PEOPLE_H_

#include <functional>
#include <memory>
#include <mutex>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "percolab/v1/job_service.pb.h"
#include "server/identity.h"

namespace percolab {

struct Caller {
  // Unspecified for the server's own client.json, which has every right but to compute.
  v1::AccessRole role = v1::ACCESS_ROLE_UNSPECIFIED;
  std::string name = {};  // Empty for the server's own two files.
  std::string token_hash = {};
  int64_t added = 0;
};

// Thread-safe. A change is on the disk before it takes effect.
class People {
 public:
  static absl::StatusOr<std::unique_ptr<People>> Load(const std::string& dir,
                                                      const Identity& identity);

  // Sets the address in new access files. A private server has none, and so makes no files.
  void Advertise(const std::string& address);

  // Unauthenticated unless `authorization` is "Bearer " and a valid token.
  absl::StatusOr<Caller> Identify(std::string_view authorization) const;

  // Calls `end` when the caller's access is removed, or at once if it has been. It may be forgotten
  // once `stream` has gone.
  using StreamEnder = std::function<void(const absl::Status&)>;
  void EndAtRemoval(const Caller& caller, std::weak_ptr<void> stream, StreamEnder end);

  absl::StatusOr<v1::NewAccess> Add(const v1::NamedAccess& wanted);
  absl::StatusOr<v1::NamedAccess> Remove(const std::string& name);
  v1::AccessList List() const;

 private:
  struct OpenStream {
    std::string token_hash;
    std::weak_ptr<void> stream;
    StreamEnder end;
  };

  People(const std::string& dir, const Identity& identity);
  absl::Status Store(std::vector<Caller> named);

  const std::string path_;
  const std::string certificate_;
  const std::vector<Caller> unnamed_;

  std::mutex change_mutex_;  // Held while the disk is written, so that no other call waits for it.
  std::string address_;
  mutable std::mutex mutex_;
  std::vector<Caller> named_;  // Changed only under both.
  std::vector<OpenStream> streams_;
};

}  // namespace percolab

#endif  // SERVER_PEOPLE_H_
