// Linked only into the programs of deploy/tarball, which bring their own C library and OpenSSL.
// Both would load plug-ins that the machine's configuration names, such as libnss_sss.so. Those are
// built for the machine's C library and crash with another, so nothing is loaded here. A host name
// that only a plug-in knows is asked of the machine's own `getent`.
#include <fcntl.h>
#include <netdb.h>
#include <nss.h>
#include <openssl/crypto.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <sstream>
#include <string>

#include "common/system/files.h"

namespace percolab {

// The linker's --wrap=getaddrinfo sends every call to the second, and the first to the C library.
int LibcAddressInfo(const char* host, const char* port, const addrinfo* hints,
                    addrinfo** found) asm("__real_getaddrinfo");
int AddressInfo(const char* host, const char* port, const addrinfo* hints,
                addrinfo** found) asm("__wrap_getaddrinfo");

namespace {

// Before the libraries' own initializers. "files" and "dns" are part of the C library.
[[gnu::constructor(101)]] void LoadNoPlugIns() {
  __nss_configure_lookup("hosts", "files dns");
  for (const char* database : {"passwd", "group", "services"}) {
    __nss_configure_lookup(database, "files");
  }
  OPENSSL_init_crypto(OPENSSL_INIT_NO_LOAD_CONFIG, nullptr);
}

// Lines of "ADDRESS SOCKET-TYPE [NAME]". None if the name is unknown, or there is no getent.
std::string AskGetent(std::string host) {
  std::array<int, 2> ends;
  if (pipe2(ends.data(), O_CLOEXEC) != 0) return "";
  const Descriptor answer(ends[0]);
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_adddup2(&files, ends[1], STDOUT_FILENO);
  std::string program = "getent", database = "ahosts", no_flags = "--";
  std::array<char*, 5> words = {program.data(), database.data(), no_flags.data(), host.data()};
  pid_t pid = 0;
  const int error = posix_spawnp(&pid, words[0], &files, nullptr, words.data(), environ);
  posix_spawn_file_actions_destroy(&files);
  close(ends[1]);
  if (error != 0) return "";
  std::string lines = ReadUpTo(answer.get(), 1 << 16);
  waitpid(pid, nullptr, 0);
  return lines;
}

}  // namespace

int AddressInfo(const char* host, const char* port, const addrinfo* hints, addrinfo** found) {
  const int error = LibcAddressInfo(host, port, hints, found);
  addrinfo numeric = hints == nullptr ? addrinfo{} : *hints;
  if (error == 0 || host == nullptr || (numeric.ai_flags & AI_NUMERICHOST) != 0) return error;
  numeric.ai_flags |= AI_NUMERICHOST;

  // freeaddrinfo frees a list node by node, so lists may be joined.
  *found = nullptr;
  addrinfo** end = found;
  std::istringstream lines(AskGetent(host));
  for (std::string address, type, rest; lines >> address >> type && std::getline(lines, rest);) {
    if (type != "STREAM" || LibcAddressInfo(address.c_str(), port, &numeric, end) != 0) continue;
    while (*end != nullptr) end = &(*end)->ai_next;
  }
  return *found == nullptr ? error : 0;
}

}  // namespace percolab
