#include "common/text/wrap.h"

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"

namespace percolab {

size_t OutputWidth(size_t otherwise) {
  winsize size = {};
  if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) != 0 || size.ws_col == 0) return otherwise;
  return std::min<size_t>(size.ws_col, kWidestOutput);
}

std::string WrapWords(std::string line, const std::string& text, size_t indent, size_t width,
                      const std::string& line_end) {
  std::string lines;
  const std::vector<std::string> words = absl::StrSplit(text, ' ');
  for (const std::string& word : words) {
    if (line.size() > indent && line.size() + 1 + word.size() + line_end.size() > width) {
      absl::StrAppend(&lines, std::exchange(line, ""), line_end, "\n");
    }
    line.resize(std::max(line.size() + !line.empty(), indent), ' ');
    line += word;
  }
  return absl::StrCat(lines, line, "\n");
}

}  // namespace percolab
