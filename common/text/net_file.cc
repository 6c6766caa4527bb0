#include "common/text/net_file.h"

#include <algorithm>
#include <optional>
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "common/physics/model.h"
#include "common/physics/net_rules.h"
#include "common/system/status_macros.h"
#include "common/text/saved_text.h"
#include "common/text/text.h"

namespace percolab {
namespace {

constexpr size_t kLeastLinkFields = 2 + kMinDim;
// A key may list each link in both directions.
constexpr size_t kMostFields = 1 + 2 * kMaxNetLinks * (2 + kMaxDim);
constexpr size_t kMostTitleLines = 20;

// Goes through the lines that have fields. A copy goes on from the same place.
class Rows {
 public:
  explicit Rows(std::string_view text) : rest_(text) {}

  bool Next() {
    for (fields.clear(); fields.empty() && !rest_.empty(); ++line) {
      const std::string_view text = rest_.substr(0, rest_.find('\n'));
      rest_.remove_prefix(std::min(text.size() + 1, rest_.size()));
      if (!text.empty()) fields = SplitFields(text, kLeastLinkFields, kMostFields + 1);
    }
    return !fields.empty();
  }

  // `word` is in lower case.
  bool StartsWith(std::string_view word) const { return std::ranges::equal(fields[0], word, {}, absl::ascii_tolower); }
  bool Is(std::string_view word) const { return fields.size() == 1 && StartsWith(word); }
  LinkRows::Row From(size_t field) const { return LinkRows::Row(fields).subspan(std::min(field, fields.size())); }

  std::vector<std::string_view> fields;
  size_t line = 0;

 private:
  std::string_view rest_;
};

bool IsNumberField(std::string_view field) { return ReadNumberField(field).has_value(); }

// The dimension, and then all links.
absl::Status AddKey(LinkRows::Row key, size_t line, LinkRows& links) {
  const double dim = key.empty() ? 0 : ReadNumberField(key[0]).value_or(0);
  if (key.size() >= kMostFields) return BadLine(line, "the cell has too many links: the limit is 8,192");
  if (dim < kMinDim || dim > kMaxDim) return BadLine(line, "a key starts with the dimension, which must be from 2 to 7");
  const size_t width = 2 + static_cast<size_t>(dim);
  if ((key.size() - 1) % width != 0) {
    return BadLine(line, absl::StrCat("a key in ", dim, " dimensions has ", width, " numbers for each link, but ", (key.size() - 1) % width, " are left over"));
  }
  for (size_t first = 1; first < key.size(); first += width) RETURN_IF_ERROR(links.Add(key.subspan(first, width), line));
  return absl::OkStatus();
}

bool IsHeading(const Rows& row) {
  // What pandas writes above columns that have no names.
  size_t column = 0;
  while (column < row.fields.size() && row.fields[column] == std::to_string(column)) ++column;
  return column == row.fields.size() || row.fields.size() < kLeastLinkFields || !std::ranges::all_of(row.From(2), IsNumberField);
}

// A first link with a slip in it must not be passed over as a title.
bool IsSpoiltLink(const Rows& heading, const LinkRows& links) {
  if (heading.fields.size() < 2 || heading.From(2).size() > kMaxDim + 1) return false;
  if (heading.fields.size() >= kLeastLinkFields && std::ranges::all_of(heading.From(2), IsNumberField)) return false;
  const auto is_site = [&](size_t i) { return links.HasSite(heading.fields[i]) || IsNumberField(heading.fields[i]); };
  const bool has_shift = std::ranges::any_of(heading.From(2), IsNumberField);
  return (is_site(0) && is_site(1)) || (has_shift && (links.HasSite(heading.fields[0]) || links.HasSite(heading.fields[1])) && !IsNumberField(heading.fields[1]));
}

// A link a line, or a key alone, after any titles.
absl::Status AddPlainList(Rows rows, LinkRows& links) {
  std::vector<Rows> headings;
  while (rows.Next() && IsHeading(rows) && headings.size() < kMostTitleLines) headings.push_back(rows);
  if (rows.fields.empty()) return headings.empty() ? absl::OkStatus() : links.Add(headings.back().fields, headings.back().line);
  // One link cannot make a net, so a single row that is long enough is a key.
  if (rows.fields.size() > 2 * kLeastLinkFields && !Rows(rows).Next()) return AddKey(rows.fields, rows.line, links);
  do {
    RETURN_IF_ERROR(links.Add(rows.fields, rows.line));
  } while (rows.Next());
  for (const Rows& heading : headings) {
    if (IsSpoiltLink(heading, links)) return links.Add(heading.fields, heading.line);
  }
  return absl::OkStatus();
}

// The entries of Systre's files.
bool StartsEntry(const Rows& row) {
  return row.Is("periodic_graph") || row.Is("crystal") || (row.StartsWith("key") && row.fields.size() > 2 * kLeastLinkFields);
}

absl::Status AddEntry(Rows rows, LinkRows& links) {
  if (rows.StartsWith("key")) return AddKey(rows.From(1), rows.line, links);
  if (rows.Is("crystal")) {
    return BadLine(rows.line, "a CRYSTAL block has coordinates and no list of links: give the net as a PERIODIC_GRAPH, or as the key that Systre prints for it");
  }
  while (rows.Next() && !rows.Is("end") && !StartsEntry(rows)) {
    if (rows.StartsWith("id") || rows.StartsWith("name")) continue;
    const LinkRows::Row link = rows.From(rows.StartsWith("edges") || rows.StartsWith("edge"));
    if (!link.empty()) RETURN_IF_ERROR(links.Add(link, rows.line));
  }
  return absl::OkStatus();
}

struct Entries {
  size_t count = 0;
  std::vector<std::string> some_ids;  // Quoted.
  std::optional<Rows> chosen;         // At its first line.
  std::string_view chosen_id;
};

// Chooses the entry called `id`, in the same letter case if there is one; without an id, the first.
Entries FindEntries(Rows rows, std::string_view id) {
  Entries entries;
  for (std::optional<Rows> start; rows.Next();) {
    if (StartsEntry(rows)) {
      start = rows;
      if (++entries.count == 1 && id.empty()) entries.chosen = start;
    } else if (start && rows.fields.size() > 1 && (rows.StartsWith("id") || rows.StartsWith("name"))) {
      const std::string_view own = rows.fields[1];
      if (entries.some_ids.size() < 3) entries.some_ids.push_back(Quoted(own));
      const bool matches = id.empty() ? entries.count == 1 : std::ranges::equal(own, id, {}, absl::ascii_tolower, absl::ascii_tolower);
      if (matches && (entries.chosen_id.empty() || (own == id && entries.chosen_id != id))) {
        entries.chosen = start;
        entries.chosen_id = own;
      }
    }
  }
  return entries;
}

}  // namespace

absl::StatusOr<NetWithNotes> ParseNetFile(std::string_view bytes, std::string_view id, std::string_view name) {
  if (bytes.size() > kMaxNetFileBytes) return absl::InvalidArgumentError("the file is too large: the limit is 16 MiB");
  if (bytes.starts_with("PK\3\4") || bytes.starts_with("\xd0\xcf\x11\xe0") || bytes.starts_with("\x1f\x8b")) {
    return absl::InvalidArgumentError("it is a workbook or a compressed file: save it as text or CSV");
  }
  const std::string text = PlainText(bytes);
  const Entries entries = FindEntries(Rows(text), id);
  const std::string examples = entries.some_ids.empty() ? "" : ", such as " + absl::StrJoin(entries.some_ids, ", ");
  if (!id.empty() && !entries.chosen) {
    return absl::InvalidArgumentError(absl::StrCat("it has no entry ", Quoted(id), entries.some_ids.empty() ? ", and no named entry at all: leave out the :ID" : "; give the id of one", examples));
  }
  if (id.empty() && entries.count > 1) {
    return absl::InvalidArgumentError(absl::StrCat("it holds ", FormatCount(entries.count), " nets: choose one as FILE:ID", examples));
  }
  LinkRows links;
  RETURN_IF_ERROR(entries.chosen ? AddEntry(*entries.chosen, links) : AddPlainList(Rows(text), links));
  return links.Finish(entries.chosen_id.empty() ? name : entries.chosen_id);
}

std::string FormatNet(const Net& net) {
  std::string text = absl::StrFormat("# %s: %d dimensions, %d site%s and %d links a cell; L up to %s\n# FROM TO, then the shift from the cell of FROM to that of TO\n",
      net.name, net.dim, net.sites, net.sites == 1 ? "" : "s", net.links.size(), FormatCount(Model(Kind::kSite, net).MaxSize()));
  const auto width = static_cast<int>(std::to_string(net.sites).size());
  for (const Link& link : net.links) {
    absl::StrAppendFormat(&text, "%*d %*d", width, link.from + 1, width, link.to + 1);
    for (int axis = 0; axis < net.dim; ++axis) absl::StrAppendFormat(&text, " %2d", link.shift[axis]);
    text += '\n';
  }
  return text;
}

}  // namespace percolab
