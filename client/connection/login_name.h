// Who runs this program, as the owner of the jobs that it submits.
#ifndef CLIENT_CONNECTION_LOGIN_NAME_H_
#define CLIENT_CONNECTION_LOGIN_NAME_H_

#include <string>

namespace percolab {

// $LOGNAME, else $USER, else the account's name or number.
std::string LoginName();

}  // namespace percolab

#endif  // CLIENT_CONNECTION_LOGIN_NAME_H_
