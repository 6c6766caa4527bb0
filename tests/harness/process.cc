#include "tests/harness/process.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <csignal>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <stdexcept>
#include <thread>

namespace percolab {
namespace {

std::vector<char*> Pointers(const Words& words) {
  std::vector<char*> pointers;
  for (const std::string& word : words) pointers.push_back(const_cast<char*>(word.c_str()));
  pointers.push_back(nullptr);
  return pointers;
}

Words ChildEnvironment(const Words& extra) {
  Words all = extra;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string text = *entry;
    const std::string name = text.substr(0, text.find('=') + 1);
    const bool replaced = std::any_of(
        extra.begin(), extra.end(), [&](const std::string& own) { return own.starts_with(name); });
    if (!replaced && !name.starts_with("PERCOLAB_") && !name.starts_with("SLURM_")) {
      all.push_back(text);
    }
  }
  return all;
}

Descriptor CaptureFile() {
  Descriptor file(memfd_create("output", MFD_CLOEXEC));
  fcntl(file.get(), F_SETFL, O_APPEND);
  return file;
}

std::string Captured(const Descriptor& file) {
  return ReadFile("/proc/self/fd/" + std::to_string(file.get()));
}

}  // namespace

Words operator+(Words first, const Words& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

bool Eventually(const std::function<bool()>& condition, double seconds) {
  const auto start = std::chrono::steady_clock::now();
  while (!condition()) {
    const std::chrono::duration<double> waited = std::chrono::steady_clock::now() - start;
    if (waited.count() > seconds) return false;
    std::this_thread::sleep_for(
        std::chrono::duration<double>(std::clamp(waited.count() / 20, 0.001, 0.05)));
  }
  return true;
}

std::string Program(const std::string& name) { return PERCOLAB_BIN_DIR "/" + name; }

Process::Process(const Words& command, const Words& environment)
    : out_(CaptureFile()), err_(CaptureFile()) {
  const Words variables = ChildEnvironment(environment);
  const std::vector<char*> argv = Pointers(command);
  const std::vector<char*> envp = Pointers(variables);
  pid_ = fork();
  if (pid_ < 0) throw std::runtime_error("cannot start " + command[0]);
  if (pid_ > 0) return;
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  std::signal(SIGINT, SIG_DFL);  // A shell's background jobs ignore it.
  dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
  dup2(out_.get(), STDOUT_FILENO);
  dup2(err_.get(), STDERR_FILENO);
  execvpe(argv[0], argv.data(), envp.data());
  _exit(127);
}

Process::~Process() { Stop(SIGKILL); }

bool Process::IsRunning() {
  int status = 0;
  if (!status_ && waitpid(pid_, &status, WNOHANG) == pid_) {
    status_ = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
  }
  return !status_;
}

void Process::Signal(int signal) {
  if (IsRunning()) kill(pid_, signal);
}

Outcome Process::Wait(double seconds) {
  if (!Eventually([&] { return !IsRunning(); }, seconds)) return Stop(SIGKILL);
  return {*status_, out(), err()};
}

Outcome Process::Stop(int signal) {
  Signal(signal);
  return Wait();
}

std::string Process::out() const { return Captured(out_); }
std::string Process::err() const { return Captured(err_); }

Outcome RunToEnd(const Words& command, const Words& environment) {
  return Process(command, environment).Wait();
}

TempDir::TempDir() : path_(std::filesystem::temp_directory_path() / "percolab-test-XXXXXX") {
  if (mkdtemp(path_.data()) == nullptr) throw std::runtime_error("cannot make " + path_);
}

TempDir::~TempDir() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::string ReadFile(const std::string& path) {
  std::ostringstream content;
  content << std::ifstream(path, std::ios::binary).rdbuf();
  return content.str();
}

void WriteFile(const std::string& path, const std::string& content) {
  if (!(std::ofstream(path, std::ios::binary) << content << std::flush)) {
    throw std::runtime_error("cannot write " + path);
  }
}

}  // namespace percolab
