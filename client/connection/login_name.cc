#include "client/connection/login_name.h"

#include <pwd.h>
#include <unistd.h>

#include <cstdlib>

#include "common/text/text.h"
#include "proto/job_rules.h"

namespace percolab {

std::string LoginName() {
  const passwd* account = getpwuid(geteuid());
  for (const char* name : {std::getenv("LOGNAME"), std::getenv("USER"),
                           account == nullptr ? nullptr : account->pw_name}) {
    if (name != nullptr && *name != '\0' && Printable(name).size() <= kMaxNameBytes) {
      return Printable(name);
    }
  }
  return std::to_string(geteuid());
}

}  // namespace percolab
