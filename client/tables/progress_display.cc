#include "client/tables/progress_display.h"

#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <iostream>
#include <sstream>

#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "client/tables/job_tables.h"
#include "client/tables/job_text.h"
#include "common/text/text.h"

namespace percolab {
namespace {

// Whatever reads a pipe may draw on the same terminal.
bool CanRedraw() {
  struct stat out = {};
  const char* terminal = std::getenv("TERM");
  return isatty(STDERR_FILENO) && (terminal == nullptr || std::string(terminal) != "dumb") &&
         !(fstat(STDOUT_FILENO, &out) == 0 && S_ISFIFO(out.st_mode));
}

std::string ProgressBar(double fraction, size_t length) {
  const auto filled = static_cast<size_t>(std::clamp(fraction, 0.0, 1.0) * length);
  return absl::StrCat("[", std::string(filled, '#'), std::string(length - filled, '.'), "]");
}

std::string ProgressOrReason(const v1::Job& job) {
  if (job.reason().empty()) return DescribeProgress(job);
  return absl::StrCat(PerCentDone(job), "  ", Printable(job.reason()));
}

// At most `count` rows: if not all fit, the largest sizes of each p.
std::vector<v1::ResultRow> RowsThatFit(const v1::ResultsPage& page, size_t count) {
  std::vector<int> rank(page.rows_size());  // 0 for the largest size of its p
  for (int i = page.rows_size() - 2; i >= 0; --i) {
    if (page.rows(i).p() == page.rows(i + 1).p()) rank[i] = rank[i + 1] + 1;
  }
  std::vector<int> sorted = rank;
  std::ranges::sort(sorted);
  const int limit = count < sorted.size() ? std::max(sorted[count], 1) : page.rows_size();
  std::vector<v1::ResultRow> rows;
  for (int i = 0; i < page.rows_size() && rows.size() < count; ++i) {
    if (rank[i] < limit) rows.push_back(page.rows(i));
  }
  return rows;
}

// Moves to the start of what was drawn.
std::string CursorUp(size_t lines) { return lines == 0 ? "" : absl::StrCat("\r\x1b[", lines, "A"); }

}  // namespace

std::vector<std::string> LiveLines(const v1::JobUpdate& update, const std::string& columns,
                                   size_t width, size_t height) {
  std::vector<std::string> lines;
  // The job's two lines, the heading, the note, a gap, the bar, the rates and the cursor.
  constexpr size_t kOtherLines = 8;
  const auto rows = RowsThatFit(update.results(), std::max(height, kOtherLines) - kOtherLines);
  if (!rows.empty()) {
    std::stringstream text;
    WriteTable(ResultsTable(rows), {.columns = columns, .width = width - 1}, text).IgnoreError();
    // The first panel only.
    for (std::string line; std::getline(text, line) && !line.empty();) lines.push_back(line);
    if (std::ssize(rows) < update.results().rows_size()) {
      lines.emplace_back("(the other rows follow at the end)");
    }
    lines.emplace_back();
  }
  if (height > 2) {
    lines.push_back(
        ProgressBar(update.job().fraction_done(), std::clamp<size_t>(width, 3, 73) - 3));
  }
  lines.push_back(ProgressOrReason(update.job()));
  for (std::string& line : lines) line.resize(std::min(line.size(), width - 1));
  return lines;
}

ProgressDisplay::ProgressDisplay(std::string columns)
    : columns_(std::move(columns)),
      is_live_(CanRedraw()),
      start_(absl::Now()),
      next_line_(start_ + absl::Milliseconds(900)) {}

void ProgressDisplay::Show(const v1::JobUpdate& update) {
  if (!is_live_) return ShowPlainLine(update.job());
  // A job in the background must not draw over the shell.
  if (const pid_t front = tcgetpgrp(STDERR_FILENO); front > 0 && front != getpgrp()) {
    drawn_lines_ = 0;
    return;
  }
  winsize size = {};
  ioctl(STDERR_FILENO, TIOCGWINSZ, &size);
  const std::vector<std::string> lines = LiveLines(
      update, columns_, size.ws_col > 0 ? size.ws_col : 80, size.ws_row > 0 ? size.ws_row : 24);
  std::string frame = CursorUp(drawn_lines_);
  for (const std::string& line : lines) absl::StrAppend(&frame, line, "\x1b[K\n");
  std::cerr << absl::StrCat(frame, "\x1b[J");
  drawn_lines_ = lines.size();
}

void ProgressDisplay::Erase() {
  if (drawn_lines_ > 0) std::cerr << absl::StrCat(CursorUp(drawn_lines_), "\x1b[J");
  drawn_lines_ = 0;
}

// Ever more rarely, so that the log of a week stays short.
void ProgressDisplay::ShowPlainLine(const v1::Job& job) {
  const absl::Time now = absl::Now();
  if (now < next_line_) return;
  std::cerr << absl::StrCat(ProgressOrReason(job), "\n");
  next_line_ = now + std::clamp((now - start_) / 5, absl::Milliseconds(900), absl::Minutes(10));
}

}  // namespace percolab
