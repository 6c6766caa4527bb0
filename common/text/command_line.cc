#include "common/text/command_line.h"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <iostream>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "common/text/text.h"

namespace percolab {
namespace {

constexpr size_t kHelpIndent = 24;
constexpr size_t kHelpWidth = 100;

bool IsPositional(const Flag& flag) { return !flag.name.starts_with('-'); }

std::string FlagWithValue(const Flag& flag) {
  return absl::StrCat(flag.name, flag.value.empty() ? "" : " ", flag.value);
}

void PrintFlagHelp(const Flag& flag) {
  std::string line = absl::StrCat("  ", FlagWithValue(flag), " ");
  const std::vector<std::string> words = absl::StrSplit(flag.help, ' ');
  for (const std::string& word : words) {
    if (line.size() + 1 + word.size() > kHelpWidth) std::cout << std::exchange(line, "") << '\n';
    line.resize(std::max(line.size() + 1, kHelpIndent), ' ');
    line += word;
  }
  std::cout << line << '\n';
}

void PrintHelp(const Command& command) {
  std::cout << "Usage: " << command.name;
  for (const Flag& flag : command.flags) {
    if (flag.traits & Flag::kRequired) {
      std::cout << ' ' << FlagWithValue(flag);
    } else if (IsPositional(flag)) {
      std::cout << " [" << flag.name << ']';
    }
  }
  std::cout << " [FLAGS]\n\n" << command.summary << "\n\n";
  for (const Flag& flag : command.flags) {
    if (!(flag.traits & Flag::kHidden)) PrintFlagHelp(flag);
  }
  PrintFlagHelp({"--help", "", "Print this text"});
  PrintFlagHelp({"--version", "", "Print the version"});
  std::cout << '\n' << command.footer << (command.footer.ends_with('\n') ? "" : "\n");
}

// CLI11 would take the next flag for a forgotten value, and so run `--name --dry-run` for real.
void RequireValue(const Flag& flag, int argc, const char* const* argv) {
  for (int i = 1; i < argc; ++i) {
    if (!absl::EqualsIgnoreCase(absl::StripSuffix(argv[i], "="), flag.name)) continue;
    if (i + 1 == argc || absl::StartsWith(argv[i + 1], "--") || absl::EndsWith(argv[i], "=")) {
      throw CLI::ParseError(absl::StrCat(flag.name, " needs a value (", flag.help, ")"), 2);
    }
  }
}

// Throws CLI::ParseError.
Arguments ParseArguments(const Command& command, int argc, const char* const* argv) {
  CLI::App app;
  app.option_defaults()->ignore_case()->take_all();
  app.set_version_flag("--version", PERCOLAB_VERSION);
  app.allow_extras();
  std::vector<CLI::Option*> options;
  for (const Flag& flag : command.flags) {
    if (!flag.value.empty()) RequireValue(flag, argc, argv);
    const bool is_switch = flag.value.empty() && !IsPositional(flag);
    options.push_back(is_switch ? app.add_flag(flag.name)->disable_flag_override()
                                : app.add_option(flag.name));
    if (flag.traits & Flag::kList) options.back()->expected(1, -1)->allow_extra_args();
  }
  app.parse(argc, argv);
  for (const std::string& extra : app.remaining()) {
    if (extra == "--") continue;
    const char* kind = extra.starts_with('-') ? "unknown flag " : "unexpected argument ";
    throw CLI::ParseError(kind + Quoted(extra), 2);
  }
  Arguments arguments;
  for (size_t i = 0; i < options.size(); ++i) {
    const Flag& flag = command.flags[i];
    const std::vector<std::string>& words = options[i]->results();
    if (words.empty() && (flag.traits & Flag::kRequired)) {
      throw CLI::ParseError(absl::StrCat(FlagWithValue(flag), " is missing (", flag.help, ")"), 2);
    }
    if (words.size() > 1 && !(flag.traits & Flag::kList)) {
      throw CLI::ParseError(absl::StrCat(flag.name, " is given twice"), 2);
    }
    if (!words.empty()) arguments.values[flag.name] = absl::StrJoin(words, " ");
  }
  return arguments;
}

}  // namespace

const char* Version() { return PERCOLAB_VERSION; }

Flags JoinFlags(const std::vector<Flags>& groups) {
  Flags flags;
  for (const Flags& group : groups) flags.insert(flags.end(), group.begin(), group.end());
  return flags;
}

int RunCommand(const Command& command, int argc, const char* const* argv) {
  const std::string program = command.name.substr(0, command.name.find(' '));
  absl::Status status;
  try {
    status = command.run(ParseArguments(command, argc, argv));
  } catch (const CLI::CallForHelp&) {
    PrintHelp(command);
  } catch (const CLI::CallForVersion&) {
    std::cout << program << " " PERCOLAB_VERSION "\n";
  } catch (const CLI::ParseError& error) {
    status = absl::InvalidArgumentError(
        absl::StrCat(Printable(error.what()), "; see '", command.name, " --help'"));
  }
  if (!std::cout.flush() && status.ok()) {
    status = absl::DataLossError("cannot write to standard output: is the disk full?");
  }
  if (status.ok()) return 0;
  std::cerr << absl::StrCat(program, ": ", status.message(), "\n");
  return absl::IsInvalidArgument(status) ? 2 : 1;
}

}  // namespace percolab
