// What the service costs: two threads through a server and a worker, against two bare engines.
#include <algorithm>
#include <filesystem>
#include <thread>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/time/clock.h"
#include "proto/command_line.h"
#include "proto/parse_grid.h"
#include "proto/parse_number.h"
#include "proto/status_macros.h"
#include "proto/sums.h"
#include "tests/harness/lab.h"
#include "worker/engine/engine.h"

namespace percolab {
namespace {

double SecondsOf(const std::function<void()>& work) {
  const absl::Time start = absl::Now();
  work();
  return absl::ToDoubleSeconds(absl::Now() - start);
}

LatticeSpec CriticalCube(uint64_t replica) {
  return {Model::kSite, 3, Rng::kPhilox, CriticalP(Model::kSite, 3), 1, replica};
}

// Two threads that drop every record. They share out the replicas as they go.
double BareSeconds(const std::vector<uint32_t>& sizes, uint64_t runs) {
  std::atomic<uint64_t> next = 0;
  const uint64_t batch = 1 + runs / 1000;
  const auto grow = [&] {
    Engine engine(SupportedCodePaths().back());
    const Engine::RecordSink drop = [](const Record&) {};
    for (uint64_t first = 0; (first = next.fetch_add(batch)) < runs;) {
      for (uint64_t i = first; i < std::min(first + batch, runs); ++i)
        engine.Grow(CriticalCube(i), sizes, drop);
    }
  };
  return SecondsOf([&] {
    const std::jthread other(grow);
    grow();
  });
}

// The same replicas, from the start of `percolab submit --wait` to its exit.
double ServiceSeconds(Lab& lab, const std::string& grid, uint64_t runs) {
  return SecondsOf([&] {
    const Outcome outcome = lab.Client({"submit", "--wait", "--p", "pc", "--L", grid, "--runs",
                                        absl::StrCat(runs), "--seed", "1"});
    if (outcome.status != 0) throw std::runtime_error(outcome.err);
  });
}

// The processor time that a worker's compute threads have had.
double ComputeSeconds(const Process& worker) {
  double nanoseconds = 0;
  for (const auto& task :
       std::filesystem::directory_iterator(absl::StrCat("/proc/", worker.pid(), "/task"))) {
    if (ReadFile(task.path() / "comm") == "percolab-grow\n")
      nanoseconds += std::stod(ReadFile(task.path() / "schedstat"));
  }
  return nanoseconds * 1e-9;
}

void CompareOn(Lab& lab, const Process& worker, const std::string& grid, double seconds,
               uint64_t rounds) {
  const std::vector<uint32_t> sizes = *ParseSizes(grid, 3);
  uint64_t runs = 2;
  double spent = 0;
  while ((spent = BareSeconds(sizes, runs)) < 0.2) runs *= 4;
  runs = 2 * static_cast<uint64_t>(std::ceil(static_cast<double>(runs) * seconds / spent / 2));
  std::vector<double> shares;
  const double computed_before = ComputeSeconds(worker);
  double thread_seconds = 0;
  // Bare runs on both sides of each service run, since a shared machine's speed drifts.
  for (double before = BareSeconds(sizes, runs); shares.size() < rounds;) {
    const double service = ServiceSeconds(lab, grid, runs);
    thread_seconds += 2 * service;
    const double after = BareSeconds(sizes, runs);
    shares.push_back(100 * (std::exchange(before, after) + after) / 2 / service);
  }
  std::sort(shares.begin(), shares.end());
  absl::PrintF(
      "--L %-16s %9d runs  %5.1f%% of two bare engines (median; %.1f to %.1f); "
      "computing %.1f%% of the time\n",
      grid, runs, shares[shares.size() / 2], shares.front(), shares.back(),
      100 * (ComputeSeconds(worker) - computed_before) / thread_seconds);
}

void TimeAdding() {
  std::vector<Record> records;
  Engine(SupportedCodePaths().back())
      .Grow(CriticalCube(0), *ParseSizes("1:50", 3),
            [&](const Record& record) { records.push_back(record); });
  std::vector<Sums> sums(records.size());
  constexpr int kRepeats = 50'000;
  const double seconds = SecondsOf([&] {
    for (int repeat = 0; repeat < kRepeats; ++repeat) {
      for (size_t i = 0; i < records.size(); ++i) sums[i].Add(records[i], 3);
    }
  });
  absl::PrintF("adding a record of --L 1:50 to the sums: %.0f ns\n", seconds * 1e9 / kRepeats / 50);
}

absl::Status CompareAll(const Arguments& arguments) {
  ASSIGN_OR_RETURN(const uint64_t rounds,
                   ParseCount("--rounds", arguments.Get("--rounds", "3"), 1, 99));
  ASSIGN_OR_RETURN(const absl::Duration time,
                   ParseDuration("--time", arguments.Get("--time", "20s")));
  RETURN_IF_ERROR(ParseSizes(arguments.Get("--L", "1"), 3).status());
  setlinebuf(stdout);
  TimeAdding();
  Lab lab;
  lab.StartServer();
  const Process& worker = lab.StartWorker({"--threads", "2"});
  for (const std::string& grid :
       arguments.Has("--L") ? Words{arguments.Get("--L")} : Words{"16", "10:1000:log30"}) {
    CompareOn(lab, worker, grid, absl::ToDoubleSeconds(time), rounds);
  }
  return absl::OkStatus();
}

}  // namespace
}  // namespace percolab

int main(int argc, char** argv) {
  return percolab::RunCommand(
      {"service_bench",
       "Times two threads through the service against two bare engines, on 3D site lattices at "
       "p_c.",
       {{"--L", "GRID", "only this grid (default: 16, and 10:1000:log30)"},
        {"--time", "TIME", "the length of each run (default 20s)"},
        {"--rounds", "N", "report the median of this many rounds (default 3)"}},
       "Examples:\n  service_bench\n  service_bench --L 1:50 --rounds 9",
       percolab::CompareAll},
      argc, argv);
}
