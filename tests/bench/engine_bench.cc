// The engine's speed against the textbook loop, and where its time goes. See docs/performance.md.
#include <algorithm>
#include <cstdio>
#include <filesystem>
#include <string>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/time/clock.h"
#include "common/physics/cost.h"
#include "common/system/status_macros.h"
#include "common/text/command_line.h"
#include "common/text/parse_grid.h"
#include "common/text/parse_number.h"
#include "common/text/parse_word.h"
#include "tests/bench/engine_trial.h"
#include "tests/harness/process.h"

namespace percolab {
namespace {

struct SpeedCase {
  Model model;

  std::string p;
  std::string grid;
  CodePath path;
  Rng rng = Rng::kPhilox;
  bool once = false;  // Takes minutes.

  std::string Name() const {
    return absl::StrCat(model.Name(), " ", p, " ", grid, " ", std::string(CodePathName(path)),
                        rng == Rng::kZiff ? " ziff" : "");
  }
};

std::vector<SpeedCase> SpeedCases() {
  constexpr Kind kSite = Kind::kSite;
  constexpr Kind kBond = Kind::kBond;
  const std::vector<CodePath> paths = SupportedCodePaths();
  const CodePath best = paths.back();
  std::vector<SpeedCase> cases;
  for (auto path = paths.rbegin(); path != paths.rend(); ++path) {
    cases.push_back({{kSite, 3}, "pc", "10:1000:log30", *path});
  }
  cases.insert(cases.end(), {{{kSite, 3}, "pc", "10:5000:log30", best, Rng::kPhilox, true},
                             {{kSite, 3}, "pc", "10:1000:log30", best, Rng::kZiff},
                             {{kSite, 3}, "0.25", "10:1000:log30", best},
                             {{kSite, 3}, "0.35", "10:1000:log30", best},
                             {{kSite, 3}, "0.35", "1:50", best},
                             {{kBond, 3}, "pc", "10:700:log30", best}});
  for (const auto& [dim, grid] : {std::pair{2, "10:30000:log30"},
                                  {4, "10:150:log30"},
                                  {5, "4:48:log10"},
                                  {6, "4:22:log10"},
                                  {7, "4:13:log10"}}) {
    for (const Kind kind : {kSite, kBond}) cases.push_back({{kind, dim}, "pc", grid, best});
  }
  return cases;
}

double BaselineNsPerSite() {
  const auto program =
      std::filesystem::read_symlink("/proc/self/exe").parent_path() / "textbook_hk";
  const std::string out = RunToEnd({program, "0.311608", "200", "10"}).out;
  return std::stod(out.substr(out.rfind(' ')));
}

struct Round {
  double baseline;  // The mean of one run before the trial and one after.
  EngineTrial trial;

  double Speedup() const { return baseline / trial.ns_per_site; }
};

// The round of median speed-up.
Round MedianRound(uint64_t count, const std::function<EngineTrial()>& try_once) {
  std::vector<Round> rounds;
  double before = BaselineNsPerSite();
  while (rounds.size() < count) {
    const EngineTrial trial = try_once();
    const double after = BaselineNsPerSite();
    rounds.push_back({(std::exchange(before, after) + after) / 2, trial});
  }
  std::ranges::sort(rounds, {}, &Round::Speedup);
  return rounds[(count - 1) / 2];
}

void PrintSpeed(const std::string& name, const Round& round) {
  absl::PrintF("%-36s %7.3f %8.2f %6.2f", name, round.trial.ns_per_site, round.baseline,
               round.Speedup());
}

void RunEngineCase(const SpeedCase& c, uint64_t rounds) {
  const LatticeSpec spec{c.model, c.rng, ParseProbabilities(c.p, c.model)->at(0), 1};
  const std::vector<uint32_t> sizes = *ParseSizes(c.grid, c.model);
  const Round round =
      MedianRound(c.once ? 1 : rounds, [&] { return TryEngine(c.path, spec, sizes, 0.8); });
  PrintSpeed(c.Name(), round);
  absl::PrintF(" %5d", round.trial.peak_bytes >> 20);
  for (size_t i = 0; i < kStageNames.size(); ++i) {
    absl::PrintF(" %*.0f%%", kStageNames[i].size() - 1, 100 * round.trial.stage_shares[i]);
  }
  absl::PrintF("\n");
}

// From the program's start to its exit, on a new directory.
double SecondsToRun(const Words& job) {
  const TempDir dir;
  const absl::Time start = absl::Now();
  const Outcome outcome = RunToEnd(
      Words{Program("percolab"), "run", "--dir", dir.path(), "--threads", "1", "--seed", "1"} +
      job);
  if (outcome.status != 0) throw std::runtime_error(outcome.err);
  return absl::ToDoubleSeconds(absl::Now() - start);
}

void RunCommandCases(uint64_t rounds) {
  PrintSpeed(
      "percolab run: 3D site 0.35 1:50", MedianRound(rounds, [] {
        const double seconds = SecondsToRun({"--p", "0.35", "--L", "1:50", "--runs", "5000"});
        return EngineTrial{seconds * 1e9 / (5000.0 * Model().Sites(50)), 0, {}};
      }));
  std::vector<double> seconds(rounds);
  std::ranges::generate(seconds, [] {
    return SecondsToRun({"--p", "0.3", "--L", "4", "--runs", "10"});
  });
  absl::PrintF("\npercolab run: a trivial job takes %.2f s (the slowest of %d)\n",
               std::ranges::max(seconds), rounds);
}

absl::Status RunBenchmark(const Arguments& arguments) {
  ASSIGN_OR_RETURN(const uint64_t rounds,
                   ParseCount("--rounds", arguments.Get("--rounds", "3"), 1, 99));
  const auto chosen = [&](const std::string& name) {
    return absl::StrContains(name, arguments.Get("--only")) &&
           !(arguments.Has("--skip") && absl::StrContains(name, arguments.Get("--skip")));
  };
  setlinebuf(stdout);
  absl::PrintF("%-36s %7s %8s %6s %5s", "case", "ns/site", "baseline", "times", "MiB");
  for (const std::string_view stage : kStageNames) absl::PrintF(" %s", std::string(stage));
  absl::PrintF("\n");
  for (const SpeedCase& c : SpeedCases()) {
    if (chosen(c.Name())) RunEngineCase(c, rounds);
  }
  if (chosen("percolab run")) RunCommandCases(rounds);
  return absl::OkStatus();
}

}  // namespace
}  // namespace percolab

int main(int argc, char** argv) {
  return percolab::RunCommand(
      {"engine_bench",
       "Times one thread of the engine against textbook_hk 0.311608 200 10.",
       {{"--only", "TEXT", "run the cases whose name holds this"},
        {"--skip", "TEXT", "leave out the cases whose name holds this"},
        {"--rounds", "N", "report the median of this many rounds (default 3)"}},
       "Examples:\n  engine_bench --skip 5000\n  engine_bench --only '3D bond' --rounds 5",
       percolab::RunBenchmark},
      argc, argv);
}
