#include "server/people.h"

#include <openssl/sha.h>

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "common/system/files.h"
#include "common/system/log.h"
#include "common/system/status_macros.h"
#include "common/text/text.h"
#include "proto/access_names.h"

namespace percolab {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Caller, name, role, token_hash, added)

namespace {

constexpr size_t kMostPeople = 5000;
constexpr size_t kPeopleFileBytes = 400 * kMostPeople;

// Tokens are long and random, so a plain hash is enough, and comparing hashes gives none away.
std::string TokenHash(std::string_view token) {
  std::array<unsigned char, SHA256_DIGEST_LENGTH> hash;
  SHA256(reinterpret_cast<const unsigned char*>(token.data()), token.size(), hash.data());
  return absl::BytesToHexString(std::string(hash.begin(), hash.end()));
}

v1::NamedAccess ToNamedAccess(const Caller& caller) {
  v1::NamedAccess access;
  access.set_name(caller.name);
  access.set_role(caller.role);
  access.set_added_unix_seconds(caller.added);
  return access;
}

absl::Status Removed(const Caller& caller) {
  return absl::UnauthenticatedError(
      absl::StrCat("the access of ", Quoted(caller.name),
                   " was removed: ask whoever runs the server for a new file"));
}

auto FindName(const std::vector<Caller>& people, const std::string& name) {
  return std::ranges::find_if(
      people, [&](const Caller& each) { return absl::EqualsIgnoreCase(each.name, name); });
}

}  // namespace

People::People(const std::string& dir, const Identity& identity)
    : path_(dir + "/people.json"),
      certificate_(identity.certificate),
      unnamed_({{.token_hash = TokenHash(identity.client_token)},
                {.role = v1::ACCESS_ROLE_WORKER, .token_hash = TokenHash(identity.worker_token)}}) {
}

absl::StatusOr<std::unique_ptr<People>> People::Load(const std::string& dir,
                                                     const Identity& identity) {
  std::unique_ptr<People> people(new People(dir, identity));
  const absl::StatusOr<std::string> text = ReadSmallFile(people->path_, kPeopleFileBytes);
  if (absl::IsNotFound(text.status())) return people;
  RETURN_IF_ERROR(text.status());
  std::string cause = "an entry lacks its name or role";
  try {
    nlohmann::json::parse(*text).at("people").get_to(people->named_);
    const auto is_sound = [](const Caller& each) {
      return CheckAccessName(each.name).ok() && !AccessRoleName(each.role).empty();
    };
    if (std::ranges::all_of(people->named_, is_sound)) return people;
  } catch (const nlohmann::json::exception&) {
    cause = "it is not the JSON that the server wrote";
  }
  return absl::FailedPreconditionError(
      absl::StrCat(Printable(people->path_), " is damaged, as ", cause,
                   ": restore it, or delete it and add everyone again with 'percolab access add'"));
}

void People::Advertise(const std::string& address) {
  const std::lock_guard changing(change_mutex_);
  address_ = address;
}

absl::StatusOr<Caller> People::Identify(std::string_view authorization) const {
  constexpr std::string_view kScheme = "Bearer ";
  if (authorization.empty()) {
    return absl::UnauthenticatedError(
        "no token: send the access file's token as 'authorization: Bearer TOKEN'");
  }
  if (authorization.starts_with(kScheme)) {
    const std::string hash = TokenHash(authorization.substr(kScheme.size()));
    const std::lock_guard lock(mutex_);
    for (const std::vector<Caller>* callers : {&unnamed_, &named_}) {
      const auto caller = std::ranges::find(*callers, hash, &Caller::token_hash);
      if (caller != callers->end()) return *caller;
    }
  }
  return absl::UnauthenticatedError(
      "wrong token: it may have been replaced or removed, so get the access file again from "
      "whoever runs the server");
}

void People::EndAtRemoval(const Caller& caller, std::weak_ptr<void> stream, StreamEnder end) {
  if (caller.name.empty()) return;
  std::unique_lock lock(mutex_);
  if (std::ranges::count(named_, caller.token_hash, &Caller::token_hash) == 0) {
    lock.unlock();
    return end(Removed(caller));
  }
  std::erase_if(streams_, [](const OpenStream& open) { return open.stream.expired(); });
  streams_.push_back({caller.token_hash, std::move(stream), std::move(end)});
}

absl::Status People::Store(std::vector<Caller> named) {
  RETURN_IF_ERROR(WriteSecretFile(path_, nlohmann::json{{"people", named}}.dump(2) + "\n"));
  const std::lock_guard lock(mutex_);
  named_ = std::move(named);
  return absl::OkStatus();
}

absl::StatusOr<v1::NewAccess> People::Add(const v1::NamedAccess& wanted) {
  ASSIGN_OR_RETURN(const std::string name, CheckAccessName(wanted.name()));
  if (AccessRoleName(wanted.role()).empty()) {
    return absl::InvalidArgumentError(
        absl::StrCat("role is ", wanted.role(), ": it must be that of a user, viewer or worker"));
  }
  const std::lock_guard changing(change_mutex_);
  if (address_.empty()) {
    return absl::FailedPreconditionError(
        "no percolab-server runs on this directory, so an access file would lead nowhere: start "
        "one, or give --access with the client.json of one that runs");
  }
  if (const auto same = FindName(named_, name); same != named_.end()) {
    return absl::AlreadyExistsError(absl::StrCat(
        Quoted(same->name),
        " already has access: choose another name, or first run 'percolab access remove ",
        same->name, "'"));
  }
  if (named_.size() >= kMostPeople) {
    return absl::FailedPreconditionError(
        absl::StrCat("the limit is ", FormatCount(kMostPeople), " names: remove some"));
  }
  const std::string token = NewToken();
  std::vector<Caller> named = named_;
  named.push_back({wanted.role(), name, TokenHash(token), absl::ToUnixSeconds(absl::Now())});
  RETURN_IF_ERROR(Store(std::move(named)));
  Log(absl::StrCat(Quoted(name), " has access as a ", AccessRoleName(wanted.role())));

  // The file's role says only which program reads it, so those of release 1.0.0 can.
  const Role program = wanted.role() == v1::ACCESS_ROLE_WORKER ? Role::kWorker : Role::kClient;
  v1::NewAccess made;
  *made.mutable_access() = ToNamedAccess(named_.back());
  made.set_file(FormatAccess({program, address_, certificate_, token, name}));
  return made;
}

absl::StatusOr<v1::NamedAccess> People::Remove(const std::string& name) {
  const std::lock_guard changing(change_mutex_);
  std::vector<Caller> named = named_;
  const auto found = FindName(named, std::string(absl::StripAsciiWhitespace(name)));
  if (found == named.end()) {
    return absl::NotFoundError(absl::StrCat("nobody has the access name ", Quoted(name),
                                            ": 'percolab access list' shows them"));
  }
  const Caller caller = *found;  // NOLINT(performance-unnecessary-copy-initialization)
  named.erase(found);
  RETURN_IF_ERROR(Store(std::move(named)));
  Log(absl::StrCat(Quoted(caller.name), " has access no more"));
  std::unique_lock lock(mutex_);
  const std::vector<OpenStream> streams = streams_;
  lock.unlock();
  for (const OpenStream& open : streams) {
    if (open.token_hash == caller.token_hash) open.end(Removed(caller));
  }
  return ToNamedAccess(caller);
}

v1::AccessList People::List() const {
  const std::lock_guard lock(mutex_);
  v1::AccessList list;
  for (const Caller& caller : named_) *list.add_entries() = ToNamedAccess(caller);
  return list;
}

}  // namespace percolab
